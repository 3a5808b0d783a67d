/* The items of the data units of chapter 6, and their order.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/joyo/layouts.h"

#include "tables/joyo_alarms.h"
#include "tables/joyo_inputs.h"
#include "tables/joyo_quantities.h"
#include "tables/joyo_settings.h"

#define CLOCK_BYTES 5
#define MAINS_OFF 0x08
#define UNUSED_INPUTS 0xF0
/* What a double keeps beside ten whole digits. */
#define MAX_DECIMALS 5

typedef struct {
    hydro_frame_t *frame;
    hydro_place_t at;
    hydro_time_t observed;
} record_t;

typedef struct joyo_item item_t;

struct joyo_item {
    int bytes; /* 0 ends a layout */
    void (*dissect)(record_t *record, const item_t *item);
    const hydro_row_t *row;
    const char *channel;
};

static int hf_time;
static int hf_clock;
static int hf_inputs;
static int hf_alarm;
static int hf_total_whole;
static int hf_total_fraction;
static int hf_maker;
static int hf_device;
static int hf_version;

static int ett_item;

static expert_field ei_fraction;
static expert_field ei_erased;
static expert_field ei_alarm;
static expert_field ei_inputs;
static expert_field ei_count;

static uint32_t whole_number(hydro_place_t at)
{
    return at.length == 1   ? tvb_get_uint8(at.tvb, at.offset)
           : at.length == 2 ? tvb_get_letohs(at.tvb, at.offset)
                            : tvb_get_letohl(at.tvb, at.offset);
}

/* `number` is NULL for a float that is none. */
static proto_item *report(record_t *record, const item_t *item, const hydro_decimal_t *number, const char *remark)
{
    hydro_reading_t reading = {
        .station = record->frame->station,
        .observed = record->observed,
        .channel = item->channel,
        .value = number ? number->text : NULL,
        .remark = remark,
    };

    if (number)
        reading.item = hydro_add_number(record->at, *item->row->hf, number, "");
    else
        hydro_add_bad_reading(record->frame, record->at, item->row->label, "a finite number (6.7)", &reading);
    hydro_frame_reading(record->frame, item->row, &reading);
    return reading.item;
}

static void quantity(record_t *record, const item_t *item)
{
    uint32_t bits = whole_number(record->at);
    hydro_decimal_t number;
    bool valid = true;

    if (item->row == JOYO_FLOW)
        valid = hydro_decimal_from_float(bits, &number);
    else if (item->row == JOYO_TEMPERATURE)
        hydro_decimal_from_int((int16_t)bits, &number);
    else
        hydro_decimal_from_uint(bits, 0, &number);

    bool is_erased = item->row != JOYO_FLOW && bits == UINT32_MAX;

    report(record, item, valid ? &number : NULL,
           is_erased ? hydro_remark(record->frame, record->at.tree, &ei_erased,
                                    "%s is all FF, as erased memory reads (6.7)", hydro_row_name(item->row))
                     : NULL);
}

static void add_improper(uint32_t whole, const hydro_decimal_t *fraction, hydro_decimal_t *sum)
{
    const char *point = strchr(fraction->text, '.');
    char format[] = "%.0f";

    format[2] = (char)('0' + (point ? MIN(strlen(point + 1), MAX_DECIMALS) : 0));
    g_ascii_formatd(sum->text, sizeof sum->text, format, whole + hydro_decimal_value(fraction));
}

/* A whole part, and a fraction as a float. They are joined as text, so that no digit is lost. */
static void total(record_t *record, const item_t *item)
{
    hydro_place_t at = record->at;
    uint32_t whole = tvb_get_letohl(at.tvb, at.offset);
    hydro_decimal_t fraction;
    hydro_decimal_t sum;
    bool valid = hydro_decimal_from_float(tvb_get_letohl(at.tvb, at.offset + 4), &fraction);
    bool proper = valid && fraction.text[0] == '0';

    if (proper)
        g_snprintf(sum.text, sizeof sum.text, "%u%.50s", whole, fraction.text + 1);
    else if (valid)
        add_improper(whole, &fraction, &sum);

    const char *remark =
        valid && !proper
            ? hydro_remark(record->frame, at.tree, &ei_fraction,
                           "The fraction of the total is %s: expected 0 to under 1 (table 43)", fraction.text)
            : NULL;
    proto_tree *parts = proto_item_add_subtree(report(record, item, valid ? &sum : NULL, remark), ett_item);

    proto_tree_add_item(parts, hf_total_whole, at.tvb, at.offset, 4, ENC_LITTLE_ENDIAN);
    proto_tree_add_item(parts, hf_total_fraction, at.tvb, at.offset + 4, 4, ENC_LITTLE_ENDIAN);
}

static void setting(record_t *record, const item_t *item)
{
    const hydro_row_t *row = item->row;
    uint32_t value = whole_number(record->at);
    proto_item *added = hydro_add_uint(record->at, *row->hf, value);

    if (row == JOYO_COUNT && value == 0)
        hydro_expert(record->frame->pinfo, added, &ei_count);
    if (row == JOYO_REPORT_INTERVAL)
        hydro_frame_interval(record->frame, JOYO_REPORTS, value * HYDRO_MINUTE);
    hydro_frame_detail(record->frame, "%s=%u%s%s", row->symbol, value, *row->unit ? " " : "", row->unit);
}

static void unix_time(record_t *record, const item_t *item _U_)
{
    record->observed = whole_number(record->at);
    hydro_add_station_time(record->frame, record->at, hf_time, record->observed);
}

/* Minute, hour, day, month, year. */
static void calendar(record_t *record, const item_t *item _U_)
{
    uint8_t bcd[CLOCK_BYTES];

    hydro_reverse(tvb_get_ptr(record->at.tvb, record->at.offset, CLOCK_BYTES), CLOCK_BYTES, bcd);

    hydro_time_t time = hydro_add_clock(record->frame, record->at, hf_clock, bcd, CLOCK_BYTES, "table 21");

    if (record->frame->direction == HYDRO_UP)
        record->frame->health.clock = time;
    if (time != HYDRO_NO_TIME)
        hydro_frame_detail(record->frame, "%s", hydro_time_to_text(time, hydro_zone).text);
}

static void inputs(record_t *record, const item_t *item _U_)
{
    uint32_t bits = whole_number(record->at);
    proto_item *added = hydro_add_uint(record->at, hf_inputs, bits);

    hydro_add_bits(hydro_under(record->at, added, ett_item), &joyo_inputs, bits);
    if (bits & UNUSED_INPUTS)
        hydro_expert_format(record->frame->pinfo, added, &ei_inputs,
                            "The switch inputs are %02X: expected only D0 to D3 (table 43)%s", bits,
                            bits & MAINS_OFF << 1 ? _(". D4 may be meant for mains off") : "");
    hydro_frame_alarm(record->frame, bits & MAINS_OFF ? "Mains off" : NULL, "交流电停电");
}

static void alarm_state(record_t *record, const item_t *item _U_)
{
    uint32_t code = whole_number(record->at);
    const hydro_row_t *row = hydro_table_find(&joyo_alarms, code);
    proto_item *added = hydro_add_uint(record->at, hf_alarm, code);

    hydro_frame_alarm(record->frame, row && code != 0 ? row->name : NULL, row ? row->name_zh : NULL);
    if (!row)
        hydro_expert_format(record->frame->pinfo, added, &ei_alarm,
                            "The alarm state is %02X: expected 00, 01 or 02 (table 44)", code);
    else if (code != 0)
        hydro_frame_detail(record->frame, "%s", row->name);
}

static void text(record_t *record, const item_t *item)
{
    const char *value = hydro_get_text(record->frame, record->at);

    hydro_add_string(record->at, item->bytes == 4 ? hf_maker : hf_version, value);
    hydro_frame_quote(record->frame, value);
}

static void device(record_t *record, const item_t *item _U_)
{
    uint8_t bcd[4];

    hydro_reverse(tvb_get_ptr(record->at.tvb, record->at.offset, sizeof bcd), sizeof bcd, bcd);
    if (hydro_is_bcd(bcd, sizeof bcd))
        hydro_add_string(record->at, hf_device, hydro_hex_digits(record->frame, bcd, sizeof bcd));
    else
        hydro_add_bad_value(record->frame, record->at, "Device number", "BCD digits, 0 to 9 (table 32)");
}

/* An item of a record whose values are all FF, as erased flash memory reads. */
static void erased(record_t *record, const item_t *item)
{
    hydro_reading_t reading = {
        .station = record->frame->station, .observed = record->observed, .channel = item->channel, .flag = "missing"};

    if (item->row) {
        hydro_add_missing(record->at, item->row->symbol, item->row->label);
        hydro_frame_reading(record->frame, item->row, &reading);
    } else if (item->dissect == unix_time && whole_number(record->at) != UINT32_MAX) {
        unix_time(record, item);
    } else {
        hydro_add_undecoded(record->at);
    }
}

/* clang-format off */
#define END {0, NULL, NULL, NULL}
#define ITEM(bytes, dissect, row) {bytes, dissect, row, NULL}

static const item_t no_data[] = {END};
static const item_t meter_base[] = {ITEM(4, setting, JOYO_FORWARD_PULSES), ITEM(4, setting, JOYO_REVERSE_PULSES), END};
static const item_t intervals[] = {ITEM(2, setting, JOYO_SAMPLING_INTERVAL), ITEM(2, setting, JOYO_REPORT_INTERVAL), END};
static const item_t limits[] = {ITEM(2, setting, JOYO_PRESSURE_UPPER), ITEM(2, setting, JOYO_PRESSURE_LOWER), END};
static const item_t clock_time[] = {ITEM(CLOCK_BYTES, calendar, NULL), END};
static const item_t version[] = {ITEM(4, text, NULL), ITEM(4, device, NULL), ITEM(12, text, NULL), END};
static const item_t period[] = {ITEM(4, unix_time, NULL), ITEM(1, setting, JOYO_COUNT), END};

static const item_t terminal_record[] = { /* table 43 */
    ITEM(4, unix_time, NULL),
    ITEM(4, quantity, JOYO_FLOW),
    ITEM(8, total, JOYO_TOTAL_FLOW),
    {2, quantity, JOYO_ANALOGUE, "1"},
    {2, quantity, JOYO_ANALOGUE, "2"},
    {2, quantity, JOYO_ANALOGUE, "3"},
    {2, quantity, JOYO_ANALOGUE, "4"},
    ITEM(1, inputs, NULL),
    ITEM(2, quantity, JOYO_BATTERY),
    ITEM(1, quantity, JOYO_SIGNAL),
    ITEM(2, quantity, JOYO_TEMPERATURE),
    ITEM(2, quantity, JOYO_HUMIDITY),
    END,
};

static const item_t meter_record[] = { /* table 44 */
    ITEM(4, unix_time, NULL),
    ITEM(4, quantity, JOYO_FORWARD),
    ITEM(4, quantity, JOYO_REVERSE),
    ITEM(1, alarm_state, NULL),
    ITEM(2, quantity, JOYO_PRESSURE),
    ITEM(2, quantity, JOYO_BATTERY),
    ITEM(1, quantity, JOYO_SIGNAL),
    END,
};

static const joyo_layouts_t units[] = {
    /*        up               down */
    {0x0001, {no_data,         no_data},    JOYO_NO_RECORDS},
    {0x0002, {no_data,         no_data},    JOYO_NO_RECORDS},
    {0x0201, {no_data,         NULL},       JOYO_NO_RECORDS},
    {0x0203, {no_data,         NULL},       JOYO_NO_RECORDS},
    {0x0308, {NULL,            meter_base}, JOYO_NO_RECORDS},
    {0x0309, {NULL,            intervals},  JOYO_NO_RECORDS},
    {0x030A, {NULL,            limits},     JOYO_NO_RECORDS},
    {0x0401, {NULL,            clock_time}, JOYO_NO_RECORDS},
    {0x0A09, {intervals,       no_data},    JOYO_NO_RECORDS},
    {0x0A0A, {limits,          no_data},    JOYO_NO_RECORDS},
    {0x0B01, {version,         no_data},    JOYO_NO_RECORDS},
    {0x0B02, {clock_time,      no_data},    JOYO_NO_RECORDS},
    {0x0B05, {terminal_record, no_data},    JOYO_LIVE},
    {0x0B06, {meter_record,    no_data},    JOYO_LIVE},
    {0x0C03, {terminal_record, period},     JOYO_STORED},
    {0x0C04, {meter_record,    period},     JOYO_STORED},
    {0x0D03, {terminal_record, NULL},       JOYO_REPORTED},
    {0x0D04, {meter_record,    NULL},       JOYO_REPORTED},
};
/* clang-format on */

const joyo_layouts_t *joyo_layouts_of(const hydro_row_t *row)
{
    const joyo_layouts_t *unit = units;

    for (; unit->code != row->code; unit++)
        DISSECTOR_ASSERT(unit + 1 < units + G_N_ELEMENTS(units));
    return unit;
}

int joyo_size_of(const item_t *layout)
{
    int size = 0;

    for (; layout->bytes > 0; layout++)
        size += layout->bytes;
    return size;
}

void joyo_dissect_items(hydro_frame_t *frame, hydro_place_t at, const item_t *layout, bool is_erased)
{
    record_t record = {frame, at, HYDRO_NO_TIME};

    for (const item_t *item = layout; item->bytes > 0; record.at.offset += item++->bytes) {
        record.at.length = item->bytes;
        (is_erased ? erased : item->dissect)(&record, item);
    }
}

void joyo_register_layouts(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_time, {"Time", "joyo.time", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
        {&hf_clock, {"Clock", "joyo.clock", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
        {&hf_inputs, {"Switch inputs", "joyo.inputs", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_alarm, {"Alarm state", "joyo.alarm", FT_UINT8, BASE_DEC, VALS(joyo_alarms_vals), 0, NULL, HFILL}},
        {&hf_total_whole, {"Whole part", "joyo.total_flow.whole", FT_UINT32, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_total_fraction, {"Fraction", "joyo.total_flow.fraction", FT_FLOAT, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_maker, {"Maker", "joyo.maker", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_device, {"Device number", "joyo.device", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_version, {"Software version", "joyo.version", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_fraction, {"joyo.total_flow.improper", PI_PROTOCOL, PI_WARN, "Fraction out of range", EXPFILL}},
        {&ei_erased, {"joyo.value.erased", PI_PROTOCOL, PI_NOTE, "Value is all FF", EXPFILL}},
        {&ei_alarm, {"joyo.alarm.unknown", PI_PROTOCOL, PI_WARN, "Undefined alarm state", EXPFILL}},
        {&ei_inputs, {"joyo.inputs.unused", PI_PROTOCOL, PI_WARN, "Unused switch inputs set", EXPFILL}},
        {&ei_count,
         {"joyo.count.zero", PI_PROTOCOL, PI_WARN, "No record is asked for: expected 1 to 255 (6.8.1.3)", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&joyo_quantities, ids->proto);
    hydro_table_register(&joyo_settings, ids->proto);
    hydro_table_register(&joyo_inputs, ids->proto);
    ett_item = hydro_register_subtree();
}
