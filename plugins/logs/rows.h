/* Puts together a row that spans lines: an object of JSON, a row of HTML, or one of CSV with a line break in a cell.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/choice.h"

typedef struct {
    log_choice_t *choice;
    GString *text;
    log_record_t first; /* its line */
    unsigned lines;
    char kind; /* the sign that has opened it, or 0 */
    int depth;
} log_rows_t;

void log_rows_open(log_rows_t *rows, log_choice_t *choice);
void log_rows_close(log_rows_t *rows);

/* Gives the line to the choice, alone or once its row is whole. */
void log_take_line(log_rows_t *rows, log_record_t *line);

/* Gives what there is of a row. */
void log_end_row(log_rows_t *rows);
