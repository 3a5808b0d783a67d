/* The frames of a log that wait for more bytes: one for each stream, in text and in the other spellings.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/joins.h"

typedef struct {
    log_peer_t peer;
    int8_t direction;
    bool is_text;
} log_stream_t;

typedef struct {
    log_stream_t stream;
    log_join_t *join;
    GList link;
} log_wait_t;

typedef struct {
    log_packets_t *packets;
    GHashTable *by_stream;
    GQueue queues[2]; /* by `is_text`, the oldest first */
} log_waits_t;

void log_waits_open(log_waits_t *waits, log_packets_t *packets);
void log_waits_close(log_waits_t *waits);

static inline bool log_is_waiting(const log_waits_t *waits, bool is_text)
{
    return waits->queues[is_text].length > 0;
}

/* That of the origin's stream, and the latest of any; or NULL. */
log_wait_t *log_wait_of(const log_waits_t *waits, const log_origin_t *origin, bool is_text);
log_wait_t *log_last_wait(const log_waits_t *waits, bool is_text);

log_wait_t *log_wait_start(log_waits_t *waits, log_join_t *join, const log_origin_t *origin, bool is_text);

/* `before` is as for log_join_end. */
void log_wait_end(log_waits_t *waits, log_wait_t *wait, uint32_t before);

/* Ends those that are too old at this row, or too many. */
void log_waits_expire(log_waits_t *waits, uint32_t row);
void log_waits_end_all(log_waits_t *waits);
