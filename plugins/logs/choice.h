/* Chooses among the runs of a record: those that make frames, go on with an unfinished one, or stand where frames do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/origins.h"
#include "plugins/logs/strays.h"
#include "plugins/logs/waits.h"

typedef struct {
    log_packets_t *packets;
    log_origins_t origins;
    log_finds_t finds;
    log_waits_t waits;
    char half;           /* the digit that the last record ended with, or 0 */
    log_origin_t halved; /* that record */
    GString *rejoined;
    log_strays_t strays;
} log_choice_t;

void log_choice_open(log_choice_t *choice, log_packets_t *packets, int zone, int64_t modified);
void log_choice_close(log_choice_t *choice);

/* False, with nothing done, for a row of several lines that has a hex dump in it. */
bool log_choose(log_choice_t *choice, log_record_t *record);

/* Whether a record spells a frame, or more of one, other than by its own bytes. It adds no packet. */
bool log_spells_frame(log_choice_t *choice, log_record_t *record);

/* Whether a sound frame is the last thing in it. It adds no packet. */
bool log_ends_with_frame(log_choice_t *choice, const log_record_t *record);

/* Whether a frame in such a spelling is unfinished. */
bool log_awaits_piece(const log_choice_t *choice);

/* No more records come. */
void log_choice_finish(log_choice_t *choice);
