/* The table of stations for people, which fits 120 columns.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/brief.h"

#include "common/codecs/language.h"
#include "common/tables/user_names.h"
#include "plugins/reports/sheet.h"

#include <math.h>

#define WIDEST 120
#define NARROWEST_FINDINGS 36 /* with less room, they go under their station */
#define INDENT 4
#define GAP 2

enum {
    STATION,
    NAME,
    PROTOCOL,
    PEER,
    LAST_SEEN,
    AVAILABILITY,
    COLUMNS
};

static const struct {
    const char *title;
    int widest;
} columns[COLUMNS] = {{N_("Station"), 28}, {N_("Name"), 20},      {N_("Protocol"), 8},
                      {N_("From"), 28},    {N_("Last seen"), 16}, {N_("Avail %"), 8}};

/* The end of as much as fits. */
static const char *end_within(const char *text, int width)
{
    while (*text && (width -= g_unichar_iswide(g_utf8_get_char(text)) ? 2 : 1) >= 0)
        text = g_utf8_next_char(text);
    return text;
}

static char *clipped(const char *text, int width)
{
    char *safe = hydro_printable_cell(text);

    if (safe && hydro_text_width(safe) > width) {
        char *whole = safe;

        safe = g_strdup_printf("%.*s…", (int)(end_within(whole, width - 2) - whole), whole); /* some show it wide */
        g_free(whole);
    }
    return safe;
}

static void fill(char **cells, const hydro_health_row_t *row)
{
    const hydro_station_t *station = row->station;
    hydro_time_text_t last_seen = hydro_minute_text(station->last_seen);
    char rate[G_ASCII_DTOSTR_BUF_SIZE] = "";
    const char *texts[COLUMNS] = {
        station->address, hydro_station_name(station->address), station->protocol, station->peer, last_seen.text, rate};

    if (!isnan(row->rates.availability))
        g_ascii_formatd(rate, sizeof rate, "%5.1f", hydro_shown_rate(row->rates.availability));
    for (size_t i = 0; i < COLUMNS; i++)
        cells[i] = clipped(texts[i], columns[i].widest);
}

static void add_cells(GString *text, const int *widths, char *const *cells)
{
    for (size_t i = 0; i < COLUMNS; i++) {
        const char *cell = !cells ? _(columns[i].title) : cells[i] ? cells[i] : "-";

        if (widths[i] > 0)
            g_string_append_printf(text, "%s%*s", cell, widths[i] - hydro_text_width(cell) + GAP, "");
    }
}

/* Each starts a line, but for the first where it has room beside its station. */
static void add_words(GString *text, const char *words, int margin, bool is_first)
{
    char *safe = hydro_printable_cell(words);

    for (const char *next = safe; *next; is_first = false) {
        int indent = next == safe ? 0 : GAP;
        const char *end = end_within(next, WIDEST - margin - indent);
        const char *space = *end ? g_strrstr_len(next, end + 1 - next, " ") : NULL;

        end = space && space > next ? space : end;
        if (!is_first || margin == INDENT) {
            hydro_end_line(text);
            g_string_append_printf(text, "%*s", margin + indent, "");
        }
        g_string_append_len(text, next, end - next);
        next = end + (*end == ' ');
    }
    g_free(safe);
}

static void add_remarks(GString *text, const hydro_health_row_t *row, int margin)
{
    for (unsigned i = 0; i < row->findings->len; i++)
        add_words(text, g_array_index(row->findings, hydro_finding_t, i).words, margin, i == 0);
    for (unsigned i = 0; i < row->notes->len; i++) {
        char *note = g_strdup_printf(_("(note: %s)"), (const char *)row->notes->pdata[i]);

        add_words(text, note, margin, i + row->findings->len == 0);
        g_free(note);
    }
}

void hydro_write_brief(const hydro_run_t *run, const GArray *rows)
{
    size_t count = (size_t)rows->len * COLUMNS;
    char **cells = g_new(char *, count);
    GString *text = g_string_new("");
    int widths[COLUMNS] = {0};
    int margin = 0;

    for (size_t i = 0; i < count; i++) {
        if (i % COLUMNS == 0)
            fill(cells + i, &g_array_index(rows, hydro_health_row_t, i / COLUMNS));
        if (cells[i])
            widths[i % COLUMNS] = MAX(widths[i % COLUMNS],
                                      MAX(hydro_text_width(cells[i]), hydro_text_width(_(columns[i % COLUMNS].title))));
    }
    for (size_t i = 0; i < COLUMNS; i++)
        margin += widths[i] > 0 ? widths[i] + GAP : 0;
    margin = WIDEST - margin < NARROWEST_FINDINGS ? INDENT : margin;
    if (rows->len > 0) {
        add_cells(text, widths, NULL);
        hydro_end_line(g_string_append(text, margin == INDENT ? "" : _("Findings")));
    }
    for (size_t i = 0; i < rows->len; i++) {
        add_cells(text, widths, cells + i * COLUMNS);
        add_remarks(text, &g_array_index(rows, hydro_health_row_t, i), margin);
        hydro_end_line(text);
    }
    hydro_report_write(run, text);
    g_string_free(text, true);
    while (count > 0)
        g_free(cells[--count]);
    g_free(cells);
}
