/* Which end of a link is the station, for frames that do not say who sent them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

/* The frame surely goes this way. */
void hydro_learn_side(const hydro_frame_t *frame, hydro_direction_t direction);

/* The way that the protocol's earlier frames on this side went, or else `otherwise`. */
hydro_direction_t hydro_side_direction(const hydro_frame_t *frame, hydro_direction_t otherwise);

/* Whether the frame can be the answer to one that came from `side`. */
bool hydro_is_other_side(const hydro_frame_t *frame, uint32_t side);
