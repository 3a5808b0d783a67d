/* The frames of a log that wait for more bytes: one for each stream, in text and in the other spellings.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/waits.h"

#define LONGEST_WAIT 20000 /* records */
#define MOST_WAITING 4096

static unsigned hash_stream(const void *pointer)
{
    const log_stream_t *stream = pointer;

    return (stream->peer.port * 257U + stream->peer.address[3] + stream->peer.address[15]) * 257U +
           stream->peer.address[2];
}

static gboolean equal_streams(const void *first, const void *second)
{
    const log_stream_t *a = first;
    const log_stream_t *b = second;

    return a->direction == b->direction && a->is_text == b->is_text && a->peer.port == b->peer.port &&
           memcmp(a->peer.address, b->peer.address, sizeof a->peer.address) == 0;
}

void log_waits_open(log_waits_t *waits, log_packets_t *packets)
{
    *waits = (log_waits_t){packets, .by_stream = g_hash_table_new(hash_stream, equal_streams)};
}

void log_waits_close(log_waits_t *waits)
{
    log_waits_end_all(waits);
    g_hash_table_destroy(waits->by_stream);
}

log_wait_t *log_wait_of(const log_waits_t *waits, const log_origin_t *origin, bool is_text)
{
    return log_is_waiting(waits, is_text)
               ? g_hash_table_lookup(waits->by_stream, &(log_stream_t){origin->peer, origin->direction, is_text})
               : NULL;
}

log_wait_t *log_last_wait(const log_waits_t *waits, bool is_text)
{
    return log_is_waiting(waits, is_text) ? waits->queues[is_text].tail->data : NULL;
}

log_wait_t *log_wait_start(log_waits_t *waits, log_join_t *join, const log_origin_t *origin, bool is_text)
{
    log_wait_t *wait = g_new(log_wait_t, 1);

    *wait = (log_wait_t){{origin->peer, origin->direction, is_text}, join, {.data = wait}};
    g_hash_table_insert(waits->by_stream, &wait->stream, wait);
    g_queue_push_tail_link(&waits->queues[is_text], &wait->link);
    return wait;
}

void log_wait_end(log_waits_t *waits, log_wait_t *wait, uint32_t before)
{
    g_hash_table_remove(waits->by_stream, &wait->stream);
    g_queue_unlink(&waits->queues[wait->stream.is_text], &wait->link);
    log_join_end(wait->join, before, waits->packets);
    g_free(wait);
}

void log_waits_expire(log_waits_t *waits, uint32_t row)
{
    for (GQueue *queue = waits->queues; queue < waits->queues + G_N_ELEMENTS(waits->queues); queue++)
        for (log_wait_t *oldest;
             (oldest = g_queue_peek_head(queue)) &&
             (queue->length > MOST_WAITING || row - log_join_origin(oldest->join)->row > LONGEST_WAIT);)
            log_wait_end(waits, oldest, UINT32_MAX);
}

void log_waits_end_all(log_waits_t *waits)
{
    for (GQueue *queue = waits->queues; queue < waits->queues + G_N_ELEMENTS(waits->queues); queue++)
        while (queue->head)
            log_wait_end(waits, queue->head->data, UINT32_MAX);
}
