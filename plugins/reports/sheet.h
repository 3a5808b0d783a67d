/* Rows of a report that are written at its end: as an aligned table, as JSON Lines or as CSV.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/report.h"

typedef struct {
    const char *key;   /* in JSON and CSV */
    const char *title; /* in the table; NULL if that leaves it out */
    bool is_number;
} hydro_column_t;

typedef struct {
    const hydro_column_t *columns;
    unsigned width;
    GPtrArray *cells; /* row after row; NULL where there is no value */
} hydro_sheet_t;

hydro_sheet_t hydro_sheet_new(const hydro_column_t *columns, unsigned width);

/* Each adds the next cell. A text may be NULL, and a number NaN. */
void hydro_sheet_text(hydro_sheet_t *sheet, const char *text);
void hydro_sheet_number(hydro_sheet_t *sheet, double number, int decimals);

/* Writes it in the form of the run, and frees it. The table leaves out columns that are empty throughout. */
void hydro_sheet_finish(hydro_sheet_t *sheet, const hydro_run_t *run);

/* Without control characters, or NULL for no text. The caller frees it. */
char *hydro_printable_cell(const char *text);

/* In the cells of a terminal. */
int hydro_text_width(const char *text);

/* Of a table: without the spaces that pad its last cell. */
void hydro_end_line(GString *text);
