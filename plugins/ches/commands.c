/* The parameters of commands (table 4), and their replies (7.6, 7.7).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/ches/commands.h"

#include "plugins/ches/floats.h"
#include "plugins/ches/values.h"
#include "tables/ches_frame_types.h"
#include "tables/ches_functions.h"
#include "tables/ches_modes.h"
#include "tables/ches_quantities.h"
#include "tables/ches_results.h"
#include "tables/ches_states.h"
#include "tables/ches_supply.h"
#include "tables/ches_types.h"

#define LEAP_YEAR 2000
#define NORMAL 1
#define FIRST_PERIOD 32768

static const unit_name_string per_second = {" samples/s", NULL};

/* What an instrument can have. */
static const ches_range_t volts = {1, 500};
static const ches_range_t amperes = {1e-4F, 50};
static const ches_range_t megabytes = {1e-3F, 1e7F};

static int hf_parameter;
static int hf_mode;
static int hf_identifier;
static int hf_rate;
static int hf_period;
static int hf_year;
static int hf_month;
static int hf_day;
static int hf_hour;
static int hf_minute;
static int hf_second;
static int hf_result;
static int hf_time;
static int hf_status;
static int hf_quantity;
static int hf_unit;
static int hf_capacity;
static int hf_frame_type;
static int hf_count;
static int hf_type;
static int hf_repeat;
static int hf_free;

static expert_field ei_parameter;
static expert_field ei_failed;
static expert_field ei_code;
static expert_field ei_misfit;
static expert_field ei_channels;

/* A row's clause, as it stands within a sentence. */
static const char *clause_of(hydro_frame_t *frame, const hydro_row_t *row)
{
    return wmem_strdup_printf(frame->pinfo->pool, "%c%s", g_ascii_tolower(row->clause[0]), row->clause + 1);
}

static void add_part(hydro_frame_t *frame, hydro_place_t at, int hf, unsigned value, unsigned least, unsigned most)
{
    proto_item *item = hydro_add_uint(at, hf, value);

    hydro_frame_detail(frame, "%s %u%s", hydro_field_name(hf), value,
                       hf == hf_rate     ? per_second.singular
                       : hf == hf_period ? " s"
                                         : "");
    if (value < least || value > most)
        hydro_expert_format(frame->pinfo, item, &ei_parameter, "%s is %u: expected %u to %u (table 4)",
                            hydro_field_name(hf), value, least, most);
}

static const hydro_row_t *add_code(hydro_frame_t *frame, hydro_place_t at, int hf, const hydro_table_t *table,
                                   unsigned code)
{
    const hydro_row_t *row = hydro_table_find(table, code);
    proto_item *item = hydro_add_uint(at, hf, code);

    if (row)
        hydro_frame_detail(frame, "%s", row->name);
    else
        hydro_expert_format(frame->pinfo, item, &ei_code, "%s %02X is not the standard's (%s)", hydro_field_name(hf),
                            code, clause_of(frame, table->rows));
    return row;
}

void ches_dissect_parameter(hydro_frame_t *frame, hydro_place_t at, const hydro_row_t *function)
{
    unsigned value = tvb_get_letohs(at.tvb, at.offset);

    hydro_add_uint(at, hf_parameter, value);
    if (function == CHES_START) {
        add_code(frame, at, hf_mode, &ches_modes, value);
    } else if (function == CHES_SET_IDENTIFIER) {
        add_part(frame, at, hf_identifier, value, 0, CHES_FIRST_GROUP - 1);
    } else if (function == CHES_SET_RATE) {
        add_part(frame, at, value < FIRST_PERIOD ? hf_rate : hf_period, value % FIRST_PERIOD, 1, FIRST_PERIOD - 1);
    } else if (function == CHES_SET_YEAR) {
        add_part(frame, at, hf_year, value, 0, UINT16_MAX);
    } else if (function == CHES_SET_DATE) {
        unsigned month = value >> 8;

        add_part(frame, at, hf_month, month, 1, 12);
        add_part(frame, at, hf_day, value & 0xFF, 1,
                 month >= 1 && month <= 12 ? g_date_get_days_in_month((GDateMonth)month, LEAP_YEAR) : 31);
    } else if (function == CHES_SET_TIME) {
        add_part(frame, at, hf_hour, value >> 8, 0, 24);
        add_part(frame, at, hf_minute, value & 0xFF, 0, 60);
    } else if (function == CHES_SET_SECOND) {
        add_part(frame, at, hf_second, value, 0, 60);
    }
}

static bool fits(const ches_data_t *data, const hydro_row_t *function)
{
    int length = data->at.length;

    switch (function->layout) {
    case CHES_FUNCTIONS_FLOAT:
        return length == 4;
    case CHES_FUNCTIONS_TIME:
        return length == 12;
    case CHES_FUNCTIONS_CAPACITY: /* a float in 7.6.8, an integer in appendix C */
        return length == 2 || length == 4;
    case CHES_FUNCTIONS_CHANNELS:
        return length % 2 == 0;
    case CHES_FUNCTIONS_REPEAT:
        return length <= 2;
    case CHES_FUNCTIONS_TYPES:
    case CHES_FUNCTIONS_FREE:
        return true;
    default:
        return length == 2;
    }
}

bool ches_suits(const ches_data_t *data, const hydro_row_t *function)
{
    bool is_single = data->start == CHES_FLOAT_FRAME || data->start == CHES_INTEGER_FRAME;
    bool is_list = function->layout == CHES_FUNCTIONS_CHANNELS || function->layout == CHES_FUNCTIONS_TYPES ||
                   function->layout == CHES_FUNCTIONS_FREE;

    if (!fits(data, function) || (data->start != CHES_COMMAND_FRAME && (!is_single || is_list)))
        return false;
    return function->layout != CHES_FUNCTIONS_RESULT || hydro_table_find(&ches_results, ches_word(data->bytes));
}

static void dissect_supply(const ches_data_t *data, const hydro_row_t *function)
{
    const hydro_row_t *row = hydro_table_find(&ches_supply, function->code);
    bool is_voltage = function == CHES_VOLTAGE_QUERY;
    hydro_decimal_t number;
    hydro_reading_t reading = {.station = data->frame->station, .observed = HYDRO_NO_TIME, .is_supply = is_voltage};

    if (ches_read_float(data, row->symbol, is_voltage ? volts : amperes, &number)) {
        reading.item = hydro_add_number(data->at, *row->hf, &number, row->unit);
        reading.value = number.text;
    } else {
        hydro_add_bad_reading(data->frame, data->at, "The reply", "a finite number (7.6)", &reading);
    }
    hydro_frame_reading(data->frame, row, &reading);
}

static void dissect_capacity(const ches_data_t *data)
{
    hydro_decimal_t number;

    if (data->at.length == 2) {
        hydro_decimal_from_uint(ches_word(data->bytes), 0, &number);
    } else if (!ches_read_float(data, "capacity", megabytes, &number)) {
        hydro_add_bad_value(data->frame, data->at, "The reply", "a finite number (7.6)");
        return;
    }
    hydro_add_number(data->at, hf_capacity, &number, "MB");
    hydro_frame_detail(data->frame, "%s MB%s", number.text, data->frame->doubts ? " (" HYDRO_SUSPECT ")" : "");
}

static void dissect_time(const ches_data_t *data)
{
    int parts[6];

    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        parts[i] = (int)ches_word(data->bytes + 2 * i);

    hydro_clock_t clock = {parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]};
    const char *fault = hydro_clock_fault(&clock);

    if (fault) {
        hydro_add_bad_time(data->frame, data->at, hf_time, fault, "7.6.3");
        return;
    }

    hydro_time_t time = hydro_time_from_clock(&clock, hydro_zone);

    data->frame->health.clock = time;
    hydro_add_station_time(data->frame, data->at, hf_time, time);
    hydro_frame_detail(data->frame, "%s", hydro_time_to_text(time, hydro_zone).text);
}

static void add_unit(hydro_frame_t *frame, hydro_place_t at, const hydro_row_t *quantity, unsigned code)
{
    const char *unit = ches_unit_of(frame, quantity, code);
    proto_item *item = hydro_add_uint(at, hf_unit, code);

    if (*unit) {
        proto_item_append_text(item, " (%s)", unit);
        hydro_frame_detail(frame, "%s", unit);
    } else if (quantity) {
        hydro_expert_format(frame->pinfo, item, &ei_code, "%s has no unit %02X (appendix B)", hydro_row_name(quantity),
                            code);
    }
}

static void dissect_list(const ches_data_t *data, bool has_types)
{
    for (int i = 0; i < data->at.length; i += has_types ? 1 : 2) {
        hydro_place_t at = {data->at.tree, data->at.tvb, data->at.offset + i, 1};
        const hydro_row_t *row = add_code(data->frame, at, has_types ? hf_type : hf_quantity,
                                          has_types ? &ches_types : &ches_quantities, data->bytes[i]);

        at.offset++;
        if (!has_types)
            add_unit(data->frame, at, row, data->bytes[i + 1]);
    }
}

static void dissect_word(const ches_data_t *data, const hydro_row_t *function)
{
    hydro_frame_t *frame = data->frame;
    unsigned word = data->at.length == 1 ? data->bytes[0] : ches_word(data->bytes);
    int hf = function->layout == CHES_FUNCTIONS_COUNT    ? hf_count
             : function->layout == CHES_FUNCTIONS_REPEAT ? hf_repeat
                                                         : hf_identifier;

    const hydro_row_t *state;

    switch (function->layout) {
    case CHES_FUNCTIONS_RESULT:
        frame->health.refuses = add_code(frame, data->at, hf_result, &ches_results, word) && word != CHES_DONE;
        if (frame->health.refuses)
            hydro_expert(frame->pinfo, data->at.tree, &ei_failed);
        break;
    case CHES_FUNCTIONS_STATUS:
        state = add_code(frame, data->at, hf_status, &ches_states, word);
        hydro_frame_alarm(frame, state && word != NORMAL ? state->name : NULL, state ? state->name_zh : NULL);
        break;
    case CHES_FUNCTIONS_QUANTITY:
        add_code(frame, data->at, hf_quantity, &ches_quantities, word);
        break;
    case CHES_FUNCTIONS_UNIT:
        add_unit(frame, data->at,
                 hydro_table_find(&ches_quantities,
                                  ches_number_of(ches_description_of(&frame->site, data->instrument)->quantity)),
                 word);
        break;
    case CHES_FUNCTIONS_FRAME_TYPE:
        add_code(frame, data->at, hf_frame_type, &ches_frame_types, word);
        break;
    default:
        hydro_add_uint(data->at, hf, word);
        hydro_frame_detail(frame, "%u", word);
    }
}

void ches_dissect_reply(const ches_data_t *data, const hydro_row_t *function)
{
    if (!fits(data, function)) {
        hydro_frame_fault(data->frame, hydro_add_undecoded(data->at), &ei_misfit,
                          "Data of length %d is no reply to function %02XH (%s)", data->at.length, function->code,
                          clause_of(data->frame, function));
        return;
    }
    if (function->layout == CHES_FUNCTIONS_FLOAT)
        dissect_supply(data, function);
    else if (function->layout == CHES_FUNCTIONS_CAPACITY)
        dissect_capacity(data);
    else if (function->layout == CHES_FUNCTIONS_TIME)
        dissect_time(data);
    else if (function->layout == CHES_FUNCTIONS_CHANNELS || function->layout == CHES_FUNCTIONS_TYPES)
        dissect_list(data, function->layout == CHES_FUNCTIONS_TYPES);
    else if (function->layout == CHES_FUNCTIONS_FREE)
        proto_tree_add_item(data->at.tree, hf_free, data->at.tvb, data->at.offset, data->at.length, ENC_NA);
    else
        dissect_word(data, function);
    if (!data->verified || data->doubtful)
        return;

    uint32_t contradicted = ches_learn_reply(data->frame, data->instrument, function, data->at);

    if (contradicted)
        hydro_expert_format(data->frame->pinfo, data->at.tree, &ei_channels,
                            "The reply in frame %u has another count of channels: expected the same (7.6.10 to 7.6.12)",
                            contradicted);
}

void ches_register_commands(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_parameter, {"Parameter", "ches.parameter", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_mode, {"Sampling mode", "ches.mode", FT_UINT16, BASE_HEX, VALS(ches_modes_vals), 0, NULL, HFILL}},
        {&hf_identifier,
         {"Identifier", "ches.identifier", FT_UINT16, BASE_DEC, NULL, 0, "That is set or read back", HFILL}},
        {&hf_rate, {"Sampling rate", "ches.rate", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &per_second, 0, NULL, HFILL}},
        {&hf_period,
         {"Sampling period", "ches.period", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &hydro_units_seconds, 0, NULL,
          HFILL}},
        {&hf_year, {"Year", "ches.year", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_month, {"Month", "ches.month", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_day, {"Day", "ches.day", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_hour, {"Hour", "ches.hour", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_minute, {"Minute", "ches.minute", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_second, {"Second", "ches.second", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_result, {"Result", "ches.result", FT_UINT16, BASE_HEX, VALS(ches_results_vals), 0, NULL, HFILL}},
        {&hf_time, {"Clock", "ches.time", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
        {&hf_status, {"Status", "ches.status", FT_UINT16, BASE_DEC, VALS(ches_states_vals), 0, NULL, HFILL}},
        {&hf_quantity, {"Quantity", "ches.quantity", FT_UINT16, BASE_HEX, VALS(ches_quantities_vals), 0, NULL, HFILL}},
        {&hf_unit, {"Unit", "ches.unit", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_capacity, {"Storage capacity", "ches.capacity", FT_DOUBLE, BASE_NONE, NULL, 0, "In MB", HFILL}},
        {&hf_frame_type,
         {"Frame type", "ches.frame_type", FT_UINT16, BASE_HEX, VALS(ches_frame_types_vals), 0, NULL, HFILL}},
        {&hf_count, {"Channels", "ches.count", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_type, {"Data type", "ches.type", FT_UINT8, BASE_DEC, VALS(ches_types_vals), 0, NULL, HFILL}},
        {&hf_repeat, {"Repeat factor", "ches.repeat", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_free, {"Data in the maker's format", "ches.data", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_parameter, {"ches.parameter.range", PI_PROTOCOL, PI_WARN, "Parameter out of range", EXPFILL}},
        {&ei_failed,
         {"ches.failed", PI_RESPONSE_CODE, PI_WARN, "The instrument could not carry out the command (7.7.2)", EXPFILL}},
        {&ei_code, {"ches.code.unknown", PI_PROTOCOL, PI_NOTE, "Maker's code", EXPFILL}},
        {&ei_misfit, {"ches.reply.misfit", PI_PROTOCOL, PI_ERROR, "Reply fits no layout", EXPFILL}},
        {&ei_channels, {"ches.count.differs", PI_PROTOCOL, PI_WARN, "Counts of channels differ", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&ches_supply, ids->proto);
}
