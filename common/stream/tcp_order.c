/* Puts one direction of a TCP connection in order.
 *
 * Bytes behind a hole wait until it is filled, or the peer acknowledges past it. A capture of one direction never
 * shows that, so there each frame that is whole among them is given at once, out of turn.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/tcp_order.h"

#define MAX_PIECES 4096
#define MAX_GAPS 16
#define BEFORE_START 65536 /* bytes that may still come, where the capture began within a connection */

/* Bytes that came early. No two overlap. */
typedef struct {
    hydro_segment_t segment;
    bool is_given; /* as a frame, out of turn */
} early_t;

typedef struct {
    uint32_t seq;
    int length;
    bool is_counted; /* as a hole */
} gap_t;

typedef struct hydro_backlog {
    early_t *early; /* in order */
    unsigned count;
    unsigned room;
    gap_t gaps[MAX_GAPS]; /* the last that were given up */
    unsigned gap_count;
    unsigned recovered;
} backlog_t;

static backlog_t *backlog_of(hydro_order_t *order)
{
    if (!order->backlog)
        order->backlog = wmem_new0(wmem_file_scope(), backlog_t);
    return order->backlog;
}

static bool is_waiting(const hydro_order_t *order)
{
    return order->backlog && order->backlog->count > 0;
}

static uint32_t end_of(const hydro_segment_t *segment)
{
    return segment->seq + (uint32_t)segment->length;
}

/* The part from one offset to another. */
static hydro_segment_t slice(const hydro_segment_t *segment, int from, int to)
{
    hydro_segment_t part = *segment;

    part.seq += (uint32_t)from;
    part.length = to - from;
    part.captured = CLAMP(segment->captured - from, 0, part.length);
    part.bytes = part.captured > 0 ? segment->bytes + from : NULL;
    part.fin = segment->fin && to == segment->length;
    return part;
}

static void add_gap(backlog_t *backlog, gap_t gap)
{
    if (gap.length > 0)
        backlog->gaps[backlog->gap_count++ % MAX_GAPS] = gap;
}

static hydro_chunk_t *add_chunk(wmem_array_t *chunks, hydro_chunk_t chunk)
{
    wmem_array_append_one(chunks, chunk);
    return wmem_array_index(chunks, wmem_array_get_count(chunks) - 1);
}

static void append_bytes(hydro_chunk_t *chunk, const hydro_segment_t *segment)
{
    if (!chunk->bytes) {
        chunk->bytes = wmem_array_sized_new(wmem_file_scope(), 1, (unsigned)segment->captured + 1);
        chunk->packets = wmem_array_new(wmem_file_scope(), sizeof segment->packet);
    }
    if (segment->captured > 0)
        wmem_array_append(chunk->bytes, segment->bytes, (unsigned)segment->captured);
    wmem_array_append_one(chunk->packets, segment->packet);
    chunk->captured += segment->captured;
    chunk->length += segment->length;
    chunk->closes = segment->fin;
}

static void give_out_of_turn(hydro_order_t *order, const hydro_segment_t *segment, wmem_array_t *chunks)
{
    append_bytes(add_chunk(chunks, (hydro_chunk_t){.breaks = segment->seq != order->late_next, .out_of_turn = true}),
                 segment);
    order->late_next = end_of(segment);
}

/* Gives whether some of the bytes fill a hole that was given up. They are not joined to its sides. */
static bool take_late(hydro_order_t *order, const hydro_segment_t *segment, wmem_array_t *chunks)
{
    backlog_t *backlog = order->backlog;
    bool found = false;

    for (unsigned i = 0; backlog && i < MIN(backlog->gap_count, MAX_GAPS); i++) {
        gap_t gap = backlog->gaps[i];
        int64_t start = hydro_seq_ahead(gap.seq, segment->seq);
        int64_t from = MAX(start, 0);
        int64_t to = MIN(start + gap.length, segment->length);

        if (from >= to)
            continue;

        hydro_segment_t part = slice(segment, (int)from, (int)to);

        part.fin = false;
        give_out_of_turn(order, &part, chunks);
        backlog->recovered += gap.is_counted ? (unsigned)part.length : 0;
        backlog->gaps[i].length = (int)(from - start);
        add_gap(backlog, (gap_t){end_of(&part), (int)(start + gap.length - to), gap.is_counted});
        found = true;
    }
    return found;
}

static void insert(backlog_t *backlog, unsigned index, early_t early)
{
    if (backlog->count == backlog->room) {
        backlog->room = MAX(2 * backlog->room, 4);
        backlog->early = wmem_realloc(wmem_file_scope(), backlog->early, backlog->room * sizeof early);
    }
    memmove(backlog->early + index + 1, backlog->early + index, (backlog->count++ - index) * sizeof early);
    if (early.segment.captured > 0 && !early.is_given)
        early.segment.bytes = wmem_memdup(wmem_file_scope(), early.segment.bytes, (size_t)early.segment.captured);
    else
        early.segment.bytes = NULL;
    backlog->early[index] = early;
}

static void drop(backlog_t *backlog, unsigned index, unsigned count)
{
    for (unsigned i = index; i < index + count; i++)
        wmem_free(wmem_file_scope(), (void *)backlog->early[i].segment.bytes);
    backlog->count -= count;
    memmove(backlog->early + index, backlog->early + index + count, (backlog->count - index) * sizeof *backlog->early);
}

/* Keeps those of the bytes that are not kept yet. Gives whether there were any. */
static bool keep(backlog_t *backlog, hydro_segment_t rest)
{
    bool is_new = false;

    for (unsigned i = 0; rest.length > 0 || rest.fin; i++) {
        if (i == backlog->count) {
            insert(backlog, i, (early_t){.segment = rest});
            return true;
        }

        hydro_segment_t kept = backlog->early[i].segment;
        int before = CLAMP(hydro_seq_ahead(kept.seq, rest.seq), 0, rest.length);
        int after = CLAMP(hydro_seq_ahead(end_of(&kept), rest.seq), 0, rest.length);

        if (before > 0) {
            insert(backlog, i++, (early_t){.segment = slice(&rest, 0, before)});
            is_new = true;
        }
        if (kept.fin)
            break;
        rest = slice(&rest, after, rest.length);
    }
    return is_new;
}

/* The count of pieces from `first` on that follow each other, and are still to be given. */
static unsigned island_at(const backlog_t *backlog, unsigned first)
{
    unsigned end = first + 1;

    while (end < backlog->count && !backlog->early[end].is_given) {
        const hydro_segment_t *last = &backlog->early[end - 1].segment;

        if (end_of(last) != backlog->early[end].segment.seq || last->captured < last->length)
            break;
        end++;
    }
    return end - first;
}

/* Gives the first frame that is whole in an island, if there is one, and marks its place. */
static bool give_frame(hydro_order_t *order, unsigned first, unsigned count, const hydro_choice_t *choice,
                       wmem_array_t *chunks)
{
    backlog_t *backlog = order->backlog;
    GByteArray *bytes = g_byte_array_new();
    hydro_segment_t whole = backlog->early[first].segment;
    hydro_piece_t piece;

    whole.length = 0;
    for (const early_t *early = backlog->early + first; early < backlog->early + first + count; early++) {
        g_byte_array_append(bytes, early->segment.bytes, (unsigned)early->segment.captured);
        whole.length += early->segment.length;
        whole.fin = early->segment.fin;
    }
    whole.bytes = bytes->data;
    whole.captured = (int)bytes->len;

    bool found = whole.captured > 0 && hydro_find_frame(choice, whole.bytes, whole.captured, &piece);

    if (found) {
        hydro_segment_t frame = slice(&whole, piece.offset, piece.offset + piece.length);
        hydro_segment_t after = slice(&whole, piece.offset + piece.length, whole.length);

        frame.fin = false;
        give_out_of_turn(order, &frame, chunks);
        drop(backlog, first, count);
        if (after.length > 0 || after.fin)
            insert(backlog, first, (early_t){.segment = after});
        insert(backlog, first, (early_t){frame, true});
        if (piece.offset > 0)
            insert(backlog, first, (early_t){.segment = slice(&whole, 0, piece.offset)});
    }
    g_byte_array_free(bytes, true);
    return found;
}

/* Looks only where the segment has brought bytes. */
static void give_frames(hydro_order_t *order, const hydro_segment_t *segment, const hydro_choice_t *choice,
                        wmem_array_t *chunks)
{
    const backlog_t *backlog = order->backlog;

    for (unsigned i = 0, count; i < backlog->count; i += count) {
        count = backlog->early[i].is_given ? 1 : island_at(backlog, i);
        if (!backlog->early[i].is_given &&
            hydro_seq_ahead(end_of(&backlog->early[i + count - 1].segment), segment->seq) > 0 &&
            hydro_seq_ahead(end_of(segment), backlog->early[i].segment.seq) >= 0 &&
            give_frame(order, i, count, choice, chunks))
            count = backlog->early[i].is_given ? 1 : 2;
    }
}

/* Gives what no longer waits, giving up the holes that end by `limit`. */
static void drain(hydro_order_t *order, uint32_t limit, wmem_array_t *chunks)
{
    backlog_t *backlog = order->backlog;
    unsigned taken = 0;

    while (taken < backlog->count) {
        const early_t *early = &backlog->early[taken];
        int hole = hydro_seq_ahead(early->segment.seq, order->next);

        if (hole > 0 && hydro_seq_ahead(limit, order->next) <= 0)
            break;
        if (hole > 0) {
            hole = MIN(hole, hydro_seq_ahead(limit, order->next));
            add_gap(backlog, (gap_t){order->next, hole, true});
            add_chunk(chunks, (hydro_chunk_t){.hole = (uint32_t)hole});
            order->next += (uint32_t)hole;
        } else if (early->is_given) { /* what stands before a frame is not joined to what follows it */
            add_chunk(chunks, (hydro_chunk_t){.breaks = true});
            order->next = end_of(&backlog->early[taken++].segment);
        } else {
            hydro_chunk_t *chunk = add_chunk(chunks, (hydro_chunk_t){0});

            for (unsigned end = taken + island_at(backlog, taken); taken < end; taken++)
                append_bytes(chunk, &backlog->early[taken].segment);
            order->next += (uint32_t)chunk->length;
            order->closed = order->closed || chunk->closes;
        }
    }
    drop(backlog, 0, taken);
}

void hydro_order_start(hydro_order_t *order, uint32_t seq, bool exact)
{
    *order = (hydro_order_t){.started = true,
                             .first = seq,
                             .next = seq,
                             .acked = seq,
                             .late_next = seq,
                             .has_syn = exact,
                             .is_exact = exact};
}

bool hydro_order_is_foreign(const hydro_order_t *order, const hydro_segment_t *segment)
{
    int32_t offset = hydro_seq_ahead(segment->seq, order->first);
    int shared = offset >= 0 ? MIN(order->opening_length - offset, segment->captured) : 0;

    return (offset < 0 && (order->has_syn || offset < -BEFORE_START)) ||
           (shared > 0 && memcmp(order->opening + offset, segment->bytes, (size_t)shared) != 0);
}

static void keep_opening(hydro_order_t *order, const hydro_segment_t *segment)
{
    int count = MIN(HYDRO_OPENING - order->opening_length, segment->captured);

    if (count > 0 && segment->seq == order->first + order->opening_length) {
        memcpy(order->opening + order->opening_length, segment->bytes, (size_t)count);
        order->opening_length += (uint8_t)count;
    }
}

hydro_arrival_t hydro_order_take(hydro_order_t *order, const hydro_segment_t *segment, const hydro_choice_t *choice,
                                 wmem_array_t *chunks)
{
    int old = CLAMP(hydro_seq_ahead(order->next, segment->seq), 0, segment->length);
    hydro_segment_t rest = slice(segment, old, segment->length);

    keep_opening(order, segment);
    /* One byte is what a keep-alive sends. */
    if (!order->is_exact && segment->length > 1 && hydro_seq_ahead(order->first, segment->seq) > 0) {
        add_gap(backlog_of(order), (gap_t){order->first - BEFORE_START, BEFORE_START, false});
        order->is_exact = true;
    }

    bool is_late = old > 0 && take_late(order, segment, chunks);

    rest.fin = rest.fin && !order->closed && hydro_seq_ahead(rest.seq, order->next) >= 0;
    if (rest.length == 0 && !rest.fin)
        return is_late ? HYDRO_IN_TURN : HYDRO_COPY;
    if (rest.seq == order->next && !is_waiting(order)) {
        add_chunk(chunks,
                  (hydro_chunk_t){.offset = old, .captured = rest.captured, .length = rest.length, .closes = rest.fin});
        order->next = end_of(&rest);
        order->closed = order->closed || rest.fin;
        return HYDRO_IN_TURN;
    }
    if (!keep(backlog_of(order), rest))
        return HYDRO_COPY;
    drain(order, order->acked, chunks);
    if (order->backlog->count > MAX_PIECES)
        hydro_order_give_up(order, false, chunks);
    if (!order->has_ack)
        give_frames(order, &rest, choice, chunks);
    return hydro_seq_ahead(order->next, rest.seq) > 0 ? HYDRO_IN_TURN : HYDRO_EARLY;
}

void hydro_order_acknowledge(hydro_order_t *order, uint32_t ack, wmem_array_t *chunks)
{
    if (hydro_seq_ahead(ack, order->acked) <= 0)
        return;
    order->acked = ack;
    order->has_ack = true;
    /* A hole is given up only for bytes behind it: a capture may have an acknowledgement before its data. */
    if (is_waiting(order))
        drain(order, ack, chunks);
}

void hydro_order_give_up(hydro_order_t *order, bool closes, wmem_array_t *chunks)
{
    if (is_waiting(order))
        drain(order, end_of(&order->backlog->early[order->backlog->count - 1].segment), chunks);
    if (!closes || order->closed || !order->started)
        return;

    unsigned missing = hydro_order_missing(order);

    if (missing > 0)
        add_gap(backlog_of(order), (gap_t){order->next, (int)missing, true});
    add_chunk(chunks, (hydro_chunk_t){.hole = missing, .closes = true});
    order->next += missing;
    order->closed = true;
}

unsigned hydro_order_waiting(const hydro_order_t *order)
{
    unsigned waiting = 0;

    for (unsigned i = 0; is_waiting(order) && i < order->backlog->count; i++)
        waiting += order->backlog->early[i].is_given ? 0 : (unsigned)order->backlog->early[i].segment.length;
    return waiting;
}

unsigned hydro_order_missing(const hydro_order_t *order)
{
    uint32_t seq = order->next;
    unsigned missing = 0;

    for (unsigned i = 0; is_waiting(order) && i < order->backlog->count; i++) {
        missing += order->backlog->early[i].segment.seq - seq;
        seq = end_of(&order->backlog->early[i].segment);
    }
    /* A FIN takes one number. */
    return missing + (hydro_seq_ahead(order->acked, seq) > 1 ? order->acked - seq : 0);
}

unsigned hydro_order_recovered(hydro_order_t *order)
{
    unsigned recovered = order->backlog ? order->backlog->recovered : 0;

    if (order->backlog)
        order->backlog->recovered = 0;
    return recovered;
}
