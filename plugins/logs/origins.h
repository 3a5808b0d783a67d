/* Says when, which way and with whom a record's bytes went. What a record leaves out holds from those before it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/columns.h"
#include "plugins/logs/finds.h"
#include "plugins/logs/packets.h"

#define LOG_KEPT_WORDS 512

typedef struct {
    log_packets_t *packets;
    int zone;
    log_origin_t origin; /* of the last record */
    bool is_of_tool;     /* a tool's header has given it */
    bool has_stamp;      /* the last record has its own */
    bool has_ends;       /* and its own direction or peer */

    int64_t day; /* since 1970 */
    int64_t second;
    int year;         /* of the last date, or 0 */
    int64_t modified; /* the file's time, for dates without a year */
    unsigned said;    /* the warnings that are given once */

    char words[LOG_KEPT_WORDS + 1]; /* of records without data, which are read only if data follows */
    size_t word_count;
    log_columns_t columns;
} log_origins_t;

/* `modified` is in seconds since 1970. */
void log_origins_open(log_origins_t *origins, log_packets_t *packets, int zone, int64_t modified);
void log_origins_close(log_origins_t *origins);

/* Moves the clock to a stamp, and gives that time. */
int64_t log_tell_time(log_origins_t *origins, const log_stamp_t *stamp, uint32_t line);

/* Brings `origin` up to the record. It costs less for one that has no data. */
void log_follow(log_origins_t *origins, const log_record_t *record, const log_finds_t *finds, bool has_data);
