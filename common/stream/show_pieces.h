/* Shows the pieces that the stream layer cut: frames, noise, and the start of a frame to come.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/held_bytes.h"
#include "common/stream/protocol_choice.h"

/* What one packet has brought so far. */
typedef struct {
    uint32_t runs;
    uint32_t pieces;
    uint32_t frames;
    bool overflows; /* it has more frames than are shown */
} hydro_tally_t;

typedef struct {
    const hydro_choice_t *choice;
    tvbuff_t *tvb;
    packet_info *pinfo;
    proto_tree *tree;
    hydro_tally_t *tally;
    hydro_flow_t flow;
    bool snapped;
    bool overflows;           /* the bytes were too many to wait for more */
    hydro_route_t route;      /* of a bare body */
    const hydro_hold_t *hold; /* that took the unfinished frame, or NULL */
    uint32_t continues;       /* the packet in which the first bytes came, or 0 */
} hydro_view_t;

void hydro_view_register(const hydro_protocol_ids_t *hydro);

/* A packet can bring us several runs of bytes, and they many frames. */
hydro_tally_t *hydro_tally_of(packet_info *pinfo);

/* Makes the view one of `bytes`, which began in an earlier packet. */
void hydro_view_join(hydro_view_t *view, const uint8_t *bytes, int length, uint32_t first_in);

void hydro_view_show(const hydro_view_t *view, const hydro_piece_t *pieces, unsigned count);
