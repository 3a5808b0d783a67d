/* What the centre sets (7.2), and reads back (7.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/settings.h"

#include "plugins/sl427/numbers.h"
#include "plugins/sl427/values.h"
#include "tables/sl427_kinds.h"
#include "tables/sl427_modes.h"

#define KIND_BITS 16
#define COMMON_KINDS 12 /* D0 to D11 are the type codes from 1 on */
#define FEWEST_INTERVALS 14
#define MOST_INTERVALS 15

/* D12 to D15 of tables 23 and 24. */
static const hydro_row_t *const last_polled[] = {SL427_MEMORY, SL427_STORAGE, SL427_PRESSURES, SL427_SPARE};
static const hydro_row_t *const last_reported[] = {SL427_STATE, SL427_PRESSURES, SL427_PICTURES, SL427_SPARE};

static int hf_mode;
static int hf_upper;
static int hf_lower;
static int hf_preamble;
static int hf_kinds;
static int hf_polled;
static int hf_reported;

void sl427_mode(sl427_cursor_t *cursor)
{
    sl427_take_code(cursor, hf_mode, &sl427_modes);
}

void sl427_level_limits(sl427_cursor_t *cursor)
{
    for (unsigned gauge = 1; sl427_has_item(cursor, gauge); gauge++) {
        sl427_set_channel(cursor, gauge);
        sl427_take_setting(cursor, SL427_LEVEL_BASE);
        sl427_take_setting(cursor, SL427_LEVEL_LOWER);
        sl427_take_setting(cursor, SL427_LEVEL_UPPER);
    }
}

static void take_limit(sl427_cursor_t *cursor, int hf, const hydro_row_t *quantity)
{
    cursor->hf_limit = hf;
    sl427_take_value(cursor, quantity);
}

void sl427_pressure_limits(sl427_cursor_t *cursor)
{
    for (unsigned gauge = 1; sl427_has_item(cursor, gauge); gauge++) {
        sl427_set_channel(cursor, gauge);
        take_limit(cursor, hf_upper, SL427_WATER_PRESSURE);
        take_limit(cursor, hf_lower, SL427_WATER_PRESSURE);
    }
}

void sl427_flow_limits(sl427_cursor_t *cursor)
{
    for (unsigned meter = 1; sl427_has_item(cursor, meter); meter++) {
        sl427_set_channel(cursor, meter);
        take_limit(cursor, hf_upper, SL427_FLOW);
    }
}

void sl427_upper_quality(sl427_cursor_t *cursor)
{
    cursor->hf_limit = hf_upper;
    sl427_quality_values(cursor);
}

void sl427_lower_quality(sl427_cursor_t *cursor)
{
    cursor->hf_limit = hf_lower;
    sl427_quality_values(cursor);
}

void sl427_initial_volumes(sl427_cursor_t *cursor)
{
    for (unsigned meter = 1; sl427_has_item(cursor, meter); meter++) {
        sl427_set_channel(cursor, meter);
        sl427_take_setting(cursor, SL427_INITIAL_VOLUME);
    }
}

void sl427_preamble(sl427_cursor_t *cursor)
{
    uint32_t seconds = sl427_take_uint(cursor, 1, hf_preamble, NULL);

    sl427_detail(cursor, "%u s", seconds);
}

static const hydro_row_t *kind_of_bit(const sl427_cursor_t *cursor, unsigned bit, const hydro_row_t *const *last)
{
    sl427_cursor_t typed = *cursor;

    typed.type = bit + 1;
    return bit < COMMON_KINDS ? sl427_kind_of_type(&typed) : last[bit - COMMON_KINDS];
}

static uint32_t take_kinds(sl427_cursor_t *cursor, int hf, const hydro_row_t *const *last)
{
    hydro_place_t at = {cursor->tree, cursor->tvb, cursor->offset, 2};
    uint32_t bitmap = sl427_take_uint(cursor, 2, hf_kinds, NULL);

    for (unsigned bit = 0; bit < KIND_BITS; bit++) {
        if (bitmap >> bit & 1) {
            const hydro_row_t *kind = kind_of_bit(cursor, bit, last);

            if (cursor->trial)
                hydro_trial_other(cursor->trial, kind->code);
            hydro_add_uint(at, hf, kind->code);
            sl427_detail(cursor, "%s", kind->name);
        }
    }
    return bitmap;
}

void sl427_polled_kinds(sl427_cursor_t *cursor)
{
    take_kinds(cursor, hf_polled, last_polled);
}

/* 7.2.23 gives 30 bytes, but lists fifteen intervals. */
void sl427_reported_kinds(sl427_cursor_t *cursor)
{
    uint32_t reported = take_kinds(cursor, hf_reported, last_reported);

    for (unsigned bit = 0; bit < FEWEST_INTERVALS || (bit < MOST_INTERVALS && sl427_left(cursor) > 0); bit++) {
        cursor->channel = kind_of_bit(cursor, bit, last_reported)->name;

        int64_t minutes = sl427_take_setting(cursor, SL427_REPORT_INTERVAL);

        if (cursor->frame && reported >> bit & 1)
            hydro_frame_interval(cursor->frame, cursor->channel, minutes * HYDRO_MINUTE);
    }
}

void sl427_register_settings(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_mode, {"Work mode", "sl427.mode", FT_UINT8, BASE_DEC, VALS(sl427_modes_vals), 0, NULL, HFILL}},
        {&hf_upper, {"Upper limit", "sl427.limit.upper", FT_DOUBLE, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_lower, {"Lower limit", "sl427.limit.lower", FT_DOUBLE, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_preamble,
         {"Relay preamble", "sl427.relay.preamble", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &hydro_units_seconds, 0,
          NULL, HFILL}},
        {&hf_kinds, {"Bitmap of kinds", "sl427.kinds", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_polled, {"Polled kind", "sl427.kinds.polled", FT_UINT8, BASE_DEC, VALS(sl427_kinds_vals), 0, NULL, HFILL}},
        {&hf_reported,
         {"Reported kind", "sl427.kinds.reported", FT_UINT8, BASE_DEC, VALS(sl427_kinds_vals), 0, NULL, HFILL}},
    };

    hydro_register_fields(ids, fields);
}
