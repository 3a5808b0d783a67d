/* Puts together a row that spans lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/choice.h"

typedef enum {
    LOG_NO_ROW,
    LOG_OBJECT,  /* of JSON */
    LOG_ELEMENT, /* of HTML or XML */
    LOG_FIELDS,  /* one a line */
    LOG_ARRAY,   /* of numbers */
    LOG_CELL,    /* of CSV, with a line break in it */
} log_row_kind_t;

typedef struct {
    log_choice_t *choice;
    GString *text;
    log_record_t first; /* its line */
    unsigned lines;
    log_row_kind_t kind;
    int depth;
} log_rows_t;

void log_rows_open(log_rows_t *rows, log_choice_t *choice);
void log_rows_close(log_rows_t *rows);

/* Gives the line to the choice, alone or once its row is whole. */
void log_take_line(log_rows_t *rows, log_record_t *line);

/* Gives what there is of a row. */
void log_end_row(log_rows_t *rows);
