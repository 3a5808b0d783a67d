/* Which end of a link is the station.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/links/station_side.h"

#include "common/links/learned_facts.h"

static hydro_subject_t subject_of(const hydro_frame_t *frame)
{
    return (hydro_subject_t){&frame->protocol->ids, "", (uint64_t)frame->site.link << 32 | frame->side >> 1};
}

void hydro_learn_side(const hydro_frame_t *frame, hydro_direction_t direction)
{
    uint32_t station_side = frame->side ^ (direction == HYDRO_DOWN);

    if (!(frame->side & HYDRO_BOTH_SIDES))
        hydro_learn(frame->pinfo, &frame->site, subject_of(frame), &station_side, sizeof station_side);
}

hydro_direction_t hydro_side_direction(const hydro_frame_t *frame, hydro_direction_t otherwise)
{
    const uint32_t *station_side = hydro_known(&frame->site, subject_of(frame)).value;

    return !station_side ? otherwise : *station_side == frame->side ? HYDRO_UP : HYDRO_DOWN;
}

bool hydro_is_other_side(const hydro_frame_t *frame, uint32_t side)
{
    return frame->side & HYDRO_BOTH_SIDES || frame->side != side;
}
