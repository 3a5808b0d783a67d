/* Who sent a packet (table 9): its command and its data tell, or else the side that it came from.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/direction.h"

#include "common/links/learned_facts.h"
#include "common/links/station_side.h"
#include "plugins/hj212/entries.h"
#include "tables/hj212_commands.h"
#include "tables/hj212_keys.h"

#define NEW_KEY 1014
/* The station's 1014 has only this. The centre's has a key too. */
#define KEY_REQUEST "SKCreateTime=YYYYMMDDhhmmsszzz;"

static const char orders;
static const char centres;

/* Whether the data area has more than what a query names. */
static bool has_answer(const hj212_packet_t *packet)
{
    for (unsigned i = 0; i < packet->count; i++) {
        const hydro_row_t *row = packet->entries[i].row;

        if (row != HJ212_POL_ID && row != HJ212_INFO_ID && row != HJ212_BEGIN_TIME && row != HJ212_END_TIME &&
            hj212_length(packet->entries[i].pair.value) > 0)
            return true;
    }
    return packet->encrypted;
}

static bool is_surely(const hj212_packet_t *packet, hydro_direction_t direction)
{
    if (packet->encrypted && packet->cn == NEW_KEY)
        return (direction == HYDRO_DOWN) == (hj212_length(packet->area) > (int)strlen(KEY_REQUEST));
    if (packet->encrypted && packet->cn == HJ212_REAL_TIME_DATA) /* its request has no data (C.10) */
        return direction == HYDRO_UP;
    if (direction == HYDRO_DOWN)
        return hj212_find_entry(packet, HJ212_BEGIN_TIME) || hj212_find_entry(packet, HJ212_NEW_SK);
    return packet->cn == HJ212_REQUEST_ANSWER || packet->cn == HJ212_RESULT ||
           (hj212_kind(packet) == HJ212_COMMANDS_UPLOAD && packet->data_time != HYDRO_NO_TIME);
}

static hydro_direction_t likely_direction(const hj212_packet_t *packet)
{
    switch (hj212_kind(packet)) {
    case HJ212_COMMANDS_QUERY:
    case HJ212_COMMANDS_UPLOAD:
        return has_answer(packet) ? HYDRO_UP : HYDRO_DOWN;
    case HJ212_COMMANDS_REQUEST:
        return packet->data_time != HYDRO_NO_TIME ? HYDRO_UP : HYDRO_DOWN;
    case HJ212_COMMANDS_ORDER:
        return HYDRO_DOWN;
    default:
        return HYDRO_UP;
    }
}

/* Each side can send a notice, so 9013 goes against the one whose QN it has (6.5.3). Most are the station's. */
static hydro_subject_t order_of(const hj212_packet_t *packet)
{
    return (hydro_subject_t){&orders, packet->mn, hj212_exchange_number(packet)};
}

static hydro_subject_t centre_of(const hydro_frame_t *frame)
{
    return (hydro_subject_t){&centres, "", (uint64_t)frame->site.link << 32 | frame->side >> 1};
}

/* 9014 is the station's only where the centre was heard from the other side: a capture may have both on one. */
static hydro_direction_t answer_direction(const hj212_packet_t *packet)
{
    const hydro_frame_t *frame = packet->frame;

    if (packet->cn == HJ212_NOTICE_ANSWER)
        return hydro_side_direction(frame, hydro_known(&frame->site, order_of(packet)).value ? HYDRO_UP : HYDRO_DOWN);

    const uint32_t *centre = hydro_known(&frame->site, centre_of(frame)).value;

    return centre && *centre != frame->side ? hydro_side_direction(frame, HYDRO_DOWN) : HYDRO_DOWN;
}

hydro_direction_t hj212_direction(const hj212_packet_t *packet)
{
    const hydro_frame_t *frame = packet->frame;
    bool up = is_surely(packet, HYDRO_UP);
    bool sure = up || is_surely(packet, HYDRO_DOWN);
    hydro_direction_t direction = up ? HYDRO_UP : HYDRO_DOWN;

    if (!sure && hj212_kind(packet) == HJ212_COMMANDS_ANSWER)
        direction = answer_direction(packet);
    else if (!sure)
        direction = hydro_side_direction(frame, likely_direction(packet));
    if (packet->crc == HJ212_CRC_NONE && !packet->encrypted)
        return direction;
    if (sure || packet->cn == HJ212_DATA_ANSWER)
        hydro_learn_side(frame, direction);
    if (direction == HYDRO_DOWN)
        hydro_learn(frame->pinfo, &frame->site, centre_of(frame), &frame->side, sizeof frame->side);
    if (direction == HYDRO_DOWN && hj212_kind(packet) == HJ212_COMMANDS_ORDER)
        hydro_learn(frame->pinfo, &frame->site, order_of(packet), &direction, sizeof direction);
    return direction;
}
