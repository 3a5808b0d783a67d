/* Joins the parts of a message that is sent in several frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"

typedef struct {
    uint64_t key;   /* tells a station's transfers apart */
    unsigned index; /* 1 to total */
    unsigned total;
    unsigned countdown; /* in place of those two: the parts that are left, with this one */
    unsigned kind;      /* parts of different kinds are not joined; 0 goes with any */
    int loose;          /* these bytes may differ in a part that is sent again */
    int loose_end;
    bool ends;         /* the sender says that nothing follows */
    bool stands_alone; /* it gives its readings without the others */
} hydro_part_t;

typedef struct {
    tvbuff_t *tvb; /* NULL while parts are missing */
    unsigned count;
    const int *lengths; /* of the parts */
} hydro_whole_t;

void hydro_transfer_register(const hydro_protocol_ids_t *hydro);

/* Adds a part, whose bytes are `at`. Gives the whole message if this part completes it. Parts may come in
 * any order and more than once. */
hydro_whole_t hydro_transfer_add(hydro_frame_t *frame, hydro_place_t at, const hydro_part_t *part);

/* The receiver acknowledges a part that the capture lacks. A countdown has no other sign of a lost first part. */
void hydro_transfer_expect(hydro_frame_t *frame, uint64_t key, unsigned countdown);

/* The receiver asks for a part again. */
void hydro_transfer_keep_open(hydro_frame_t *frame, uint64_t key);

/* The receiver ended the transfer under `key`: no later part belongs to it. */
void hydro_transfer_close(hydro_frame_t *frame, uint64_t key);
