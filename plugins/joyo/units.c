/* The data units of chapter 6: whether the data fits its layout, and how many records it has.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/joyo/units.h"

#define TIME_BYTES 4

static int hf_record;

static int ett_record;

static expert_field ei_misfit;
static expert_field ei_direction;
static expert_field ei_count;
static expert_field ei_erased;

bool joyo_fits(const hydro_row_t *unit, hydro_direction_t direction, int length)
{
    const joyo_layouts_t *found = joyo_layouts_of(unit);
    const joyo_item_t *layout = found->layouts[direction];
    int size = layout ? joyo_size_of(layout) : -1;

    return length == size ||
           (size > 0 && found->records != JOYO_NO_RECORDS && direction == HYDRO_UP && length % size == 0);
}

static void flag_misfit(hydro_frame_t *frame, hydro_place_t at, const hydro_row_t *unit)
{
    const joyo_layouts_t *found = joyo_layouts_of(unit);
    const joyo_item_t *layout = found->layouts[frame->direction];
    proto_item *item = hydro_add_undecoded(at);

    if (layout)
        hydro_frame_fault(frame, item, &ei_misfit, "The data unit has the length %d: expected %s (%s)", at.length,
                          wmem_strdup_printf(frame->pinfo->pool,
                                             found->records != JOYO_NO_RECORDS && frame->direction == HYDRO_UP
                                                 ? _("a multiple of %.0f")
                                                 : "%.0f",
                                             (double)joyo_size_of(layout)),
                          unit->clause);
    else
        hydro_expert_format(frame->pinfo, item, &ei_direction, "Expected this function from the %s only (%s)",
                            frame->direction == HYDRO_UP ? _("centre") : _("terminal"), unit->clause);
}

static void check_count(hydro_frame_t *frame, proto_item *item, const hydro_row_t *unit, int count)
{
    const joyo_layouts_t *found = joyo_layouts_of(unit);

    if ((found->records == JOYO_LIVE && count != 1) || (found->records == JOYO_REPORTED && count == 0))
        hydro_expert_format(frame->pinfo, item, &ei_count, "The data unit has %d records: expected %s (%s)", count,
                            found->records == JOYO_LIVE ? _("one") : _("one or more"), unit->clause);
}

void joyo_dissect_unit(hydro_frame_t *frame, hydro_place_t at, const hydro_row_t *unit)
{
    const joyo_item_t *layout = joyo_layouts_of(unit)->layouts[frame->direction];

    if (!joyo_fits(unit, frame->direction, at.length)) {
        flag_misfit(frame, at, unit);
        return;
    }
    if (joyo_layouts_of(unit)->records == JOYO_NO_RECORDS || frame->direction == HYDRO_DOWN) {
        joyo_dissect_items(frame, at, layout, false);
        return;
    }

    int size = joyo_size_of(layout);

    check_count(frame, at.tree, unit, at.length / size);
    for (int i = 0; i < at.length / size; i++) {
        hydro_place_t place = {at.tree, at.tvb, at.offset + i * size, size};
        proto_item *item = hydro_add_uint(place, hf_record, (uint32_t)i + 1);
        const uint8_t *bytes = tvb_get_ptr(at.tvb, place.offset, size);
        bool is_erased = hydro_is_filled(bytes + TIME_BYTES, (size_t)size - TIME_BYTES, UINT8_MAX);

        if (is_erased)
            hydro_expert(frame->pinfo, item, &ei_erased);
        joyo_dissect_items(frame, hydro_under(place, item, ett_record), layout, is_erased);
    }
}

void joyo_register_units(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_record, {"Record", "joyo.record", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_misfit, {"joyo.misfit", PI_PROTOCOL, PI_ERROR, "Data fits no layout", EXPFILL}},
        {&ei_direction, {"joyo.wrong_direction", PI_PROTOCOL, PI_WARN, "Function of the other direction", EXPFILL}},
        {&ei_erased,
         {"joyo.record.erased", PI_PROTOCOL, PI_WARN,
          "The record's values are all FF, as in erased memory: expected measured values (6.7.2.3)", EXPFILL}},
        {&ei_count, {"joyo.record.count", PI_PROTOCOL, PI_WARN, "Wrong count of records", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_record = hydro_register_subtree();
    joyo_register_layouts(ids);
}
