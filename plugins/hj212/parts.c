/* Split packets (table 3). Each part decodes alone, so the whole is shown as text, and gives no value twice.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/parts.h"

#include "common/links/exchange.h"
#include "common/links/learned_facts.h"
#include "common/links/pass_state.h"
#include "common/links/transfer.h"

#define MAX_PARTS 9999
#define FULL_AREA 900 /* of the 950 bytes of table 3 */
#define NEXT_PART_SECONDS 60

/* The station's last part under a command. */
typedef struct {
    hydro_time_t data_time;
    uint32_t qn;
    uint32_t series;
    int number;
    int total;
    nstime_t time;
} last_part_t;

static int hf_whole;
static int hf_item;

static int ett_whole;

static expert_field ei_invalid;
static expert_field ei_time;
static expert_field ei_cut;

static hydro_subject_t subject_of(const hj212_packet_t *packet)
{
    return (hydro_subject_t){&hf_whole, packet->mn, (uint64_t)packet->cn};
}

static uint32_t qn_digest(const hj212_packet_t *packet)
{
    hj212_span_t qn = packet->values[HJ212_QN];

    return hj212_length(qn) > 0 ? hydro_digest((const uint8_t *)packet->text.bytes + qn.start, hj212_length(qn)) : 0;
}

/* A part that only may be of the same message must not take its time. */
static bool follows(const hj212_packet_t *packet, const last_part_t *last)
{
    return (last->qn != 0 && last->qn == qn_digest(packet)) ||
           (last->total == packet->parts && last->number < packet->part &&
            hydro_is_within(packet->frame->pinfo, &last->time, NEXT_PART_SECONDS));
}

void hj212_inherit_time(hj212_packet_t *packet)
{
    const last_part_t *last = packet->part > 1 && packet->data_time == HYDRO_NO_TIME
                                  ? hydro_known(&packet->frame->site, subject_of(packet)).value
                                  : NULL;

    if (!last || !follows(packet, last))
        return;
    packet->data_time = last->data_time;
    packet->time_is_guessed = (last->qn == 0 || last->qn != qn_digest(packet)) && last->data_time != HYDRO_NO_TIME &&
                              (packet->frame->pinfo->ptype == PT_UDP || last->number + 1 != packet->part);
}

void hj212_doubt_time(const hj212_packet_t *packet)
{
    if (packet->time_is_guessed)
        hydro_frame_doubt(packet->frame,
                          hydro_remark(packet->frame, packet->tree, &ei_time,
                                       "The part has no DataTime, and gets that of the part before, which "
                                       "may be of another message if parts were lost (table 3)"));
}

const char *hj212_doubt_cut(const hj212_packet_t *packet, proto_item *item, const hj212_entry_t *entry)
{
    if (packet->part < 1 || packet->part >= packet->parts || entry->pair.separator != '\0' ||
        hj212_length(packet->area) < FULL_AREA)
        return NULL;
    return hydro_remark(packet->frame, item, &ei_cut,
                        "The part is full, and ends with this number and no separator, so its last digits may be in "
                        "the next (table 3)");
}

/* In 2005 the parts have one QN. Later each has its own, and they have one DataTime (C.47). */
static uint64_t series_key(const hj212_packet_t *packet)
{
    const hydro_frame_t *frame = packet->frame;
    const last_part_t *last = hydro_known(&frame->site, subject_of(packet)).value;
    last_part_t part = {
        .data_time = packet->data_time,
        .qn = qn_digest(packet),
        .series = (uint32_t)packet->data_time,
        .number = packet->part,
        .total = packet->parts,
        .time = frame->pinfo->abs_ts,
    };

    if (last && ((part.qn != 0 && last->qn == part.qn) || (packet->part > 1 && part.data_time == HYDRO_NO_TIME)))
        part.series = last->series;
    hydro_learn(frame->pinfo, &frame->site, subject_of(packet), &part, sizeof part);
    return (uint64_t)packet->cn << 32 | part.series;
}

static void show_whole(const hj212_packet_t *packet, const hydro_whole_t *whole)
{
    int length = (int)tvb_captured_length(whole->tvb);
    hj212_text_t text = {packet->frame, whole->tvb, (const char *)hydro_bytes_of(whole->tvb, length), 0};
    proto_tree *tree =
        proto_item_add_subtree(proto_tree_add_item(packet->tree, hf_whole, whole->tvb, 0, length, ENC_NA), ett_whole);
    hj212_span_t rest = {0, 0};
    hj212_pair_t pair;

    for (unsigned i = 0; tree && i < whole->count; i++) {
        rest = (hj212_span_t){rest.end, rest.end + whole->lengths[i]};
        while (hj212_next_pair(&text, &rest, &pair)) {
            hydro_place_t at =
                hj212_place(&text, tree, (hj212_span_t){pair.whole.start, pair.whole.end - (pair.separator != '\0')});

            hydro_add_string(at, hf_item, hydro_get_text(packet->frame, at));
        }
    }
}

void hj212_add_part(hj212_packet_t *packet)
{
    if (packet->parts < 0 || packet->part < 0 || (packet->parts == 1 && packet->part == 1))
        return;
    if (packet->part < 1 || packet->part > packet->parts || packet->parts > MAX_PARTS) {
        hydro_frame_fault(packet->frame, packet->tree, &ei_invalid,
                          "Part %d of %d: expected a number from 1 to the total, which is at most 9999 (table 3)",
                          packet->part, packet->parts);
        return;
    }

    hydro_part_t part = {.key = series_key(packet),
                         .index = (unsigned)packet->part,
                         .total = (unsigned)packet->parts,
                         .ends = packet->part == packet->parts,
                         .stands_alone = true};
    hydro_whole_t whole =
        hydro_transfer_add(packet->frame, hj212_place(&packet->text, packet->tree, packet->area), &part);

    /* Without a time, a part that is like an earlier one may well be of the next report. */
    if (packet->frame->resent && packet->frame->readings && packet->data_time != HYDRO_NO_TIME)
        packet->frame->readings = wmem_array_new(packet->frame->pinfo->pool, sizeof(hydro_reading_t));
    if (whole.tvb)
        show_whole(packet, &whole);
}

void hj212_register_parts(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_whole, {"Data of all parts", "hj212.whole", FT_NONE, BASE_NONE, NULL, 0, "On the last part", HFILL}},
        {&hf_item, {"Item", "hj212.whole.item", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_time, {"hj212.part.time_assumed", PI_ASSUMPTION, PI_NOTE, "Time of an earlier part", EXPFILL}},
        {&ei_cut, {"hj212.part.open_number", PI_ASSUMPTION, PI_NOTE, "Number may be cut", EXPFILL}},
        {&ei_invalid, {"hj212.part.invalid", PI_PROTOCOL, PI_ERROR, "Invalid part number", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_whole = hydro_register_subtree();
}
