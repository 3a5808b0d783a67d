/* Frames that FIR and FIN make a series (4.3). Each decodes alone.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"

typedef struct {
    uint64_t key; /* the same in all frames of a series */
    uint32_t digest;
    bool first;
    bool final;
} joyo_place_t;

void joyo_register_series(const hydro_protocol_ids_t *ids);

/* Gives whether the frame goes on with a series that an earlier one began. */
bool joyo_link_series(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const joyo_place_t *place);
