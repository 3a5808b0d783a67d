/* Time stamps, as logs write them. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

#define LOG_NO_ZONE INT_MIN

typedef enum {
    LOG_CLOCK,   /* a time of day, perhaps with a date */
    LOG_COMPACT, /* 20240520080007 */
    LOG_NUMBER,  /* seconds since 1970, or Excel's days. It may be any other number */
    LOG_DATE,    /* without a time */
} log_stamp_kind_t;

typedef struct {
    const char *start;
    const char *end;
    log_stamp_kind_t kind;
    int year; /* 0 if it has none */
    int month;
    int day;
    bool is_ambiguous; /* the day and the month may be either way round */
    int64_t second;    /* of the day; of a number, since 1970 */
    int microsecond;
    int zone; /* seconds east of UTC, or LOG_NO_ZONE */
} log_stamp_t;

/* `text` is the first of some digits, in a record that begins at `start`. */
bool log_read_stamp(const char *start, const char *text, log_stamp_t *stamp);

/* A date anywhere in a file's name. */
bool log_find_date(const char *name, log_stamp_t *stamp);
