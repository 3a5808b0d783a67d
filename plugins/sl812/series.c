/* Values at equal steps: five-minute arrays and series (table E.1 notes e and g), and each sample's time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/series.h"

#include "plugins/sl812/groups.h"
#include "plugins/sl812/groups_ascii.h"
#include "plugins/sl812/identifiers.h"
#include "plugins/sl812/samples.h"
#include "plugins/sl812/values.h"
#include "tables/sl812_elements.h"

#define SLOT (5 * HYDRO_MINUTE)
#define LAST_SLOT ((SL812_SLOTS - 1) * SLOT)
/* A station may send a little before the time of its last slot. */
#define EARLY (2 * HYDRO_MINUTE)
#define MAX_COLUMNS 64

/* One element's samples. */
typedef struct {
    sl812_group_t group;
    proto_tree *tree;
    hydro_time_t next; /* the time of the next one */
    hydro_time_t step;
    bool flagged;
} column_t;

static int hf_step;
static int hf_from;
static int hf_to;

static expert_field ei_period;
static expert_field ei_step_invalid;
static expert_field ei_step_slots;
static expert_field ei_report_time;
static expert_field ei_unreached;
static expert_field ei_decimal;
static expert_field ei_fill;

void sl812_period(sl812_body_t *body)
{
    hydro_time_t from = sl812_take_time(&body->reader, 4, hf_from, "table H.1");
    hydro_time_t to = sl812_take_time(&body->reader, 4, hf_to, "table H.1");

    if (to != HYDRO_NO_TIME && to < from)
        expert_add_info(body->reader.frame->pinfo, body->reader.tree, &ei_period);
}

/* Gives days, hours and minutes as BCD, from either encoding (tables E.2, E.3). */
static bool read_step(sl812_reader_t *data, const sl812_group_t *group, sl812_field_t *field, uint8_t dhm[3])
{
    if (data->ascii) {
        const uint8_t *name = data->bytes + group->offset;

        field->at = sl812_place(data, group->offset, group->end);
        return hydro_bytes_from_hex(name + 3, 1, dhm + (name[2] == 'D' ? 0 : name[2] == 'H' ? 1 : 2));
    }
    field->at = sl812_place(data, data->offset, data->end);
    if (sl812_remaining(data) != 3 || !sl812_try_take(data, 3, field))
        return false;
    memcpy(dhm, field->bytes, 3);
    return true;
}

void sl812_dissect_step(sl812_body_t *body, const sl812_group_t *group)
{
    sl812_reader_t data = sl812_open_group(&body->reader, group);
    sl812_field_t field;
    uint8_t dhm[3] = {0};

    body->step = 0;
    body->step_is_zero = false;
    if (!read_step(&data, group, &field, dhm) || !hydro_is_bcd(dhm, 3)) {
        hydro_add_bad_value(data.frame, field.at, "Time step", "days, hours and minutes in BCD (tables E.2, E.3)");
        return;
    }

    int days = (int)hydro_bcd_value(dhm, 1);
    int hours = (int)hydro_bcd_value(dhm + 1, 1);
    int minutes = (int)hydro_bcd_value(dhm + 2, 1);

    body->step = (days * 24 + hours) * 60 + minutes;
    body->step_is_zero = body->step == 0;
    proto_item *item = hydro_add_uint(field.at, hf_step, (uint32_t)body->step);

    proto_item_append_text(data.tree, ": %d min", body->step);
    if (days > 31 || hours > 23 || minutes > 59 || (days > 0) + (hours > 0) + (minutes > 0) > 1)
        expert_add_info_format(data.frame->pinfo, item, &ei_step_invalid,
                               "Expected one of 1-31 days, 1-23 hours or 1-59 minutes as the time step (table E.3)");
}

static bool is_zero(const sl812_sample_t *sample)
{
    return sample->kind == SL812_NUMBER && hydro_decimal_value(&sample->number) == 0;
}

/* Says once a column what is odd about an array's samples. */
static void check_slot(const sl812_body_t *body, column_t *column, proto_item *item, sl812_sample_t *sample)
{
    packet_info *pinfo = body->reader.frame->pinfo;
    bool unreached = body->sent != HYDRO_NO_TIME && column->next > body->sent + EARLY && is_zero(sample);

    if (unreached)
        sample->flag = "unreached";
    if (column->flagged)
        return;
    if (unreached)
        expert_add_info_format(pinfo, item, &ei_unreached,
                               "Slots after the send time are 0: expected FF, the mark of no data (table E.1)");
    else if (sample->fill == 0xAA)
        expert_add_info_format(pinfo, item, &ei_fill, "The array is filled with AA: expected FF (table E.1)");
    else if (body->reader.ascii && column->group.width == 0 && sample->kind == SL812_NUMBER)
        expert_add_info_format(pinfo, item, &ei_decimal,
                               "The array is written as decimals in %s: expected hex digits (table E.1)",
                               column->group.row->unit);
    else
        return;
    column->flagged = true;
}

static int add_samples(sl812_body_t *body, column_t *column, sl812_reader_t *data)
{
    const sl812_group_t *group = &column->group;
    sl812_sample_t sample;
    int count = 0;

    for (; sl812_next_sample(data, group, &sample); count++) {
        proto_item *item = sl812_add_sample(data, group, &sample);

        hydro_add_sample_time(sample.at, item, column->next);
        if (sl812_slot_bytes(group->layout) > 0)
            check_slot(body, column, item, &sample);
        else if (sample.kind == SL812_NUMBER && sl812_check_future(body, item, column->next) && !data->ascii)
            sample.flag = "suspect"; /* a series has no length, so it may be a group that follows */
        sl812_report_sample(body, group, &sample, column->next);
        column->next = column->step > 0 && column->next != HYDRO_NO_TIME ? column->next + column->step : HYDRO_NO_TIME;
    }
    if (!sl812_at_end(data))
        sl812_fail_short(data, "the last sample", data->ascii ? group->width / 2 : group->width);
    return count;
}

/* Whether the array has nothing in its slots after `limit`, if its first slot is at `first`. */
static bool is_blank_after(const sl812_reader_t *array, const sl812_group_t *group, hydro_time_t first,
                           hydro_time_t limit)
{
    sl812_reader_t data = *array;
    sl812_sample_t sample;

    for (hydro_time_t time = first; sl812_next_sample(&data, group, &sample); time += SLOT)
        if (time > limit && sample.kind != SL812_MISSING && !is_zero(&sample))
            return false;
    return true;
}

/* SL 651 puts the time of the first slot before an array, and a second time before the present values. Many
 * stations send only the latter. */
static hydro_time_t first_slot(const sl812_body_t *body, const sl812_reader_t *data, const sl812_group_t *group,
                               const sl812_survey_t *survey)
{
    hydro_time_t stated = body->observed;

    if (stated == HYDRO_NO_TIME || stated + LAST_SLOT <= survey->latest)
        return stated;

    hydro_time_t into_hour = (stated + hydro_zone) % HYDRO_HOUR;
    hydro_time_t now = MAX(body->sent, survey->latest) + EARLY;
    bool stands_apart =
        into_hour == SLOT || (into_hour != 0 && (!survey->has_single_values || stated < survey->latest));

    if (stands_apart && (body->sent == HYDRO_NO_TIME || is_blank_after(data, group, stated, now)))
        return stated;

    /* The hour of the clock so far, or else the twelve slots up to now. */
    hydro_time_t first = stated - into_hour + SLOT;

    if (into_hour < SLOT || !is_blank_after(data, group, first, stated))
        first = stated - into_hour % SLOT - LAST_SLOT;
    expert_add_info_format(data->frame->pinfo, data->tree, &ei_report_time,
                           "The observation time is that of the report, not of the first slot; the slots are read "
                           "as starting at %s",
                           hydro_time_to_text(first, hydro_zone).text);
    return first;
}

void sl812_dissect_slots(sl812_body_t *body, const sl812_group_t *group, const sl812_survey_t *survey)
{
    sl812_reader_t data = sl812_open_group(&body->reader, group);
    column_t column = {*group, data.tree, first_slot(body, &data, group, survey), SLOT, false};

    if (add_samples(body, &column, &data) < SL812_SLOTS)
        sl812_expect(&data, "twelve samples in an hour's array");
}

static column_t open_column(sl812_body_t *body, const sl812_group_t *group)
{
    packet_info *pinfo = body->reader.frame->pinfo;
    column_t column = {*group, sl812_open_group(&body->reader, group).tree, body->observed, body->step * HYDRO_MINUTE,
                       false};

    if (group->row && sl812_slot_bytes(group->layout) > 0) {
        column.step = SLOT;
        if (body->step > 0)
            expert_add_info_format(pinfo, column.tree, &ei_step_slots,
                                   "The time step is %d min: expected 0 before %s, whose slots are always 5 min "
                                   "(table E.1 note g)",
                                   body->step, group->row->symbol);
    } else if (body->step_is_zero) {
        expert_add_info_format(pinfo, column.tree, &ei_step_invalid,
                               "The time step 0 is for DRP and DRZ only, so only the first sample has a time "
                               "(table E.1 note g)");
    }
    return column;
}

void sl812_dissect_hex_series(sl812_body_t *body, const sl812_group_t *group)
{
    column_t column = open_column(body, group);
    sl812_reader_t data = sl812_reader_of(&body->reader, column.tree, group->data_offset, group->data_end);

    add_samples(body, &column, &data);
}

/* One or more names, and then their values, time after time. */
void sl812_dissect_ascii_series(sl812_body_t *body)
{
    sl812_reader_t *reader = &body->reader;
    sl812_grammar_t names = {.table = &sl812_elements, .no_data = true};
    column_t *columns = wmem_alloc_array(reader->frame->pinfo->pool, column_t, MAX_COLUMNS);
    unsigned count = 0;
    unsigned values = 0;

    while (count < MAX_COLUMNS && !sl812_at_end(reader) &&
           (count == 0 || !sl812_is_ascii_value(reader, reader->offset, &columns[0].group))) {
        sl812_group_t group = sl812_read_group(reader, &names);

        if (group.state != SL812_WHOLE || (group.row && !group.row->hf))
            break;
        columns[count++] = open_column(body, &group);
        reader->offset = group.end;
    }
    for (; count > 0 && !sl812_at_end(reader); values++) {
        column_t *column = &columns[values % count];
        int end = sl812_skip_spaces(reader, sl812_skip_word(reader, reader->offset));

        /* Within a row, a word that is no number still takes its column's place. */
        if (!sl812_is_ascii_value(reader, reader->offset, &column->group) && values % count == 0 &&
            sl812_read_group(reader, &names).row)
            break;
        sl812_reader_t data = sl812_reader_of(reader, reader->tree, reader->offset, end);

        column->group.data_offset = data.offset;
        column->group.data_end = data.end;
        add_samples(body, column, &data);
        reader->offset = end;
    }
    if (count > 0 && values % count != 0)
        sl812_expect(reader, "a value for each element at the last time");
}

void sl812_register_series(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_step,
         {"Time step", "sl812.step", FT_UINT32, BASE_DEC | BASE_UNIT_STRING, &hydro_units_minutes, 0, NULL, HFILL}},
        {&hf_from,
         {"Start of the period", "sl812.period.start", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
        {&hf_to, {"End of the period", "sl812.period.end", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_period,
         {"sl812.period.reversed", PI_PROTOCOL, PI_WARN, "The period ends before it starts (table H.1)", EXPFILL}},
        {&ei_step_invalid, {"sl812.step.invalid", PI_PROTOCOL, PI_WARN, "Invalid time step", EXPFILL}},
        {&ei_step_slots, {"sl812.step.with_slots", PI_PROTOCOL, PI_NOTE, "Time step before an array", EXPFILL}},
        {&ei_report_time, {"sl812.slots.report_time", PI_ASSUMPTION, PI_NOTE, "Array timed by the report", EXPFILL}},
        {&ei_unreached, {"sl812.slots.unreached", PI_PROTOCOL, PI_WARN, "Zeros in slots still to come", EXPFILL}},
        {&ei_decimal, {"sl812.slots.decimal", PI_PROTOCOL, PI_NOTE, "Array written as decimals", EXPFILL}},
        {&ei_fill, {"sl812.slots.fill", PI_PROTOCOL, PI_NOTE, "Array filled with AA", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
