/* Hex as people write it. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

/* A place within a run at which it has more than one space, as before the text of a dump. */
typedef struct {
    const char *text;
    int count; /* of the bytes before it */
} log_gap_t;

#define LOG_GAPS 8

typedef struct {
    log_gap_t wide[LOG_GAPS];
    unsigned count;
} log_gaps_t;

/* Reads the groups of digits from `text` on that have one kind of separator, to `run->bytes`. */
bool log_read_hex(const char *text, log_run_t *run, log_gaps_t *gaps);

/* The length of the space or the punctuation at `text`, in any encoding, or 0. `plain` gets it in ASCII. */
int log_read_mark(const char *text, char *plain);

/* Turns full-width digits and letters into ASCII. */
void log_narrow_digits(log_record_t *record);

/* Reads bytes of one digit or two, and those that a sign has made ffffffa3. */
void log_read_unpadded(const char *text, log_run_t *run);
