/* Turns the sheets of an xlsx file into CSV (ECMA-376 part 1, clause 18).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/workbook.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/files.h"
#include "programs/base/text.h"
#include "programs/running/scratch.h"

#include <math.h>

#define DAY 86400000     /* milliseconds */
#define EPOCH_1900 25569 /* 1970-01-01 as a serial, in either system of dates */
#define EPOCH_1904 24107
#define LAST_SERIAL 2958465
#define MOST_COLUMNS 16384
#define MOST_ROWS 1048576
#define BLOCK 65536

/* What a format of numbers shows. */
enum {
    SHOWS_DATE = 1,
    SHOWS_TIME = 2
};

typedef struct {
    GPtrArray *sheets;   /* the name and the relation of each, by turns */
    GHashTable *targets; /* by relation */
    GHashTable *formats; /* what they show, by their numbers */
    GByteArray *styles;  /* what each shows */
    GPtrArray *strings;
    unpack_allowance_t *allowance;
    int epoch;
    bool in_cell_styles;
    bool in_text;
    bool in_phonetics;
    GString *text;

    /* Of the sheet that is read. */
    scratch_t scratch;
    GString *lines;
    uint64_t row;
    unsigned column; /* commas in the row */
    bool has_cell;
    char type;
    uint64_t style;
} book_t;

static const char *local_name(const char *name)
{
    return strchr(name, ':') ? strchr(name, ':') + 1 : name;
}

static const char *attribute(const char **names, const char **values, const char *wanted)
{
    for (; *names; names++, values++)
        if (strcmp(local_name(*names), wanted) == 0)
            return *values;
    return "";
}

static uint64_t number_of(const char *text)
{
    return g_ascii_strtoull(text, NULL, 10);
}

/* 18.8.31. Quoted text, colours and escaped characters say nothing. */
static int shown_by_code(const char *code)
{
    g_autoptr(GRegex) literals = g_regex_new("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].", 0, 0, NULL);
    g_autofree char *bare = g_regex_replace_literal(literals, code, -1, 0, "", 0, NULL);

    return !bare ? 0 : (strpbrk(bare, "yYdD") ? SHOWS_DATE : 0) | (strpbrk(bare, "hHsS") ? SHOWS_TIME : 0);
}

/* 18.8.30, with the formats of Chinese. */
static int shown_by_number(const book_t *book, uint64_t format)
{
    static const struct {
        unsigned first, last;
        int shows;
    } built_in[] = {{14, 17, SHOWS_DATE}, {18, 21, SHOWS_TIME}, {22, 22, SHOWS_DATE | SHOWS_TIME},
                    {27, 31, SHOWS_DATE}, {32, 35, SHOWS_TIME}, {36, 36, SHOWS_DATE},
                    {45, 47, SHOWS_TIME}, {50, 58, SHOWS_DATE}};
    void *shows;

    if (g_hash_table_lookup_extended(book->formats, GUINT_TO_POINTER(format), NULL, &shows))
        return GPOINTER_TO_INT(shows);
    for (size_t i = 0; i < G_N_ELEMENTS(built_in); i++)
        if (format >= built_in[i].first && format <= built_in[i].last)
            return built_in[i].shows;
    return 0;
}

/* A row keeps its number as that of its line. */
static void start_row(book_t *book, uint64_t number)
{
    for (; book->row + 1 < MIN(number, MOST_ROWS); book->row++)
        g_string_append_c(book->lines, '\n');
    book->row++;
    book->column = 0;
    book->has_cell = false;
}

static void start_cell(book_t *book, const char **names, const char **values)
{
    const char *type = attribute(names, values, "t");
    unsigned column = 0;

    for (const char *letter = attribute(names, values, "r"); g_ascii_isupper(*letter) && column < MOST_COLUMNS;
         letter++)
        column = column * 26 + (unsigned)(*letter - 'A' + 1);
    for (column = MAX(MIN(column, MOST_COLUMNS), book->column + 1 + book->has_cell); book->column + 1 < column;
         book->column++)
        g_string_append_c(book->lines, ',');
    book->has_cell = true;
    book->type = (char)(strcmp(type, "s") == 0 ? 's' : *type == '\0' || *type == 'n' ? 'n' : 't');
    book->style = number_of(attribute(names, values, "s"));
    g_string_truncate(book->text, 0);
}

static void start_element(GMarkupParseContext *context G_GNUC_UNUSED, const char *name, const char **names,
                          const char **values, void *data, GError **error G_GNUC_UNUSED)
{
    book_t *book = data;

    name = local_name(name);
    if (strcmp(name, "c") == 0)
        start_cell(book, names, values);
    else if (strcmp(name, "v") == 0 || strcmp(name, "t") == 0)
        book->in_text = !book->in_phonetics;
    else if (strcmp(name, "row") == 0)
        start_row(book, number_of(attribute(names, values, "r")));
    else if (strcmp(name, "si") == 0)
        g_string_truncate(book->text, 0);
    else if (strcmp(name, "rPh") == 0)
        book->in_phonetics = true;
    else if (strcmp(name, "cellXfs") == 0)
        book->in_cell_styles = true;
    else if (strcmp(name, "xf") == 0 && book->in_cell_styles)
        g_byte_array_append(book->styles,
                            &(uint8_t){(uint8_t)shown_by_number(book, number_of(attribute(names, values, "numFmtId")))},
                            1);
    else if (strcmp(name, "numFmt") == 0)
        g_hash_table_insert(book->formats, GUINT_TO_POINTER(number_of(attribute(names, values, "numFmtId"))),
                            GINT_TO_POINTER(shown_by_code(attribute(names, values, "formatCode"))));
    else if (strcmp(name, "sheet") == 0)
        text_add(book->sheets, attribute(names, values, "name"), attribute(names, values, "id"), NULL);
    else if (strcmp(name, "Relationship") == 0)
        g_hash_table_insert(book->targets, g_strdup(attribute(names, values, "Id")),
                            g_strdup(attribute(names, values, "Target")));
    else if (strcmp(name, "workbookPr") == 0 && text_matches("^(1|true)$", attribute(names, values, "date1904")))
        book->epoch = EPOCH_1904;
}

/* What the cell holds counts, though its format may hide the time or the date. */
static bool put_time(book_t *book)
{
    int shows = book->type == 'n' && book->style < book->styles->len ? book->styles->data[book->style] : 0;
    double serial = g_ascii_strtod(book->text->str, NULL);

    if (shows == 0 || book->text->len == 0 || !(serial >= 0 && serial <= LAST_SERIAL))
        return false;

    int64_t time = llround(serial * DAY);
    g_autoptr(GDateTime) day = g_date_time_new_from_unix_utc((time / DAY - book->epoch) * (DAY / 1000));
    g_autofree char *date = day && time >= DAY ? g_date_time_format(day, "%Y-%m-%d") : NULL;
    int clock = (int)(time % DAY);

    g_string_append(book->lines, date ? date : "");
    if (clock > 0 || shows & SHOWS_TIME)
        g_string_append_printf(book->lines, "%s%02d:%02d:%02d.%03d", date ? " " : "", clock / 3600000,
                               clock / 60000 % 60, clock / 1000 % 60, clock % 1000);
    return true;
}

/* 22.9.2.19: a character may be written _x000D_. */
static void put_text(GString *line, const char *text)
{
    g_autoptr(GString) cell = g_string_new("");

    for (; *text; text++) {
        bool is_escape =
            g_str_has_prefix(text, "_x") && strspn(text + 2, "0123456789ABCDEFabcdef") == 4 && text[6] == '_';

        if (is_escape)
            g_string_append_unichar(cell, (gunichar)g_ascii_strtoull(text + 2, NULL, 16));
        else
            g_string_append_c(cell, *text);
        text += is_escape ? 6 : 0;
    }
    while (cell->len > 0 && strchr("\r\n", cell->str[cell->len - 1]))
        g_string_truncate(cell, cell->len - 1);

    const char *quote = strpbrk(cell->str, ",\"\r\n") ? "\"" : "";

    g_string_replace(cell, "\"", "\"\"", 0);
    g_string_append(g_string_append_len(g_string_append(line, quote), cell->str, (gssize)cell->len), quote);
}

static void end_cell(book_t *book, GError **error)
{
    uint64_t index = number_of(book->text->str);

    if (book->type == 's' && book->text->len > 0 && index >= book->strings->len)
        fail(error, "it lacks the text of a cell in row %u", (unsigned)book->row);
    else if (book->type == 's')
        put_text(book->lines, book->text->len > 0 ? book->strings->pdata[index] : "");
    else if (!put_time(book))
        put_text(book->lines, book->text->str);
}

static void end_element(GMarkupParseContext *context G_GNUC_UNUSED, const char *name, void *data, GError **error)
{
    book_t *book = data;

    name = local_name(name);
    book->in_text = false;
    if (strcmp(name, "c") == 0)
        end_cell(book, error);
    else if (strcmp(name, "row") == 0)
        g_string_append_c(book->lines, '\n');
    else if (strcmp(name, "si") == 0)
        text_add(book->strings, book->text->str, NULL);
    else if (strcmp(name, "rPh") == 0)
        book->in_phonetics = false;
    else if (strcmp(name, "cellXfs") == 0)
        book->in_cell_styles = false;
    if (book->lines->len < BLOCK)
        return;
    /* One shared string may stand in any number of cells. */
    if (book->scratch.path && (book->allowance->bytes -= (int64_t)book->lines->len) < 0)
        fail(error, "its text is too large");
    else if (book->scratch.path)
        scratch_write(book->lines->str, book->lines->len, &book->scratch);
    g_string_truncate(book->lines, 0);
}

static void take_text(GMarkupParseContext *context G_GNUC_UNUSED, const char *text, gsize length, void *data,
                      GError **error G_GNUC_UNUSED)
{
    book_t *book = data;

    if (book->in_text)
        g_string_append_len(book->text, text, (gssize)length);
}

typedef struct {
    GMarkupParseContext *context;
    GError *error;
    bool has_begun;
} parse_t;

static bool parse_block(const char *bytes, size_t length, void *data)
{
    parse_t *parse = data;
    size_t mark = !parse->has_begun && length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;

    parse->has_begun = true;
    return g_markup_parse_context_parse(parse->context, bytes + mark, (gssize)(length - mark), &parse->error);
}

static const member_t *find_part(const GPtrArray *parts, const char *name)
{
    for (unsigned i = 0; i < parts->len; i++) {
        const member_t *part = parts->pdata[i];

        if (part->name && g_ascii_strcasecmp(part->name, name) == 0)
            return part;
    }
    return NULL;
}

static bool parse_part(book_t *book, const member_t *part, const char *name, GError **error)
{
    static const GMarkupParser parser = {start_element, end_element, take_text, NULL, NULL};
    g_autoptr(GMarkupParseContext) context =
        g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, book, NULL);
    parse_t parse = {.context = context};

    if (part->fault)
        return fail(error, "%s", part->fault->message);
    if (part->path && files_read(part->path, name, parse_block, &parse, &parse.error) &&
        g_markup_parse_context_end_parse(context, &parse.error))
        return true;

    g_autofree char *cause = text_printable(parse.error ? parse.error->message : _("it is not whole"));

    g_clear_error(&parse.error);
    return fail(error, "cannot read the workbook %s: %s", name, cause);
}

static void add_sheet(book_t *book, const GPtrArray *parts, unsigned index, const char *name, GPtrArray *sheets)
{
    const char *target = g_hash_table_lookup(book->targets, book->sheets->pdata[2 * index + 1]);
    g_autofree char *path = !target          ? g_strdup("")
                            : *target == '/' ? g_strdup(target + 1)
                                             : g_strconcat("xl/", target, NULL);
    const member_t *part = find_part(parts, path);
    member_t *sheet = g_new0(member_t, 1);

    g_ptr_array_add(sheets, sheet);
    sheet->name = book->sheets->len > 2 ? g_strdup(book->sheets->pdata[2 * (size_t)index]) : NULL;
    if (!part) {
        fail(&sheet->fault, "cannot read the workbook %s: it lacks its sheet %u", name, index + 1);
    } else if (scratch_open(&book->scratch, name, &sheet->fault)) {
        book->row = 0;
        g_string_truncate(book->lines, 0);
        parse_part(book, part, name, &sheet->fault);
        scratch_write(book->lines->str, book->lines->len, &book->scratch);
        sheet->path = scratch_close(&book->scratch, &sheet->fault);
    }
}

const char *workbook_foreign_kind(const GPtrArray *parts)
{
    static const char *const kinds[][2] = {
        {"word/document.xml", N_("a document of Word")},
        {"ppt/presentation.xml", N_("a presentation of PowerPoint")},
        {"xl/workbook.bin", N_("a binary workbook of Excel")},
        {"META-INF/manifest.xml", N_("a file of OpenDocument")},
        {"META-INF/MANIFEST.MF", N_("an archive of Java")},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (find_part(parts, kinds[i][0]))
            return kinds[i][1];
    return NULL;
}

GPtrArray *workbook_sheets(const GPtrArray *parts, const char *name, unpack_allowance_t *allowance, GError **error)
{
    static const char *const shared[] = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml",
                                         "xl/sharedStrings.xml"};

    if (!find_part(parts, shared[0]))
        return NULL;

    g_autoptr(GPtrArray) listed = text_list();
    g_autoptr(GHashTable) targets = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GHashTable) formats = g_hash_table_new(NULL, NULL);
    g_autoptr(GByteArray) styles = g_byte_array_new();
    g_autoptr(GPtrArray) strings = text_list();
    g_autoptr(GString) text = g_string_new("");
    g_autoptr(GString) lines = g_string_new("");
    book_t book = {listed, targets, formats, styles, strings, allowance, EPOCH_1900, .text = text, .lines = lines};
    GPtrArray *sheets = unpack_new_members();

    for (size_t i = 0; i < G_N_ELEMENTS(shared); i++)
        if (find_part(parts, shared[i]) && !parse_part(&book, find_part(parts, shared[i]), name, error))
            return sheets;
    for (unsigned i = 0; i < listed->len / 2; i++)
        add_sheet(&book, parts, i, name, sheets);
    return sheets;
}
