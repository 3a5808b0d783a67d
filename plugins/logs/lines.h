/* Cuts text into lines, and a line of JSON, SQL or HTML into its rows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/source.h"

#define LOG_LONGEST_LINE (16 << 20)

typedef struct {
    log_source_t *source;
    uint32_t number;
    size_t searched; /* bytes of the line so far */
    char covered;    /* the character that the NUL after the last line stands on */
    char *cover;
    bool has_escape; /* the line may have colour codes */
    bool is_skipped; /* it is too long */
    bool has_crlf;
    bool is_doubled; /* the file has CR CR LF for each CR LF */
} log_lines_t;

typedef enum {
    LOG_LINE,
    LOG_NOTHING_YET,
    LOG_TOO_LONG, /* said once for a line, which is left out */
    LOG_PAUSED,   /* the record is what there is of the next line, which is not taken */
    LOG_END,
} log_progress_t;

void log_lines_open(log_lines_t *lines, log_source_t *source);

/* The line is without a terminal's colour codes, and lasts until the next call. */
log_progress_t log_next_line(log_lines_t *lines, log_record_t *line);

/* After a pause: takes what there is of the next line as a line. */
void log_take_rest(log_lines_t *lines, log_record_t *line);

/* The length of the colour code at `text`, or 0. */
size_t log_colour_at(const char *text);
