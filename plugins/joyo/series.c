/* Frames that FIR and FIN make a series.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/joyo/series.h"

#include "common/links/pass_state.h"

#define IDLE_SECONDS 240
#define RESEND_SECONDS 60

typedef struct {
    uint32_t first_in; /* 0 if the capture lacks it */
    uint32_t final_in;
    unsigned count;
    uint32_t digest; /* of its last frame */
    nstime_t active;
} series_t;

typedef struct {
    const series_t *series;
    unsigned number;
    uint32_t abandons; /* the first frame of an unfinished series */
    bool resent;
} member_t;

static int hf_number;
static int hf_first_in;
static int hf_final_in;

static expert_field ei_no_first;
static expert_field ei_abandoned;
static expert_field ei_unfinished;

static member_t *join(hydro_frame_t *frame, const joyo_place_t *place)
{
    packet_info *pinfo = frame->pinfo;
    series_t *series = hydro_station_get(frame, HYDRO_STATE_TRANSFER, place->key);
    bool open = series && !series->final_in;

    if (place->first && place->final && !open)
        return NULL;

    member_t *member = wmem_new0(wmem_file_scope(), member_t);

    hydro_remember(pinfo, frame->site.index, HYDRO_STATE_TRANSFER, member);
    if (series && series->digest == place->digest && hydro_is_within(pinfo, &series->active, RESEND_SECONDS)) {
        series->active = pinfo->abs_ts;
        *member = (member_t){.series = series, .number = series->count, .resent = true};
        return member;
    }
    if (place->first || !open || !hydro_is_within(pinfo, &series->active, IDLE_SECONDS)) {
        member->abandons = open ? series->first_in : 0;
        series = wmem_new0(wmem_file_scope(), series_t);
        series->first_in = place->first ? pinfo->num : 0;
        hydro_station_set(frame, HYDRO_STATE_TRANSFER, place->key, series);
    }
    series->digest = place->digest;
    series->final_in = place->final ? pinfo->num : 0;
    series->active = pinfo->abs_ts;
    member->series = series;
    member->number = ++series->count;
    return member;
}

bool joyo_link_series(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const joyo_place_t *place)
{
    packet_info *pinfo = frame->pinfo;
    const member_t *member =
        PINFO_FD_VISITED(pinfo) ? hydro_recall(pinfo, frame->site.index, HYDRO_STATE_TRANSFER) : join(frame, place);

    if (member && member->abandons)
        hydro_expert_format(pinfo, tree, &ei_abandoned,
                            "The series begun in frame %u has not ended: expected a frame with FIN (4.3.2)",
                            member->abandons);
    if (!member || (place->first && place->final))
        return false;
    proto_item_set_generated(proto_tree_add_uint(tree, hf_number, tvb, 0, 0, member->number));
    hydro_add_link(tree, tvb, hf_first_in, place->first ? 0 : member->series->first_in);
    hydro_add_link(tree, tvb, hf_final_in, place->final ? 0 : member->series->final_in);
    if (member->resent)
        return member->number > 1;
    if (member->number == 1 && !place->first)
        hydro_expert(pinfo, tree, &ei_no_first);
    /* Only a later pass knows that no further frame comes. */
    if (PINFO_FD_VISITED(pinfo) && !member->series->final_in && member->number == member->series->count)
        hydro_frame_fault(frame, tree, &ei_unfinished, "The series never ends: expected a frame with FIN (4.3.2)");
    return member->number > 1;
}

void joyo_register_series(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_number, {"Place in the series", "joyo.series.number", FT_UINT32, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_first_in, {"Series begins in", "joyo.series.first_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_final_in, {"Series ends in", "joyo.series.final_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_no_first,
         {"joyo.series.no_first", PI_SEQUENCE, PI_WARN,
          "The series has no start: expected a frame with FIR before this one (4.3.2)", EXPFILL}},
        {&ei_abandoned, {"joyo.series.abandoned", PI_SEQUENCE, PI_WARN, "Earlier series abandoned", EXPFILL}},
        {&ei_unfinished, {"joyo.series.unfinished", PI_SEQUENCE, PI_ERROR, "Incomplete series", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
