/* Joins a frame whose pieces stand in several places. A few ways to pick them are tried at once, and the check code
 * decides.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/finds.h"
#include "plugins/logs/packets.h"

typedef struct log_join log_join_t;

typedef enum {
    LOG_WAITING,
    LOG_JOINED, /* the pieces are packets now. What is left of the last is still a run */
    LOG_NO_FRAME,
} log_outcome_t;

/* For the frame that starts at the run's `frames.open`. `is_trusted`: its bytes are shown even if they make none. */
log_join_t *log_join_start(const log_record_t *record, const log_origin_t *origin, const log_run_t *run,
                           bool is_trusted);

/* Offers it the runs of a record from `first` on. */
log_outcome_t log_join_offer(log_join_t *join, log_finds_t *finds, unsigned first, const log_origin_t *origin,
                             log_packets_t *packets);

/* The same for a frame that is text. */
log_outcome_t log_join_offer_text(log_join_t *join, const log_record_t *record, const log_origin_t *origin,
                                  bool has_stamp, log_packets_t *packets);

/* Frees it. If its pieces have made no frame, they are shown as they are, but for those from the row `before` on. */
void log_join_end(log_join_t *join, uint32_t before, log_packets_t *packets);

/* That of its first piece. */
const log_origin_t *log_join_origin(const log_join_t *join);

/* Whether its start is unmistakable. */
bool log_join_is_sure(const log_join_t *join);
