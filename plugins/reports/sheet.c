/* Rows of a report that are written at its end.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/sheet.h"

#include "common/codecs/language.h"
#include "common/codecs/quote.h"

#include <math.h>

hydro_sheet_t hydro_sheet_new(const hydro_column_t *columns, unsigned width)
{
    return (hydro_sheet_t){columns, width, g_ptr_array_new_with_free_func(g_free)};
}

void hydro_end_line(GString *text)
{
    while (text->len > 0 && text->str[text->len - 1] == ' ')
        g_string_truncate(text, text->len - 1);
    g_string_append_c(text, '\n');
}

char *hydro_printable_cell(const char *text)
{
    char *cell = text && *text ? g_utf8_make_valid(text, -1) : NULL;

    for (char *next = cell; next && *next; next++)
        *next = (char)(g_ascii_iscntrl(*next) ? '?' : *next);
    return cell;
}

void hydro_sheet_text(hydro_sheet_t *sheet, const char *text)
{
    g_ptr_array_add(sheet->cells, hydro_printable_cell(text));
}

void hydro_sheet_number(hydro_sheet_t *sheet, double number, int decimals)
{
    char format[] = {'%', '.', (char)('0' + decimals), 'f', '\0'};
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    hydro_sheet_text(sheet, isnan(number) ? NULL : g_ascii_formatd(text, sizeof text, format, number));
}

static void write_json(const hydro_sheet_t *sheet, GString *line)
{
    for (unsigned i = 0; i < sheet->cells->len; i++) {
        const hydro_column_t *column = &sheet->columns[i % sheet->width];
        const char *cell = sheet->cells->pdata[i];

        g_string_append_printf(line, "%s\"%s\": ", column == sheet->columns ? "{" : ", ", column->key);
        if (cell && column->is_number)
            g_string_append(line, cell);
        else
            hydro_json_append(line, cell);
        if ((i + 1) % sheet->width == 0)
            g_string_append(line, "}\n");
    }
}

static void write_csv(const hydro_sheet_t *sheet, GString *line)
{
    g_assert(sheet->width > 0);
    for (unsigned i = 0; i < sheet->width + sheet->cells->len; i++) {
        const char *cell = i < sheet->width ? sheet->columns[i].key : sheet->cells->pdata[i - sheet->width];

        hydro_csv_append(line, &cell, 1);
        if ((i + 1) % sheet->width == 0)
            hydro_csv_end_row(line);
    }
}

int hydro_text_width(const char *text)
{
    int width = 0;

    for (; text && *text; text = g_utf8_next_char(text))
        width += g_unichar_iswide(g_utf8_get_char(text)) ? 2 : 1;
    return width;
}

static void write_row(const hydro_sheet_t *sheet, const int *widths, void *const *cells, GString *line)
{
    for (unsigned i = 0; i < sheet->width; i++) {
        const char *text = !cells ? _(sheet->columns[i].title) : cells[i] ? cells[i] : "-";
        int padding = widths[i] - hydro_text_width(text);

        if (widths[i] > 0)
            g_string_append_printf(line, "%*s%s%*s  ", sheet->columns[i].is_number ? padding : 0, "", text,
                                   sheet->columns[i].is_number ? 0 : padding, "");
    }
    hydro_end_line(line);
}

static void write_table(const hydro_sheet_t *sheet, GString *line)
{
    int *widths = g_new0(int, sheet->width);

    for (unsigned i = 0; i < sheet->cells->len; i++)
        if (sheet->cells->pdata[i] && sheet->columns[i % sheet->width].title)
            widths[i % sheet->width] = MAX(MAX(widths[i % sheet->width], hydro_text_width(sheet->cells->pdata[i])),
                                           hydro_text_width(_(sheet->columns[i % sheet->width].title)));
    write_row(sheet, widths, NULL, line);
    for (unsigned i = 0; i < sheet->cells->len; i += sheet->width)
        write_row(sheet, widths, sheet->cells->pdata + i, line);
    g_free(widths);
}

void hydro_sheet_finish(hydro_sheet_t *sheet, const hydro_run_t *run)
{
    GString *line = g_string_new("");

    if (sheet->cells->len > 0)
        (run->words & HYDRO_JSON ? write_json : run->words & HYDRO_CSV ? write_csv : write_table)(sheet, line);
    hydro_report_write(run, line);
    g_string_free(line, true);
    g_ptr_array_free(sheet->cells, true);
}
