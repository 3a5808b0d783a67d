/* Shows the pieces that the stream layer cut: frames, noise, and the start of a frame to come.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/input.h"

/* What one packet has brought so far. */
typedef struct {
    uint32_t segments;
    uint32_t topics;
    uint32_t runs;
    uint32_t pieces;
    uint32_t frames;
    bool overflows; /* it has more frames than are shown */
} hydro_tally_t;

typedef struct {
    hydro_input_t input;
    bool overflows;           /* the bytes were too many to wait for more */
    bool adrift;              /* they follow a hole, so what looks like a damaged frame may be the rest of any */
    hydro_route_t route;      /* of a bare body */
    const hydro_hold_t *hold; /* that took the unfinished frame, or NULL */
    uint32_t continues;       /* the packet in which the first bytes came, or 0 */
    int start_length;         /* the bytes that were kept from that packet on, if none is left out; else 0 */
    bool is_snapped;          /* set by these functions */
} hydro_view_t;

void hydro_view_register(const hydro_protocol_ids_t *hydro);

/* A packet can bring us several runs of bytes, and they many frames. */
hydro_tally_t *hydro_tally_of(packet_info *pinfo);

/* Makes the view one of `bytes`, which began with those of a hold as it stood at the packet `last_in`. */
void hydro_view_join(hydro_view_t *view, const uint8_t *bytes, int length, const hydro_hold_t *hold, uint32_t last_in);

/* Whether a piece shows that the stream is in step again after a hole. */
bool hydro_is_foothold(const hydro_piece_t *piece);

void hydro_view_show(hydro_view_t *view, const hydro_piece_t *pieces, unsigned count);
