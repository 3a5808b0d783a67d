/* What a flow meter sends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/flows.h"

#include "plugins/sl427/numbers.h"

#define LIVE_VALUES 0xB0
#define FLOW_BYTES 5

enum {
    UNKNOWN,
    FLOW,
    VOLUME
};

static int lone_value = UNKNOWN;
static hydro_bool_t volume_first;

static expert_field ei_lone;
static expert_field ei_assumed;

/* In a report it is the flow. In a reply, one firmware sends the flow and another the volume. */
static void take_lone(sl427_cursor_t *cursor)
{
    bool is_reply = !cursor->hf_limit && (cursor->function->code == LIVE_VALUES || cursor->in_series);
    bool in_doubt = is_reply && lone_value == UNKNOWN;
    bool is_volume = in_doubt ? !cursor->in_series : is_reply && lone_value == VOLUME;
    const char *remark = cursor->remark;

    if (!cursor->hf_limit && !cursor->flow_note)
        cursor->flow_note = sl427_expert(
            cursor, cursor->tree, &ei_lone, "%s has one value a %s: read as %s%s",
            cursor->in_series ? "SZY206" : "SZY206-2012", cursor->in_series ? _("sample") : _("meter"),
            is_volume ? _("the total volume") : _("the flow"),
            !in_doubt   ? ""
            : is_volume ? _(", but it may be the flow. The preference sl427.lone_value decides it")
                        : _(", but it may be the total volume. The preference sl427.lone_value decides it"));
    if (in_doubt)
        cursor->remark = cursor->flow_note;
    sl427_take_value(cursor, is_volume ? SL427_VOLUME : SL427_FLOW);
    cursor->remark = remark;
}

void sl427_take_flow(sl427_cursor_t *cursor)
{
    const uint8_t *bytes = cursor->bytes + cursor->offset;
    bool is_szy = cursor->edition != SL427_2021;
    bool swapped = volume_first && cursor->editions & SL427_SZY;

    if ((is_szy && cursor->in_series) || (cursor->hf_limit && sl427_left(cursor) == FLOW_BYTES)) {
        take_lone(cursor);
        return;
    }
    if (cursor->edition == SL427_2012) {
        /* Two meters of 2012 are, byte for byte, one of 2016. */
        if (cursor->meter == 1 && sl427_left(cursor) % (2 * FLOW_BYTES) == 0)
            sl427_strain(cursor, HYDRO_RARE_FIT);
        take_lone(cursor);
        return;
    }
    /* A volume with the digits of the flow before it is more likely the next sample. */
    if (cursor->trial && cursor->in_series && sl427_left(cursor) >= 2 * FLOW_BYTES)
        cursor->trial->oddities += memcmp(bytes + 1, bytes + 1 + FLOW_BYTES, FLOW_BYTES - 1) == 0 &&
                                   !hydro_is_filled(bytes, FLOW_BYTES, bytes[0]);
    if (is_szy && cursor->known & SL427_2012 && !cursor->flow_note)
        cursor->flow_note = sl427_expert(cursor, cursor->tree, &ei_assumed,
                                         "Read as SZY206-2016; in SZY206-2012 a flow and its volume would be two "
                                         "meters. The preference sl427.edition decides it");
    sl427_take_value(cursor, swapped ? SL427_VOLUME : SL427_FLOW);
    sl427_take_value(cursor, swapped ? SL427_FLOW : SL427_VOLUME);
}

void sl427_register_flows(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t meanings[] = {
        {"unknown", "Not known", UNKNOWN},
        {"flow", "The flow", FLOW},
        {"volume", "The total volume", VOLUME},
        {NULL, NULL, 0},
    };
    static ei_register_info experts[] = {
        {&ei_lone, {"sl427.flow.lone", PI_ASSUMPTION, PI_NOTE, "Flow or volume", EXPFILL}},
        {&ei_assumed, {"sl427.edition.assumed", PI_ASSUMPTION, PI_NOTE, "Edition of SZY206 unknown", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
    prefs_register_enum_preference(preferences, "lone_value", "A flow meter's one value in a reply of SZY206",
                                   "In a stored series (B1H), and in the live values (B0H) of SZY206-2012.",
                                   &lone_value, meanings, false);
    prefs_register_bool_preference(preferences, "volume_first", "The volume comes before the flow in SZY206",
                                   "Some devices can be set so. Nothing in a frame shows it.", &volume_first);
}
