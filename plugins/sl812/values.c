/* Shows one value of a group: its item and its reading.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/values.h"

#include "common/tables/user_names.h"
#include "plugins/sl812/identifiers.h"
#include "tables/sl812_states.h"

#define GATE_OPENING 0x09
#define GATE_NUMBER 0x0A
#define GATES_OPEN 0x0C
#define GATE_DISCHARGE 0x31
#define SUPPLY_VOLTAGE 0x38
#define CONDUCTIVITY 0x48
#define NINES_OF_A_SENTINEL 7

static int hf_vendor_value;
static int hf_vendor_data;
static int hf_state;

static expert_field ei_fill;
static expert_field ei_empty;
static expert_field ei_range;
static expert_field ei_sentinel;
static expert_field ei_future;
static expert_field ei_unit;
static expert_field ei_not_bcd;

static hydro_bool_t vendor_readings;

bool sl812_has_makers_readings(void)
{
    return vendor_readings || hydro_has_own_codes();
}

/* SL 651 has conductivity in µS/cm, and table E.1 prints mS/cm. */
static const char *unit_of(const sl812_reader_t *reader, const hydro_row_t *row)
{
    return reader->not_sl651 && row->code == CONDUCTIVITY && *row->symbol && row->hf ? "" : row->unit;
}

static bool is_all_nines(const char *text)
{
    size_t length = *text == '9' ? strspn(text, "9.") : 0;

    return length > NINES_OF_A_SENTINEL && text[length] == '\0';
}

/* "GH=999" for a gate opening of 999.00. */
static const hydro_row_t *find_state(const hydro_row_t *row, const hydro_decimal_t *number)
{
    const char *text = number->text;
    char symbol[16];

    if (text[0] != text[1] || hydro_decimal_whole_digits(number) != 3 || text[3 + strspn(text + 3, ".0")] != '\0')
        return NULL;
    g_snprintf(symbol, sizeof symbol, "%s=%.3s", row->symbol, text);
    return hydro_table_find_symbol(&sl812_states, symbol, strlen(symbol));
}

static proto_item *add_quantity(const sl812_reader_t *reader, const hydro_row_t *row, sl812_sample_t *sample)
{
    const hydro_row_t *state = find_state(row, &sample->number);

    if (state) {
        sample->kind = SL812_MISSING;
        sample->flag = state->name;
        return proto_tree_add_string_format(sample->at.tree, hf_state, sample->at.tvb, sample->at.offset,
                                            sample->at.length, state->name, "%s: %s", row->label, state->label);
    }

    proto_item *item = hydro_add_number(sample->at, *row->hf, &sample->number, unit_of(reader, row));

    if (sl812_exceeds_format(row, sample))
        sample->remark =
            hydro_remark(reader->frame, item, &ei_range, "%s is %s: expected a number that fits N(%u,%u) (%s)",
                         hydro_row_name(row), sample->number.text, row->digits, row->decimals, row->clause);
    else if (is_all_nines(sample->number.text))
        sample->remark = hydro_remark(reader->frame, item, &ei_sentinel,
                                      "%s is all nines, which some devices send for no value", hydro_row_name(row));
    if (row->code == CONDUCTIVITY && *row->symbol)
        hydro_expert_format(reader->frame->pinfo, item, &ei_unit,
                            reader->not_sl651 ? "No unit is given: table E.1 prints mS/cm, and SL 651 has µS/cm"
                                              : "Read in µS/cm, as SL 651 has it; table E.1 prints mS/cm");
    return item;
}

static proto_item *add_vendor_sample(const sl812_reader_t *reader, const char *label, const char *unit,
                                     const sl812_sample_t *sample)
{
    hydro_place_t at = sample->at;

    if (sample->kind == SL812_NUMBER)
        return proto_tree_add_double_format(at.tree, hf_vendor_value, at.tvb, at.offset, at.length,
                                            hydro_decimal_value(&sample->number), "%s: %s%s%s", label,
                                            sample->number.text, *unit ? " " : "", unit);

    proto_item *item = proto_tree_add_bytes_format(at.tree, hf_vendor_data, at.tvb, at.offset, at.length, NULL,
                                                   "%s: no decimal number", label);

    hydro_expert_format(reader->frame->pinfo, item, &ei_not_bcd,
                        "%s has data in a coding of the maker's own (7.3.2.3.4 f)", label);
    return item;
}

static const char *code_of(const sl812_reader_t *reader, const sl812_group_t *group)
{
    wmem_allocator_t *pool = reader->frame->pinfo->pool;

    if (group->row && *group->row->symbol)
        return group->row->symbol;
    if (group->code == 0)
        return tvb_format_text(pool, reader->tvb, group->offset, group->name_length);
    return wmem_strdup_printf(pool, "%02X", group->code);
}

static const hydro_row_t *own_row(const sl812_reader_t *reader, const sl812_group_t *group)
{
    const hydro_frame_t *frame = reader->frame;

    if (group->row || !hydro_has_own_codes())
        return NULL;
    return hydro_own_code(frame->pinfo->pool, frame->protocol->filter, code_of(reader, group), NULL);
}

static proto_item *add_sample(const sl812_reader_t *reader, const sl812_group_t *group, sl812_sample_t *sample)
{
    const hydro_row_t *own = own_row(reader, group);
    const char *label = own ? own->label : sl812_group_label(reader, group);

    if (sample->kind == SL812_MISSING)
        return hydro_add_missing(sample->at, code_of(reader, group), label);
    if (!group->row)
        return add_vendor_sample(reader, label, own ? own->unit : "", sample);
    if (sample->kind == SL812_NUMBER)
        return add_quantity(reader, group->row, sample);

    hydro_reading_t bad;

    hydro_add_bad_reading(reader->frame, sample->at, label,
                          !reader->ascii                        ? "BCD digits, 0 to 9 (7.3.2.3.4)"
                          : sl812_slot_bytes(group->layout) > 0 ? "an array of hex digits (table E.1)"
                                                                : "a decimal number (7.3.2.2.3)",
                          &bad);
    sample->remark = bad.remark;
    return bad.item;
}

proto_item *sl812_add_sample(const sl812_reader_t *reader, const sl812_group_t *group, sl812_sample_t *sample)
{
    return sample->item = add_sample(reader, group, sample);
}

sl812_sample_t sl812_add_single(const sl812_reader_t *reader, const sl812_group_t *group)
{
    packet_info *pinfo = reader->frame->pinfo;
    sl812_reader_t data = sl812_reader_of(reader, reader->tree, group->data_offset, group->data_end);
    sl812_sample_t sample = {.kind = SL812_MISSING};
    bool has_data = sl812_next_sample(&data, group, &sample);

    sample.at = sl812_place(reader, group->offset, group->end);
    proto_item *item = sl812_add_sample(reader, group, &sample);

    sl812_add_identifier(reader, item, group);
    if (!has_data)
        hydro_expert_format(pinfo, item, &ei_empty, "%s has no data: expected a value (7.3.2.1.2)",
                            sl812_group_label(reader, group));
    else if (sample.fill)
        hydro_expert_format(pinfo, item, &ei_fill, "%s is filled with %02X, which devices send for a missing value",
                            sl812_group_label(reader, group), sample.fill);
    return sample;
}

void sl812_check_future(sl812_body_t *body, proto_item *item, hydro_time_t observed)
{
    if (body->sent == HYDRO_NO_TIME || observed <= body->sent + HYDRO_HOUR / 2)
        return;
    if (!body->said_future)
        hydro_expert_format(body->reader.frame->pinfo, item, &ei_future,
                            "A value's time is %s: expected one before the send time (7.3.3.3.7)",
                            hydro_time_to_text(observed, hydro_zone).text);
    body->said_future = true;
}

/* GN numbers the gate whose opening, type, count and discharge follow. Gives that number for these. */
static const char *follow_gate(sl812_body_t *body, const sl812_group_t *group, const sl812_sample_t *sample)
{
    if (group->code == GATE_NUMBER) {
        body->has_gate = true;
        body->gate = sample->kind == SL812_NUMBER && !sample->remark && !body->gates_come_last
                         ? wmem_strdup(body->reader.frame->pinfo->pool, sample->number.text)
                         : NULL;
    } else if ((group->code >= GATE_OPENING && group->code <= GATES_OPEN) || group->code == GATE_DISCHARGE) {
        body->gates_come_last = body->gates_come_last || !body->has_gate;
        return body->gate;
    }
    return NULL;
}

void sl812_report_sample(sl812_body_t *body, const sl812_group_t *group, const sl812_sample_t *sample,
                         hydro_time_t observed)
{
    static const char *const flags[] = {[SL812_MISSING] = "missing", [SL812_INVALID] = HYDRO_INVALID};
    const hydro_row_t *row = group->row ? group->row : own_row(&body->reader, group);
    const char *channel = sample->channel ? sample->channel : follow_gate(body, group, sample);

    /* A maker's identifier may as well be a status or a limit. */
    if (!row && (!vendor_readings || sample->kind == SL812_INVALID))
        return;
    if (sample->at.offset + sample->at.length <= body->message->reported)
        return;

    hydro_reading_t reading = {
        .station = body->station,
        .observed = observed,
        .milliseconds = body->milliseconds,
        .code = code_of(&body->reader, group),
        .channel = channel,
        .value = sample->kind == SL812_NUMBER ? sample->number.text : NULL,
        .flag = sample->flag ? sample->flag : flags[sample->kind],
        .unit = group->row ? unit_of(&body->reader, row) : NULL,
        .remark = sample->remark,
        .item = sample->item,
        .is_supply =
            group->code == SUPPLY_VOLTAGE && body->station && strcmp(body->station, body->reader.frame->station) == 0,
    };

    hydro_frame_reading(body->reader.frame, row, &reading);
}

void sl812_register_values(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static hf_register_info fields[] = {
        {&hf_vendor_value, {"Maker's value", "sl812.vendor.value", FT_DOUBLE, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_vendor_data, {"Maker's group", "sl812.vendor.data", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_state, {"State in place of a value", "sl812.state", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_fill, {"sl812.value.fill", PI_PROTOCOL, PI_NOTE, "Value marked missing", EXPFILL}},
        {&ei_empty, {"sl812.value.empty", PI_PROTOCOL, PI_WARN, "Identifier without data", EXPFILL}},
        {&ei_range, {"sl812.value.range", PI_PROTOCOL, PI_WARN, "Value exceeds its format", EXPFILL}},
        {&ei_sentinel, {"sl812.value.sentinel", PI_PROTOCOL, PI_NOTE, "Value is all nines", EXPFILL}},
        {&ei_future, {"sl812.observed.future", PI_PROTOCOL, PI_NOTE, "Observed after it was sent", EXPFILL}},
        {&ei_unit, {"sl812.value.unit", PI_ASSUMPTION, PI_NOTE, "The editions differ on the unit", EXPFILL}},
        {&ei_not_bcd, {"sl812.vendor.not_bcd", PI_UNDECODED, PI_NOTE, "Maker's data is no number", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    prefs_register_bool_preference(
        preferences, "vendor_readings", "Count makers' elements as readings",
        "Values under identifiers that table E.1 lacks become readings, named by their code.", &vendor_readings);
}
