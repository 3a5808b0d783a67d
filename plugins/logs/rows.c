/* Puts together a row that spans lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/rows.h"

#define MOST_LINES 16384
#define MOST_FIELDS 64
#define LONGEST_ROW (1 << 20)

void log_rows_open(log_rows_t *rows, log_choice_t *choice)
{
    *rows = (log_rows_t){.choice = choice, .text = g_string_new("")};
}

void log_rows_close(log_rows_t *rows)
{
    g_string_free(rows->text, true);
}

static void choose_by_lines(log_rows_t *rows)
{
    log_record_t line = rows->first;

    for (line.is_row = false; line.start < rows->first.end; line.line++) {
        char *end = line.start + strcspn(line.start, "\r\n");
        char *next = end + (end[0] == '\r' && end[1] == '\n') + 1;

        line.end = end;
        *end = '\0';
        log_choose(rows->choice, &line);
        line.start = next;
    }
}

void log_end_row(log_rows_t *rows)
{
    if (!rows->kind)
        return;
    rows->first.start = rows->text->str;
    rows->first.end = rows->text->str + rows->text->len;
    rows->first.is_row = rows->kind != LOG_ARRAY;
    rows->kind = LOG_NO_ROW;
    /* The text beside a dump's hex can have any bracket or quote in it. */
    if (!log_choose(rows->choice, &rows->first))
        choose_by_lines(rows);
}

/* The last quote, if there is an odd count of them. */
static const char *odd_quote(const log_record_t *line)
{
    const char *odd = NULL;

    for (const char *quote = line->start; (quote = memchr(quote, '"', (size_t)(line->end - quote))); quote++)
        odd = odd ? NULL : quote;
    return odd;
}

static bool opens_object(const log_record_t *line, const char *text)
{
    const char *brace = text + strspn(text, " \t[,}");

    return (*brace == '{' && *log_skip_spaces(brace + 1) == '\0') ||
           (line->end - text > 2 && strcmp(line->end - 2, "[{") == 0);
}

/* A row of HTML that is not closed, or a tag of XML that has its line to itself. */
static bool opens_element(const log_record_t *line, const char *text)
{
    if (*text != '<' || !g_ascii_isalpha(text[1]))
        return false;
    if (g_ascii_strncasecmp(text, "<tr", 3) == 0)
        return !strstr(text, "</tr>") && !strstr(text, "</TR>");
    return strchr(text, '>') == line->end - 1 && line->end[-2] != '/' && g_ascii_strncasecmp(text, "<td", 3) != 0 &&
           !strchr(text, ' ');
}

/* The title of a row that psql or mysql prints a field a line, or an item of YAML. */
static bool opens_fields(const char *text)
{
    return strncmp(text, "-[ RECORD ", 10) == 0 || (*text == '*' && strstr(text, ". row ***")) ||
           (text[0] == '-' && text[1] == ' ' && g_ascii_isalpha(text[2]) &&
            text[2 + strspn(text + 2, G_CSET_a_2_z "_")] == ':');
}

static bool opens_cell(const log_record_t *line)
{
    const char *quote = odd_quote(line);

    return quote && quote > line->start && (quote[-1] == ',' || quote[-1] == '\t') &&
           (quote[1] == '#' || g_ascii_isxdigit(quote[1]));
}

static log_row_kind_t kind_opened(const log_record_t *line, const char *text)
{
    return opens_object(line, text)                   ? LOG_OBJECT
           : opens_element(line, text)                ? LOG_ELEMENT
           : opens_fields(text)                       ? LOG_FIELDS
           : line->end > text && line->end[-1] == '[' ? LOG_ARRAY
           : opens_cell(line)                         ? LOG_CELL
                                                      : LOG_NO_ROW;
}

/* A line that starts with a time is no item. */
static bool is_of_array(const char *text)
{
    const char *end = text + strspn(text, "-0123456789abcdefABCDEFx");

    return *text == ']' || ((g_ascii_isdigit(*text) || *text == '-') && strchr(",]", *log_skip_spaces(end)));
}

/* Whether the line is no more of the row. The items of a list are rows, and what is around the list is none. */
static bool ends_before(const log_rows_t *rows, const log_record_t *line, const char *text)
{
    if (rows->kind == LOG_ARRAY)
        return !is_of_array(text);
    if (rows->kind == LOG_FIELDS && (*text == '\0' || !strpbrk(text, ":|")))
        return true;
    return rows->kind != LOG_CELL && kind_opened(line, text) == rows->kind;
}

static bool ends_with(log_rows_t *rows, const log_record_t *line, const char *text)
{
    switch (rows->kind) {
    case LOG_ELEMENT:
        return strstr(text, "</tr>") || strstr(text, "</TR>") ||
               (text[0] == '<' && text[1] == '/' && (text[2] | 0x20) != 't');
    case LOG_CELL:
        return odd_quote(line);
    case LOG_ARRAY:
        return strchr(text, ']');
    case LOG_OBJECT:
        rows->depth += (line->end > text && line->end[-1] == '{') - (*text == '}');
        return rows->depth == 0;
    default:
        return false;
    }
}

void log_take_line(log_rows_t *rows, log_record_t *line)
{
    const char *text = log_skip_spaces(line->start);

    if (rows->kind && ends_before(rows, line, text))
        log_end_row(rows);

    bool is_first = !rows->kind;

    if (is_first) {
        rows->kind = kind_opened(line, text);
        if (!rows->kind) {
            log_choose(rows->choice, line);
            return;
        }
        rows->first = *line;
        rows->lines = 0;
        rows->depth = 1;
        g_string_truncate(rows->text, 0);
    }
    text = rows->kind == LOG_CELL ? line->start : text;
    g_string_append(rows->text, rows->lines++ > 0 ? rows->first.line_end : "");
    g_string_append_len(rows->text, text, line->end - text);
    memcpy(rows->first.line_end, line->line_end, sizeof line->line_end);
    if ((!is_first && ends_with(rows, line, text)) || rows->text->len > LONGEST_ROW ||
        rows->lines == (rows->kind == LOG_OBJECT || rows->kind == LOG_ARRAY ? MOST_LINES : MOST_FIELDS))
        log_end_row(rows);
}
