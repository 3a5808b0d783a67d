/* The CR LF that ends a packet (table 2). Some devices send none, so a packet that is whole up to its CRC is shown
 * at once, and its CR LF may then come with the next bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/ending.h"

#include "common/links/learned_facts.h"
#include "common/links/pass_state.h"

#define END_MARK "\r\n"
#define END_LENGTH 2
#define LATE_SECONDS 10

/* The last packet of a side that was shown without CR LF. */
typedef struct {
    nstime_t time;
    uint32_t packet;
    uint32_t index;
    int missing; /* bytes that may still come */
    bool came;
} open_end_t;

static int hf_end;
static int hf_end_of;

static expert_field ei_absent;

static hydro_subject_t last_open(const hydro_site_t *site, uint32_t side)
{
    return (hydro_subject_t){&hf_end, "", (uint64_t)site->link << 32 | side};
}

static hydro_subject_t ended_late(uint32_t packet, uint32_t index)
{
    return (hydro_subject_t){&hf_end_of, "", (uint64_t)packet << 32 | index};
}

/* Only a later pass knows whether it comes. The first goes by what the side did last time. */
static bool ends_late(const hydro_frame_t *frame)
{
    const hydro_site_t *site = &frame->site;
    const open_end_t *last = hydro_known(site, last_open(site, frame->side)).value;
    open_end_t open = {frame->pinfo->abs_ts, site->packet, site->index, END_LENGTH, false};

    if (PINFO_FD_VISITED(frame->pinfo))
        return hydro_known(&(hydro_site_t){.packet = UINT32_MAX}, ended_late(site->packet, site->index)).value;
    hydro_learn(frame->pinfo, site, last_open(site, frame->side), &open, sizeof open);
    return last && last->came;
}

void hj212_dissect_end(const hj212_packet_t *packet, tvbuff_t *tvb)
{
    int length = packet->shape.end - packet->shape.crc_end;

    if (length > 0)
        proto_tree_add_item(packet->tree, hf_end, tvb, packet->shape.crc_end, length, ENC_NA);
    if (length != END_LENGTH && (length > 0 || !ends_late(packet->frame)))
        hydro_expert(packet->frame->pinfo, packet->tree, &ei_absent);
}

int hj212_dissect_late_end(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const hydro_site_t *site, uint32_t side)
{
    const open_end_t *last = hydro_known(site, last_open(site, side)).value;
    int length = last ? MIN(last->missing, (int)tvb_captured_length(tvb)) : 0;

    if (length == 0 || !hydro_is_within(pinfo, &last->time, LATE_SECONDS) ||
        tvb_memeql(tvb, 0, (const uint8_t *)&END_MARK[END_LENGTH - last->missing], (size_t)length) != 0)
        return 0;

    open_end_t open = *last;

    open.missing -= length;
    open.came = open.missing == 0;
    hydro_learn(pinfo, site, last_open(site, side), &open, sizeof open);
    if (open.came)
        hydro_learn(pinfo, site, ended_late(open.packet, open.index), &open.came, sizeof open.came);
    proto_tree_add_item(tree, hf_end, tvb, 0, length, ENC_NA);
    hydro_add_link(tree, tvb, hf_end_of, open.packet);
    col_append_fstr(pinfo->cinfo, COL_INFO, "End mark of frame %u", open.packet);
    return length;
}

void hj212_register_ending(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_end, {"End mark", "hj212.end", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_end_of, {"Ends the packet in", "hj212.end_of", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_absent, {"hj212.end.absent", PI_PROTOCOL, PI_WARN, "Expected CR LF after the CRC (table 2)", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
