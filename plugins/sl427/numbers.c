/* The numbers of the quantity tables: BCD, low byte first, with a sign or a unit in the top half byte.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/numbers.h"

#include "tables/sl427_quality.h"

#define MAX_BYTES 5
#define NEGATIVE 0xF
#define SIGN_BIT 0x8
#define LAST_WIND_DIRECTION 8

enum {
    PER_SECOND,
    PER_HOUR,
    EITHER
};

enum {
    TENS_UNKNOWN,
    TENS_LOW,
    TENS_HIGH
};

typedef struct {
    hydro_place_t at;
    const hydro_row_t *row;
    hydro_decimal_t number;
    const char *unit;
    const char *expected;  /* why it is no number */
    expert_field *remark;  /* on a number that is shown all the same */
    const char *departure; /* the remark's words */
    const char *doubt;     /* the message of an item that makes it suspect */
    int flow_unit;
} value_t;

static const value_string flow_unit_vals[] = {
    {PER_SECOND, "m³/s"}, {PER_HOUR, "m³/h"}, {EITHER, "m³/s or m³/h"}, {0, NULL}};

static int szy_flow_unit = EITHER;
static int wind_digits = TENS_UNKNOWN;

static int hf_flow_unit;

static expert_field ei_fill;
static expert_field ei_range;
static expert_field ei_sign;
static expert_field ei_wind;

static void remark(value_t *value, expert_field *expert, const char *departure)
{
    value->remark = expert;
    value->departure = departure;
}

/* Table 35 has two bits of sign and two of unit. SZY206 has a sign alone, and lets the system choose the unit,
 * so where it may be SZY206 the unit is not known. */
static bool read_flow_sign(const sl427_cursor_t *cursor, unsigned top, value_t *value)
{
    if (cursor->edition == SL427_2012 || (cursor->editions & SL427_2016 && (top == 0 || top == NEGATIVE))) {
        value->flow_unit = szy_flow_unit;
        if (top != 0 && top != NEGATIVE) {
            remark(value, &ei_range, "has a sign other than 0 or F, which SZY206-2012 reads as negative");
            if (!cursor->in_series) /* where it may be a volume's first digit */
                sl427_strain(cursor, HYDRO_RARE_FIT);
        }
        return top != 0;
    }
    if (cursor->edition == SL427_2016)
        remark(value, &ei_range, "has sign and unit bits as in 2021, and is read so: expected 0 or F in SZY206");
    if ((top >> 2) % 3 != 0 || (top & 3) % 3 != 0)
        value->expected = _("00 or 11 in its sign bits and in its unit bits");
    value->flow_unit = top & 3 ? PER_HOUR : PER_SECOND;
    return top >> 2;
}

/* Clears the top half byte of all but its digit, and tells whether the number is negative. */
static bool read_sign(const sl427_cursor_t *cursor, uint8_t *first, value_t *value)
{
    unsigned top = *first >> 4;
    bool is_digit = value->row->digits % 2 == 0;

    if (!is_digit)
        *first &= 0x0F;
    switch (value->row->layout) {
    case SL427_QUANTITIES_SIGNED:
        if (top != 0 && top != NEGATIVE)
            value->expected = _("0 or F as its sign");
        return top != 0;
    case SL427_QUANTITIES_SIGN_BIT:
        *first &= 0x7F;
        return top & SIGN_BIT;
    case SL427_QUANTITIES_FLOW:
        return read_flow_sign(cursor, top, value);
    case SL427_QUANTITIES_VOLUME:
        if (top == NEGATIVE) {
            *first &= 0x0F;
            remark(value, &ei_sign, "is marked negative with F: expected 0 to 7999999999");
        } else if (top & SIGN_BIT) {
            remark(value, &ei_range, "has its sign bit set, which is read as a digit: expected 0 to 7999999999");
        }
        return top == NEGATIVE;
    case SL427_QUANTITIES_WIND:
        return false;
    default:
        if (!is_digit && top != 0)
            remark(value, &ei_range, "has a half byte beyond its digits, which is left out: expected 0 there");
        return false;
    }
}

/* Table 40 alone has the tens in the low half of their byte, and a maker may well take that for a misprint. Of two
 * speeds in doubt, the lower is the likelier. */
static void order_wind_digits(const sl427_cursor_t *cursor, uint8_t *bcd, value_t *value)
{
    uint8_t usual = bcd[1];
    uint8_t printed = (uint8_t)(usual << 4 | usual >> 4);
    hydro_decimal_t other;

    if (cursor->edition != SL427_2021)
        return;
    bcd[1] = wind_digits == TENS_HIGH ? usual : wind_digits == TENS_LOW ? printed : MIN(usual, printed);
    if (wind_digits == TENS_UNKNOWN && usual != printed &&
        hydro_decimal_from_bcd((uint8_t[]){bcd[0], MAX(usual, printed), bcd[2]}, 3, value->row->decimals, false,
                               &other))
        value->doubt = sl427_expert(cursor, cursor->tree, &ei_wind,
                                    "With its tens in the %s half of their byte, the wind speed would be %s m/s. The "
                                    "preference sl427.wind_digits decides it (table 40)",
                                    usual > printed ? _("high") : _("low"), other.text);
}

static bool read_value(sl427_cursor_t *cursor, const hydro_row_t *row, value_t *value)
{
    size_t count = (row->digits + 1) / 2;
    uint8_t bcd[MAX_BYTES];

    *value = (value_t){.row = row, .unit = row->unit, .flow_unit = EITHER};

    const uint8_t *bytes = sl427_take(cursor, (int)count, &value->at);

    if (!bytes)
        return false;
    hydro_reverse(bytes, count, bcd);
    if (row->layout == SL427_QUANTITIES_WIND && (bcd[0] & 0x0F) > 9) /* a direction may come without a speed */
        bcd[0] = (bcd[0] & 0x0F) * 0x11;
    if (hydro_is_filled(bcd, count, 0xAA) || hydro_is_filled(bcd, count, 0xFF)) {
        if (bcd[0] == 0xFF)
            remark(value, &ei_fill, "is filled with FF: expected AA for a missing value");
        return true;
    }

    bool negative = read_sign(cursor, bcd, value);

    if (row->layout == SL427_QUANTITIES_WIND)
        order_wind_digits(cursor, bcd, value);
    if (!hydro_decimal_from_bcd(bcd, count, row->decimals, negative, &value->number))
        value->expected = _("BCD digits, 0 to 9");
    if (row->layout == SL427_QUANTITIES_FLOW)
        value->unit = flow_unit_vals[value->flow_unit].strptr;
    return true;
}

static bool is_number(const value_t *value)
{
    return value->number.text[0] != '\0' && !value->expected;
}

/* The editions' tables of water quality share their fields. */
static int field_of(const hydro_row_t *row)
{
    const hydro_row_t *owner =
        row->hf ? row : hydro_table_find_symbol(&sl427_quality, row->symbol, strlen(row->symbol));

    return *(owner->hf ? owner : SL427_WATER_TEMPERATURE)->hf;
}

static void try_value(sl427_cursor_t *cursor, const value_t *value, bool is_reading)
{
    const char *text = is_number(value) ? value->number.text : "";

    cursor->faults += value->expected != NULL;
    cursor->trial->oddities += value->expected || value->remark == &ei_range;
    if (is_reading)
        hydro_trial_value(cursor->trial, value->row->symbol, cursor->meter, text);
    else
        hydro_trial_other(cursor->trial, g_str_hash(value->row->symbol) + g_str_hash(text));
}

/* Gives the reading that the value would make. */
static hydro_reading_t add_value(const sl427_cursor_t *cursor, const value_t *value)
{
    hydro_frame_t *frame = cursor->frame;
    const hydro_row_t *row = value->row;
    hydro_reading_t reading = {.station = frame->station,
                               .observed = cursor->observed,
                               .channel = cursor->channel,
                               .statistic = cursor->statistic,
                               .unit = value->unit,
                               .is_supply = row == SL427_VOLTAGE};

    if (value->expected) {
        hydro_add_bad_reading(frame, value->at, row->label,
                              wmem_strdup_printf(frame->pinfo->pool, "%s (%s)", value->expected, row->clause),
                              &reading);
    } else if (!is_number(value)) {
        reading.item = hydro_add_missing(value->at, row->symbol, row->label);
        reading.flag = "missing";
    } else {
        reading.item = hydro_add_number(value->at, cursor->hf_limit ? cursor->hf_limit : field_of(row), &value->number,
                                        value->unit);
        reading.value = value->number.text;
        reading.remark = value->doubt ? value->doubt : cursor->remark;
        if (row->layout == SL427_QUANTITIES_FLOW)
            proto_item_set_hidden(hydro_add_uint(value->at, hf_flow_unit, (uint32_t)value->flow_unit));
    }
    if (reading.item != cursor->tree && cursor->hf_limit && is_number(value))
        proto_item_prepend_text(reading.item, "%s, ", row->label);
    if (reading.item != cursor->tree && cursor->channel)
        proto_item_prepend_text(reading.item, "[%s] ", cursor->channel);
    if (cursor->in_series)
        hydro_add_sample_time(value->at, reading.item, cursor->observed);
    if (value->remark && !value->expected) {
        const char *message = sl427_expert(cursor, reading.item, value->remark, "%s %s (%s)", hydro_row_name(row),
                                           _(value->departure), row->clause);

        reading.remark = value->remark == &ei_range ? message : reading.remark;
    }
    return reading;
}

static void summarise_setting(const sl427_cursor_t *cursor, const value_t *value)
{
    if (is_number(value))
        sl427_detail(cursor, "%s%s=%s%s%s", cursor->hf_limit ? "limit of " : "", value->row->symbol, value->number.text,
                     *value->unit ? " " : "", value->unit);
}

static void report(sl427_cursor_t *cursor, const value_t *value)
{
    if (cursor->trial) {
        try_value(cursor, value, !cursor->hf_limit);
        return;
    }

    hydro_reading_t reading = add_value(cursor, value);

    if (cursor->hf_limit)
        summarise_setting(cursor, value);
    else
        hydro_frame_reading(cursor->frame, value->row, &reading);
}

void sl427_take_value(sl427_cursor_t *cursor, const hydro_row_t *row)
{
    value_t value;

    if (read_value(cursor, row, &value))
        report(cursor, &value);
}

int64_t sl427_take_setting(sl427_cursor_t *cursor, const hydro_row_t *row)
{
    value_t value;

    if (!read_value(cursor, row, &value))
        return -1;
    if (cursor->trial)
        try_value(cursor, &value, false);
    else
        add_value(cursor, &value);
    if (row != SL427_REPORT_INTERVAL)
        summarise_setting(cursor, &value);
    return is_number(&value) ? g_ascii_strtoll(value.number.text, NULL, 10) : -1;
}

void sl427_add_value(sl427_cursor_t *cursor, hydro_place_t at, const hydro_row_t *row, uint32_t number)
{
    value_t value = {.at = at, .row = row, .unit = row->unit};

    if (row == SL427_WIND_DIRECTION && number > LAST_WIND_DIRECTION && number != SL427_NO_VALUE)
        value.expected = _("0 to 8");
    else if (number != SL427_NO_VALUE)
        hydro_decimal_from_uint(number, 0, &value.number);
    report(cursor, &value);
}

void sl427_set_channel(sl427_cursor_t *cursor, unsigned number)
{
    cursor->meter = number;
    if (cursor->frame && !cursor->in_series)
        cursor->channel = hydro_channel(cursor->frame, number);
}

void sl427_register_numbers(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t units[] = {
        {"unknown", "Not known", EITHER},
        {"second", "m³/s", PER_SECOND},
        {"hour", "m³/h", PER_HOUR},
        {NULL, NULL, 0},
    };
    static const enum_val_t orders[] = {
        {"unknown", "Not known", TENS_UNKNOWN},
        {"printed", "Tens in the low half, as printed", TENS_LOW},
        {"usual", "Tens in the high half", TENS_HIGH},
        {NULL, NULL, 0},
    };
    static hf_register_info fields[] = {
        {&hf_flow_unit,
         {"Unit of the flow", "sl427.flow.unit", FT_UINT8, BASE_DEC, VALS(flow_unit_vals), 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_fill, {"sl427.value.fill", PI_PROTOCOL, PI_NOTE, "Value filled with FF", EXPFILL}},
        {&ei_range, {"sl427.value.range", PI_PROTOCOL, PI_WARN, "Value exceeds its format", EXPFILL}},
        {&ei_wind, {"sl427.wind.digits", PI_ASSUMPTION, PI_WARN, "Order of the wind speed's digits unknown", EXPFILL}},
        {&ei_sign, {"sl427.value.sign", PI_PROTOCOL, PI_NOTE, "Negative volume", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&sl427_quantities, ids->proto);
    prefs_register_enum_preference(preferences, "szy_flow_unit", "Unit of flow in SZY206",
                                   "SZY206 has no unit bits. Water intakes mostly send m³/h, and rivers m³/s.",
                                   &szy_flow_unit, units, false);
    prefs_register_enum_preference(preferences, "wind_digits", "Middle byte of the wind speed",
                                   "Table 40 of SL/T 427 prints its two digits the other way round than any other.",
                                   &wind_digits, orders, false);
}
