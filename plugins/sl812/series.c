/* Values at equal steps: five-minute arrays and series (table E.1 notes e and g), and each sample's time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/series.h"

#include "plugins/sl812/groups.h"
#include "plugins/sl812/groups_ascii.h"
#include "plugins/sl812/identifiers.h"
#include "plugins/sl812/samples.h"
#include "plugins/sl812/times.h"
#include "plugins/sl812/values.h"
#include "tables/sl812_elements.h"

#define SLOT (5 * HYDRO_MINUTE)
#define LAST_SLOT ((SL812_SLOTS - 1) * SLOT)
#define MAX_COLUMNS 64

/* One element's samples. */
typedef struct {
    sl812_group_t group;
    proto_tree *tree;
    hydro_time_t next; /* the time of the next one */
    hydro_time_t step;
    bool flagged;
    const char *remark; /* on the time of every sample */
} column_t;

/* What the observation time before several samples is. */
enum {
    DETECT,
    FIRST_SAMPLE,
    CLOCK_HOUR,  /* the report's, and an array has the slots of that hour */
    LAST_TWELVE, /* the report's, and an array ends there */
};

static int times_preference = DETECT;

static int hf_step;
static int hf_from;
static int hf_to;

static expert_field ei_period;
static expert_field ei_step_invalid;
static expert_field ei_step_binary;
static expert_field ei_step_slots;
static expert_field ei_report_time;
static expert_field ei_unreached;
static expert_field ei_decimal;
static expert_field ei_name;
static expert_field ei_fill;

void sl812_period(sl812_body_t *body)
{
    hydro_time_t from = sl812_take_time(&body->reader, 4, hf_from, "table H.1");
    hydro_time_t to = sl812_take_time(&body->reader, 4, hf_to, "table H.1");

    if (to != HYDRO_NO_TIME && to < from)
        hydro_expert(body->reader.frame->pinfo, body->reader.tree, &ei_period);
}

void sl812_dissect_step(sl812_body_t *body, const sl812_group_t *group)
{
    sl812_reader_t data = sl812_open_group(&body->reader, group);
    hydro_place_t at =
        data.ascii ? sl812_place(&data, group->offset, group->end) : sl812_place(&data, data.offset, data.end);
    sl812_step_t step;

    body->step = 0;
    body->step_is_zero = false;
    if (!sl812_read_step(&body->reader, group, &step)) {
        hydro_add_bad_value(data.frame, at, "Time step", "days, hours and minutes in BCD (tables E.2, E.3)");
        return;
    }
    body->step = step.minutes;
    body->step_is_zero = body->step == 0;
    proto_item *item = hydro_add_uint(at, hf_step, (uint32_t)body->step);

    proto_item_append_text(data.tree, ": %d min", body->step);
    if (step.is_binary && body->message->sound)
        sl812_learn_binary_step(data.frame);
    if (step.is_binary)
        hydro_expert_format(data.frame->pinfo, item, &ei_step_binary,
                            "The time step is read as a binary number: expected BCD (table E.3)");
    else if (!step.is_proper)
        hydro_expert_format(data.frame->pinfo, item, &ei_step_invalid,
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
    bool unreached = body->sent != HYDRO_NO_TIME && column->next > body->sent && is_zero(sample);

    if (unreached)
        sample->flag = "unreached";
    if (column->flagged)
        return;
    if (unreached)
        hydro_expert_format(pinfo, item, &ei_unreached,
                            "Slots after the send time are 0: expected FF, the mark of no data (table E.1)");
    else if (sample->fill == 0xAA)
        hydro_expert_format(pinfo, item, &ei_fill, "The array is filled with AA: expected FF (table E.1)");
    else if (body->reader.ascii && column->group.width == 0 && sample->kind == SL812_NUMBER)
        hydro_expert_format(pinfo, item, &ei_decimal,
                            "The array is written as decimals in %s: expected hex digits (table E.1)",
                            column->group.row->unit);
    else
        return;
    column->flagged = true;
}

static void check_sample_time(sl812_body_t *body, const column_t *column, sl812_sample_t *sample)
{
    sl812_check_future(body, sample->item, column->next);
    if (body->sent != HYDRO_NO_TIME && column->next > body->sent + SL812_EARLY && !sample->remark)
        sample->remark = _("The sample would lie after the send time (7.3.3.3.7)");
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
        else if (sample.kind == SL812_NUMBER && !column->remark)
            check_sample_time(body, column, &sample);
        if (sample.kind == SL812_NUMBER && !sample.flag && column->remark)
            sample.remark = column->remark;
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

/* Whether it has rain and then zeros, which may be dry slots as well as slots to come. */
static bool may_end_dry(const sl812_reader_t *array, const sl812_group_t *group)
{
    sl812_reader_t data = *array;
    sl812_sample_t sample;
    bool has_rain = false;
    bool ends_dry = false;

    while (sl812_next_sample(&data, group, &sample)) {
        ends_dry = is_zero(&sample);
        has_rain = has_rain || (sample.kind == SL812_NUMBER && !ends_dry);
    }
    return group->layout == SL812_ELEMENTS_RAIN_SLOTS && has_rain && ends_dry;
}

/* SL 651 puts the time of the first slot before an array, and a second time before the present values. Many
 * stations send only the latter. */
static hydro_time_t first_slot(const sl812_body_t *body, const sl812_reader_t *data, column_t *column,
                               const sl812_survey_t *survey)
{
    const sl812_group_t *group = &column->group;
    hydro_time_t stated = body->observed;

    if (stated == HYDRO_NO_TIME || stated + LAST_SLOT <= survey->latest || times_preference == FIRST_SAMPLE)
        return stated;

    hydro_time_t into_hour = (stated + hydro_zone) % HYDRO_HOUR;
    hydro_time_t now = MAX(body->sent, survey->latest) + SL812_EARLY;
    bool stands_apart =
        into_hour == SLOT || (into_hour != 0 && (!survey->has_single_values || stated < survey->latest));

    if (stands_apart && times_preference != LAST_TWELVE &&
        (body->sent == HYDRO_NO_TIME || is_blank_after(data, group, stated, now)))
        return stated;

    /* The hour of the clock so far, or else the twelve slots up to now. */
    hydro_time_t first = stated - into_hour + SLOT;

    hydro_time_t earlier = stated - into_hour % SLOT - LAST_SLOT;

    if (into_hour < SLOT || times_preference == LAST_TWELVE || !is_blank_after(data, group, first, stated))
        first = earlier;

    /* The standard's own reading ends just as the report is sent. */
    bool may_be_first = into_hour == 0 && body->sent >= stated + LAST_SLOT && body->sent < stated + HYDRO_HOUR;

    if (times_preference == DETECT && (may_be_first || (first != earlier && may_end_dry(data, group))))
        column->remark =
            hydro_remark(data->frame, data->tree, &ei_report_time,
                         "The observation time is taken for that of the report, and the slots are read as starting at "
                         "%s; they may instead %s at that time. The preference sl812.slots decides it",
                         hydro_time_to_text(first, hydro_zone).text, may_be_first ? _("start") : _("end"));
    else
        hydro_expert_format(data->frame->pinfo, data->tree, &ei_report_time,
                            "The observation time is that of the report, not of the first slot; the slots are read "
                            "as starting at %s",
                            hydro_time_to_text(first, hydro_zone).text);
    return first;
}

void sl812_dissect_slots(sl812_body_t *body, const sl812_group_t *group, const sl812_survey_t *survey)
{
    sl812_reader_t data = sl812_open_group(&body->reader, group);
    column_t column = {.group = *group, .tree = data.tree, .step = SLOT};

    column.next = first_slot(body, &data, &column, survey);
    if (add_samples(body, &column, &data) < SL812_SLOTS)
        sl812_expect(&data, "twelve samples in an hour's array");
}

/* The observation time is that of the first sample. One firmware gives the time of the report, with the samples
 * before it. `count` is that of the samples up to the last that is not missing, and `total` that of all. */
static void place_series(const sl812_body_t *body, column_t *column, int64_t count, int64_t total)
{
    if (column->next == HYDRO_NO_TIME || body->sent == HYDRO_NO_TIME || count < 2 || column->step == 0)
        return;

    bool is_of_report =
        column->next > body->sent - MIN(column->step, HYDRO_HOUR) && column->next <= body->sent + SL812_EARLY;

    bool runs_on = column->next + (count - 2) * column->step > body->sent + SL812_EARLY; /* by two samples or more */

    if (times_preference == FIRST_SAMPLE || !(is_of_report || runs_on))
        return;
    if (!is_of_report && times_preference != LAST_TWELVE) {
        column->remark = hydro_remark(body->reader.frame, column->tree, &ei_report_time,
                                      "The series would go on after the send time, so the observation time may not be "
                                      "that of the first sample. The preference sl812.slots decides it");
        return;
    }
    column->next -= (total - 1) * column->step;

    const char *message =
        hydro_remark(body->reader.frame, column->tree, &ei_report_time,
                     "The observation time is that of the report, not of the first sample; the samples "
                     "are read as ending there. The preference sl812.slots decides it");

    column->remark = times_preference == DETECT ? message : NULL;
}

static column_t open_column(sl812_body_t *body, const sl812_group_t *group)
{
    packet_info *pinfo = body->reader.frame->pinfo;
    column_t column = {.group = *group,
                       .tree = sl812_open_group(&body->reader, group).tree,
                       .next = body->observed,
                       .step = body->step * HYDRO_MINUTE};

    if (group->row && sl812_slot_bytes(group->layout) > 0) {
        column.step = SLOT;
        if (body->step > 0)
            hydro_expert_format(pinfo, column.tree, &ei_step_slots,
                                "The time step is %d min: expected 0 before %s, whose slots are always 5 min "
                                "(table E.1 note g)",
                                body->step, group->row->symbol);
    } else if (body->step_is_zero) {
        hydro_expert_format(pinfo, column.tree, &ei_step_invalid,
                            "The time step 0 is for DRP and DRZ only, so only the first sample has a time "
                            "(table E.1 note g)");
    }
    return column;
}

void sl812_dissect_hex_series(sl812_body_t *body, const sl812_group_t *group)
{
    column_t column = open_column(body, group);
    sl812_reader_t data = sl812_reader_of(&body->reader, column.tree, group->data_offset, group->data_end);
    sl812_reader_t ahead = data;
    sl812_sample_t sample;
    int64_t count = 0;
    int64_t total = 0;

    while (sl812_next_sample(&ahead, group, &sample)) {
        total++;
        count = sample.kind == SL812_MISSING ? count : total;
    }
    if (group->layout == 0)
        place_series(body, &column, count, total);
    add_samples(body, &column, &data);
}

static bool is_name(const sl812_reader_t *reader, sl812_group_t *first)
{
    for (int i = reader->offset; i < sl812_skip_word(reader, reader->offset); i++)
        if (!g_ascii_isalnum(reader->bytes[i]) && reader->bytes[i] != '_')
            return false;
    return !sl812_is_ascii_value(reader, reader->offset, first);
}

static void place_ascii_series(const sl812_body_t *body, column_t *columns, unsigned width)
{
    const sl812_reader_t *reader = &body->reader;
    int64_t count = 0;
    int64_t total = 0;

    for (int offset = reader->offset; sl812_is_ascii_value(reader, offset, &(sl812_group_t){0});
         offset = sl812_skip_spaces(reader, sl812_skip_word(reader, offset))) {
        total++;
        count = g_ascii_isalpha(reader->bytes[offset]) ? count : total;
    }
    for (unsigned i = 0; i < width; i++)
        if (columns[i].group.layout == 0)
            place_series(body, &columns[i], (count + width - 1) / width, total / width);
}

/* One or more names, and then their values, time after time. */
void sl812_dissect_ascii_series(sl812_body_t *body)
{
    sl812_reader_t *reader = &body->reader;
    sl812_grammar_t names = {.table = &sl812_elements, .no_data = true};
    column_t *columns = wmem_alloc_array(reader->frame->pinfo->pool, column_t, MAX_COLUMNS);
    unsigned count = 0;
    unsigned values = 0;
    hydro_doubt_t *doubts = reader->frame->doubts;

    while (count < MAX_COLUMNS && !sl812_at_end(reader) && (count == 0 || is_name(reader, &columns[0].group))) {
        sl812_group_t group = sl812_read_group(reader, &names);

        if (group.state != SL812_WHOLE || (group.row && !group.row->hf))
            break;
        if (!group.row && count > 0)
            hydro_frame_doubt(reader->frame, hydro_remark(reader->frame, reader->tree, &ei_name,
                                                          "%s is read as a maker's element of the series, but may be a "
                                                          "first sample that is no number (table E.2)",
                                                          sl812_group_label(reader, &group)));
        columns[count++] = open_column(body, &group);
        reader->offset = group.end;
    }
    place_ascii_series(body, columns, count);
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
    reader->frame->doubts = doubts;
    if (count > 0 && values % count != 0)
        sl812_expect(reader, "a value for each element at the last time");
}

void sl812_register_series(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t meanings[] = {
        {"detect", "Detect", DETECT},
        {"first", "That of the first sample", FIRST_SAMPLE},
        {"hour", "That of the report; an array has the slots of that hour", CLOCK_HOUR},
        {"last", "That of the report; an array ends there", LAST_TWELVE},
        {NULL, NULL, 0},
    };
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
        {&ei_step_binary, {"sl812.step.binary", PI_PROTOCOL, PI_NOTE, "Time step in binary", EXPFILL}},
        {&ei_step_slots, {"sl812.step.with_slots", PI_PROTOCOL, PI_NOTE, "Time step before an array", EXPFILL}},
        {&ei_report_time, {"sl812.slots.report_time", PI_ASSUMPTION, PI_NOTE, "Array timed by the report", EXPFILL}},
        {&ei_unreached, {"sl812.slots.unreached", PI_PROTOCOL, PI_WARN, "Zeros in slots still to come", EXPFILL}},
        {&ei_name, {"sl812.series.name_assumed", PI_ASSUMPTION, PI_WARN, "Name or sample", EXPFILL}},
        {&ei_decimal, {"sl812.slots.decimal", PI_PROTOCOL, PI_NOTE, "Array written as decimals", EXPFILL}},
        {&ei_fill, {"sl812.slots.fill", PI_PROTOCOL, PI_NOTE, "Array filled with AA", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    sl812_register_step(preferences);
    hydro_register_experts(ids, experts);
    prefs_register_enum_preference(preferences, "slots", "The time before an array or a series",
                                   "SL 651 has that of the first sample, but many stations give that of the report.",
                                   &times_preference, meanings, false);
}
