/* Measured values (7.3.22), and the reports that carry them (7.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/values.h"

#include "plugins/sl427/flows.h"
#include "plugins/sl427/numbers.h"
#include "plugins/sl427/status.h"
#include "tables/sl427_kinds.h"
#include "tables/sl427_motor.h"
#include "tables/sl427_quality.h"
#include "tables/sl427_quality2012.h"
#include "tables/sl427_quality2016.h"

#define LIVE_VALUES 0xB0
#define WORD_BYTES 2
#define BITMAP_BYTES 5

#define RAIN_STATISTICS_BYTES 4

/* What one meter of a kind sends: a quantity, or else what its layout takes. */
typedef struct {
    const hydro_row_t *kind;
    const hydro_row_t *quantity;
    sl427_layout_t *layout;
    bool several; /* a frame may have more meters than one */
} item_t;

static const value_string period_vals[] = {
    {0, "Five minutes (时段降雨量)"},
    {1, "Hours (小时降雨量)"},
    {2, "Days (日降雨量)"},
    {3, "Test (测试数据)"},
    {0, NULL},
};

static int hf_quality_bitmap;
static int hf_composite;
static int hf_period_unit;
static int hf_period_count;

static expert_field ei_air;
static expert_field ei_spare;
static expert_field ei_composite;
static expert_field ei_no_data;
static expert_field ei_alarm_values;
static expert_field ei_no_period;

static void take_wind(sl427_cursor_t *cursor)
{
    sl427_take_value(cursor, SL427_WIND_SPEED);
    if (cursor->misfit)
        return;

    hydro_place_t at = {cursor->tree, cursor->tvb, cursor->offset - 1, 1};
    unsigned direction = cursor->bytes[at.offset] >> 4;

    sl427_add_value(cursor, at, SL427_WIND_DIRECTION,
                    direction == 0xA || direction == 0xF ? SL427_NO_VALUE : direction);
}

static void take_weather(sl427_cursor_t *cursor)
{
    sl427_take_value(cursor, SL427_AIR_PRESSURE);
    take_wind(cursor);
    sl427_take_value(cursor, SL427_AIR_TEMPERATURE);
}

static void take_soil(sl427_cursor_t *cursor)
{
    sl427_take_value(cursor, SL427_SOIL_MOISTURE);
    if (cursor->edition == SL427_2021)
        sl427_take_value(cursor, SL427_SOIL_DEPTH);
}

static const hydro_row_t *find_quality(sl427_edition_t edition, unsigned bit)
{
    const hydro_row_t *row = edition == SL427_2016 ? hydro_table_find(&sl427_quality2016, bit) : NULL;

    return row ? row : hydro_table_find(edition == SL427_2021 ? &sl427_quality : &sl427_quality2012, bit);
}

void sl427_quality_values(sl427_cursor_t *cursor)
{
    hydro_place_t at;
    const uint8_t *bitmap = sl427_take(cursor, BITMAP_BYTES, &at);

    if (bitmap && cursor->tree)
        proto_tree_add_item(at.tree, hf_quality_bitmap, at.tvb, at.offset, at.length, ENC_LITTLE_ENDIAN);
    for (unsigned bit = 0; bitmap && bit < 8 * BITMAP_BYTES; bit++) {
        if (!(bitmap[bit / 8] >> bit % 8 & 1))
            continue;

        const hydro_row_t *row = find_quality(cursor->edition, bit);

        if (row) {
            sl427_take_value(cursor, row);
        } else if (sl427_take(cursor, 4, &at)) {
            if (cursor->edition != SL427_2021) /* 7.2.9 leaves the spare bits to the maker */
                sl427_strain(cursor, HYDRO_POOR_FIT);
            sl427_expert(cursor, cursor->frame ? hydro_add_undecoded(at) : NULL, &ei_spare,
                         "Water quality bit D%u is spare; only the maker knows its meaning and decimals (table 18)",
                         bit);
        }
    }
}

/* Table 54 */
static void take_rain_statistics(sl427_cursor_t *cursor)
{
    static const char *const units[] = {"min", "h", "d"};
    hydro_place_t at = {cursor->tree, cursor->tvb, cursor->offset, 1};
    uint32_t period = sl427_take_uint(cursor, 1, hf_period_unit, NULL);
    unsigned unit = period >> 6;
    bool is_test = unit == G_N_ELEMENTS(units);

    proto_item *item = hydro_add_uint(at, hf_period_count, period);

    if (!is_test && (period & 0x3F) == 0)
        sl427_expert(cursor, item, &ei_no_period,
                     "The period of the rain has no length: expected 1 to 63 steps (7.5.6 c)");
    if (cursor->frame)
        cursor->statistic = is_test ? "test"
                                    : wmem_strdup_printf(cursor->frame->pinfo->pool, "%u%s",
                                                         (period & 0x3F) * (unit == 0 ? 5 : 1), units[unit]);
    sl427_take_value(cursor, is_test ? SL427_RAINFALL : SL427_PERIOD_RAINFALL);
}

static sl427_layout_t take_composite;

static const item_t items[] = {
    {SL427_RAIN, .quantity = SL427_RAINFALL},
    {SL427_LEVELS, .quantity = SL427_WATER_LEVEL, .several = true},
    {SL427_FLOWS, .layout = sl427_take_flow, .several = true},
    {SL427_VELOCITIES, .quantity = SL427_VELOCITY, .several = true},
    {SL427_GATES, .quantity = SL427_GATE_POSITION, .several = true},
    {SL427_POWERS, .quantity = SL427_POWER, .several = true},
    {SL427_WEATHER, .layout = take_weather},
    {SL427_ENERGIES, .quantity = SL427_ENERGY, .several = true},
    {SL427_TEMPERATURES, .quantity = SL427_WATER_TEMPERATURE, .several = true},
    {SL427_QUALITY, .layout = sl427_quality_values},
    {SL427_SOILS, .layout = take_soil, .several = true},
    {SL427_EVAPORATIONS, .quantity = SL427_EVAPORATION, .several = true},
    {SL427_STATE, .quantity = SL427_VOLTAGE},
    {SL427_COMPOSITE, .layout = take_composite},
    {SL427_PRESSURES, .quantity = SL427_WATER_PRESSURE, .several = true},
    {SL427_BAROMETERS, .quantity = SL427_AIR_PRESSURE, .several = true},
    {SL427_WINDS, .layout = take_wind, .several = true},
    {SL427_RAIN_STATISTICS, .layout = take_rain_statistics},
};

static const item_t *find_item(const hydro_row_t *kind)
{
    static const item_t none = {0};

    for (size_t i = 0; i < G_N_ELEMENTS(items); i++)
        if (items[i].kind == kind)
            return &items[i];
    return &none;
}

/* Table 21 has one kind for the temperatures of water and air, and only the air's has a sign. */
static void take_stored_temperature(sl427_cursor_t *cursor)
{
    const uint8_t *bytes = cursor->bytes + cursor->offset;
    bool is_negative = sl427_left(cursor) >= 2 && bytes[1] >> 4 == 0xF && bytes[1] != 0xFF;
    const char *remark = cursor->remark;

    if (is_negative && !remark)
        cursor->remark =
            sl427_expert(cursor, cursor->tree, &ei_air,
                         "A temperature has a sign, and is read as the air's: expected none for water (table 41)");
    sl427_take_value(cursor, is_negative ? SL427_AIR_TEMPERATURE : SL427_WATER_TEMPERATURE);
    cursor->remark = remark;
}

void sl427_take_item(sl427_cursor_t *cursor, const hydro_row_t *kind)
{
    const item_t *item = find_item(kind);

    if (kind == SL427_TEMPERATURES && cursor->type == SL427_WEATHER->code) /* by the selector of table 21 */
        sl427_take_value(cursor, SL427_AIR_TEMPERATURE);
    else if (kind == SL427_TEMPERATURES && cursor->in_series)
        take_stored_temperature(cursor);
    else if (kind == SL427_RAIN && cursor->in_series) /* 7.3.23 b */
        sl427_take_value(cursor, SL427_PERIOD_RAINFALL);
    else if (item->quantity)
        sl427_take_value(cursor, item->quantity);
    else if (item->layout)
        item->layout(cursor);
    else
        cursor->misfit = true;
}

/* Table 45, from D7 down. */
static void take_composite(sl427_cursor_t *cursor)
{
    static const hydro_row_t *const kinds[] = {SL427_RAIN,    SL427_LEVELS, SL427_FLOWS, SL427_GATES,
                                               SL427_WEATHER, SL427_POWERS, SL427_SOILS, SL427_QUALITY};
    uint32_t bitmap = sl427_take_uint(cursor, 1, hf_composite, NULL);
    const char *remark = cursor->remark;

    for (unsigned i = 0; i < G_N_ELEMENTS(kinds); i++) {
        const hydro_row_t *kind = kinds[i];

        if (!(bitmap & 0x80U >> i))
            continue;
        if (kind == SL427_WEATHER && cursor->edition != SL427_2021) {
            kind = SL427_WINDS;
            cursor->remark =
                sl427_expert(cursor, cursor->tree, &ei_composite,
                             "SZY206 has no weather item: D3 is read as the wind, but may be the air pressure");
        }
        cursor->channel = find_item(kind)->several ? "1" : NULL;
        sl427_take_item(cursor, kind);
        cursor->remark = remark;
    }
}

const hydro_row_t *sl427_kind_of_type(const sl427_cursor_t *cursor)
{
    const hydro_row_t *kind = hydro_table_find(&sl427_kinds, cursor->type);

    if (cursor->edition != SL427_2021 && (kind == SL427_WEATHER || kind == SL427_ENERGIES))
        return kind == SL427_WEATHER ? SL427_BAROMETERS : SL427_WINDS;
    if (kind == SL427_COMPOSITE && cursor->direction == HYDRO_UP && cursor->function->code != LIVE_VALUES)
        return SL427_RAIN_STATISTICS;
    return kind;
}

/* All up to the last `after` bytes. */
static void take_meters(sl427_cursor_t *cursor, int after)
{
    const hydro_row_t *kind = sl427_kind_of_type(cursor);
    bool several = find_item(kind)->several;

    cursor->end -= after;
    if (kind == SL427_RAIN_STATISTICS && cursor->edition != SL427_2021 && sl427_left(cursor) > RAIN_STATISTICS_BYTES) {
        kind = SL427_COMPOSITE;
        sl427_strain(cursor, HYDRO_RARE_FIT);
        cursor->remark = sl427_expert(cursor, cursor->tree, &ei_composite,
                                      "The report is too long for rain statistics: read as a composite (table 6)");
    }
    for (unsigned meter = 1; sl427_has_item(cursor, meter) && (several || meter == 1); meter++) {
        if (several)
            sl427_set_channel(cursor, meter);
        sl427_take_item(cursor, kind);
    }
    cursor->channel = NULL;
    cursor->misfit = cursor->misfit || sl427_left(cursor) != 0;
    cursor->end += after;
}

void sl427_live_query(sl427_cursor_t *cursor)
{
    const hydro_row_t *kind = sl427_kind_of_type(cursor);

    sl427_detail(cursor, "%s", kind->name);
    if (kind == SL427_COMPOSITE && sl427_left(cursor) > 0) /* 7.3.22 m can be read so */
        sl427_take_uint(cursor, 1, hf_composite, NULL);
}

void sl427_live_values(sl427_cursor_t *cursor)
{
    const hydro_row_t *kind = sl427_kind_of_type(cursor);
    bool words_alone = sl427_left(cursor) == 2 * WORD_BYTES && (kind == SL427_NO_KIND || kind == SL427_STATE);

    if (cursor->function->code == LIVE_VALUES && sl427_left(cursor) == 0) {
        sl427_expert(cursor, cursor->tree, &ei_no_data, "The station has no valid data for the query (6.2.1 c)");
        return;
    }
    if (!words_alone)
        take_meters(cursor, 2 * WORD_BYTES);
    sl427_both_words(cursor);
}

/* 7.5.2 b */
void sl427_alarm_report(sl427_cursor_t *cursor)
{
    const hydro_row_t *kind = sl427_kind_of_type(cursor);
    bool has_values = kind == SL427_LEVELS || kind == SL427_PRESSURES || kind == SL427_FLOWS || kind == SL427_QUALITY;

    sl427_alarm_word(cursor);
    if (has_values != (sl427_left(cursor) > WORD_BYTES)) {
        sl427_strain(cursor, HYDRO_RARE_FIT);
        sl427_expert(cursor, cursor->tree, &ei_alarm_values,
                     "Expected %s between the two words in an alarm of type %u (7.5.2 b)",
                     has_values ? _("a value") : _("nothing"), cursor->type);
    }
    if (sl427_left(cursor) > WORD_BYTES)
        take_meters(cursor, WORD_BYTES);
    sl427_status_word(cursor);
}

void sl427_voltage_report(sl427_cursor_t *cursor)
{
    sl427_take_value(cursor, SL427_VOLTAGE);
}

void sl427_motor_values(sl427_cursor_t *cursor)
{
    for (size_t i = 0; i < sl427_motor.count; i++) {
        hydro_place_t at;
        const uint8_t *bytes = sl427_take(cursor, 2, &at);

        if (bytes)
            sl427_add_value(cursor, at, &sl427_motor.rows[i],
                            hydro_is_filled(bytes, 2, 0xAA) || hydro_is_filled(bytes, 2, 0xFF)
                                ? SL427_NO_VALUE
                                : (uint32_t)(bytes[0] | bytes[1] << 8));
    }
}

void sl427_register_values(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_quality_bitmap,
         {"Water quality bitmap", "sl427.quality_bitmap", FT_UINT40, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_composite, {"Composite bitmap", "sl427.composite_bitmap", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_period_unit,
         {"Step of the period", "sl427.rain_period.step", FT_UINT8, BASE_DEC, VALS(period_vals), 0xC0, NULL, HFILL}},
        {&hf_period_count, {"Steps", "sl427.rain_period.count", FT_UINT8, BASE_DEC, NULL, 0x3F, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_air, {"sl427.temperature.signed", PI_ASSUMPTION, PI_NOTE, "Stored temperature with a sign", EXPFILL}},
        {&ei_spare, {"sl427.quality.spare", PI_UNDECODED, PI_NOTE, "Maker's water quality value", EXPFILL}},
        {&ei_composite, {"sl427.composite.assumed", PI_ASSUMPTION, PI_NOTE, "Composite of SZY206", EXPFILL}},
        {&ei_alarm_values, {"sl427.alarm.unusual", PI_PROTOCOL, PI_NOTE, "Unusual alarm report", EXPFILL}},
        {&ei_no_period, {"sl427.rain_period.zero", PI_PROTOCOL, PI_WARN, "Period without a length", EXPFILL}},
        {&ei_no_data, {"sl427.refused", PI_RESPONSE_CODE, PI_WARN, "No data", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&sl427_motor, ids->proto);
    hydro_table_register(&sl427_quality, ids->proto);
    hydro_table_register(&sl427_quality2012, ids->proto);
}
