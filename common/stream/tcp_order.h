/* Puts one direction of a TCP connection in the order of its sequence numbers, each byte once. For the first pass only.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/protocol_choice.h"

typedef struct {
    uint32_t seq;
    const uint8_t *bytes;
    int captured;
    int length; /* on the wire */
    bool fin;
    uint32_t packet;
} hydro_segment_t;

/* What comes next in a direction. Its parts are in this order, and each may be absent. */
typedef struct {
    uint32_t hole;       /* bytes that are given up */
    bool breaks;         /* the bytes do not follow those before them, though none is given up */
    wmem_array_t *bytes; /* in file scope; or NULL for the packet's own from `offset` on */
    int offset;
    int captured;
    int length; /* more, if the snap length cut them */
    bool closes;
    bool out_of_turn;
    wmem_array_t *packets; /* the earlier ones that gave bytes, or NULL */
    uint32_t side;         /* for the caller */
    uint32_t link;
} hydro_chunk_t;

#define HYDRO_OPENING 39 /* bytes, in which two reports have a different serial number or time */

/* Starts zeroed. */
typedef struct {
    bool started;
    bool closed;
    bool has_syn;
    bool is_exact;  /* it is known what came before `first` */
    bool has_ack;   /* of data: the capture has the other direction */
    uint32_t first; /* the sequence number that it started at */
    uint32_t next;
    uint32_t acked;
    uint32_t late_next;             /* after the last bytes that came out of turn */
    uint8_t opening[HYDRO_OPENING]; /* the bytes from `first` on */
    uint8_t opening_length;
    struct hydro_backlog *backlog; /* once it has been out of order */
} hydro_order_t;

typedef enum {
    HYDRO_IN_TURN,
    HYDRO_EARLY,
    HYDRO_COPY,
} hydro_arrival_t;

/* `exact`: by a SYN, so that no byte can come before. */
void hydro_order_start(hydro_order_t *order, uint32_t seq, bool exact);

/* Whether a segment without a SYN cannot be of this stream, though it has its ports. */
bool hydro_order_is_foreign(const hydro_order_t *order, const hydro_segment_t *segment);

/* These three append to `chunks` what can be given now. `choice` tells frames, where bytes cannot wait. */
hydro_arrival_t hydro_order_take(hydro_order_t *order, const hydro_segment_t *segment, const hydro_choice_t *choice,
                                 wmem_array_t *chunks);
void hydro_order_acknowledge(hydro_order_t *order, uint32_t ack, wmem_array_t *chunks);
void hydro_order_give_up(hydro_order_t *order, bool closes, wmem_array_t *chunks);

/* The bytes that wait behind holes, and those of the holes that are not given up. */
unsigned hydro_order_waiting(const hydro_order_t *order);
unsigned hydro_order_missing(const hydro_order_t *order);

/* What came after all, of holes that were given up. Each call gives what is new. */
unsigned hydro_order_recovered(hydro_order_t *order);

static inline int32_t hydro_seq_ahead(uint32_t seq, uint32_t of)
{
    return (int32_t)(seq - of);
}
