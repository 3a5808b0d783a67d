/* Reads a body's groups in one dialect.
 *
 * HEX/BCD has no separators. After one wrong length, digits read as identifiers and give numbers that look good.
 * What tells such a misreading is that its definition bytes do not suit their elements.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/survey.h"

#include "plugins/sl812/groups.h"
#include "plugins/sl812/groups_hex.h"
#include "plugins/sl812/marks.h"
#include "plugins/sl812/samples.h"
#include "plugins/sl812/times.h"
#include "tables/sl812_config.h"

#define STEP_DEFINITION 0x18
#define NEGATIVE 0xFF
#define OTHER_YEAR (300 * HYDRO_DAY)

typedef struct {
    sl812_reader_t reader;
    sl812_grammar_t grammar;
    hydro_trial_t *trial;
    sl812_survey_t survey;
    hydro_time_t observed;
    int step;          /* in minutes */
    bool after_time;   /* the next group is the first that a time of another length would shift */
    int first_unknown; /* since the last valid time, which proves that we are in step; or -1 */
    bool doubt;        /* about a group after it */
} walk_t;

static void strain(walk_t *walk, hydro_grade_t grade)
{
    walk->survey.grade = MIN(walk->survey.grade, grade);
    walk->trial->oddities += grade < HYDRO_GOOD_FIT;
    walk->doubt = walk->doubt || (walk->first_unknown >= 0 && grade < HYDRO_RARE_FIT);
}

static void read_time(walk_t *walk, const sl812_group_t *group)
{
    const sl812_reader_t *reader = &walk->reader;
    sl812_moment_t moment;

    sl812_read_moment(reader, group, &moment);
    walk->observed = moment.time;
    walk->survey.dialect |= walk->grammar.dialect & (SL812_SECONDS | SL812_MILLISECONDS);
    walk->survey.latest = MAX(walk->survey.latest, moment.time);
    walk->trial->context = (uint32_t)(group->data_end - group->data_offset);
    /* Low byte first, five of six bytes are a valid time too, but of another year. */
    if (moment.time == HYDRO_NO_TIME ||
        (reader->low_first && reader->sent != HYDRO_NO_TIME && ABS(moment.time - reader->sent) > OTHER_YEAR))
        strain(walk, HYDRO_POOR_FIT);
    if (moment.time != HYDRO_NO_TIME) {
        walk->first_unknown = -1;
        walk->doubt = false;
    }
}

static void read_step(walk_t *walk, const sl812_group_t *group)
{
    sl812_step_t step;
    bool is_valid = sl812_read_step(&walk->reader, group, &step);

    walk->step = is_valid ? step.minutes : 0;
    if (walk->after_time && (!is_valid || !step.is_proper || !(walk->grammar.dialect & SL812_SERIES)))
        strain(walk, HYDRO_RARE_FIT);
}

static sl812_suitability_t suitability_of(const walk_t *walk, const sl812_group_t *group)
{
    const hydro_row_t *row = group->row;
    unsigned count = group->definition >> 3;

    if (!row) /* a maker's data can be anything, but a maker's identifier with no data is more likely a misreading */
        return count == 0 && !walk->grammar.no_data ? SL812_UNLIKELY : SL812_LIKELY;
    if (group->layout == SL812_ELEMENTS_STEP || group->layout == SL812_ELEMENTS_STATUS)
        return group->definition ==
                           (group->layout == SL812_ELEMENTS_STEP ? STEP_DEFINITION : SL812_STATUS_DEFINITION) ||
                       (walk->grammar.no_data && count == 0)
                   ? SL812_AS_PRINTED
                   : SL812_UNLIKELY;
    if (walk->grammar.table == &sl812_config && row->layout != SL812_CONFIG_RELAY && group->decimals > 0)
        return SL812_UNLIKELY;
    if (!row->hf || group->layout != 0)
        return SL812_AS_PRINTED;
    if (!(walk->grammar.dialect & SL812_DIGITS))
        return count == 0 && walk->grammar.no_data ? SL812_LIKELY : sl812_suitability(row, (int)count, group->decimals);
    if (count == 0 || count < group->decimals || count > row->digits + 2 || group->decimals > row->decimals)
        return SL812_UNLIKELY;
    return group->decimals == row->decimals ? SL812_AS_PRINTED : SL812_LIKELY;
}

/* Only a sign explains a byte more than table E.1 gives a single value. */
static bool is_too_wide(const walk_t *walk, const sl812_group_t *group)
{
    int bytes = group->data_end - group->data_offset;

    return group->row && group->row->digits > 0 && group->width == 0 && 2 * bytes > (int)group->row->digits + 1 &&
           walk->reader.bytes[walk->reader.low_first ? group->data_end - 1 : group->data_offset] != NEGATIVE;
}

/* Gives whether it is regular. */
static bool judge_identifier(walk_t *walk, const sl812_group_t *group)
{
    sl812_suitability_t suitability = suitability_of(walk, group);
    bool is_telling = walk->after_time || walk->reader.low_first || walk->grammar.dialect & SL812_DIGITS;
    bool is_reserved = !group->row && group->code < SL812_FIRST_EXTENDED;

    if (suitability == SL812_UNLIKELY || (is_reserved && is_telling))
        strain(walk, is_telling || !group->row ? HYDRO_POOR_FIT : HYDRO_RARE_FIT);
    else if (is_reserved || (suitability == SL812_LIKELY && is_telling))
        strain(walk, HYDRO_RARE_FIT);
    if (suitability != SL812_AS_PRINTED || is_too_wide(walk, group))
        walk->survey.printed_end = MIN(walk->survey.printed_end, group->offset);
    if (!group->row && walk->first_unknown < 0)
        walk->first_unknown = group->offset;
    return suitability != SL812_UNLIKELY && !is_reserved;
}

/* A series has no length, so a sample that is odd, or still to come, may be the start of something else. */
static void read_values(walk_t *walk, const sl812_group_t *group)
{
    sl812_reader_t data = sl812_reader_of(&walk->reader, NULL, group->data_offset, group->data_end);
    const char *code = *group->row->symbol ? group->row->symbol : group->row->name;
    hydro_time_t sent = data.sent;
    int64_t last_number = 0;
    sl812_sample_t sample;

    if (!walk->trial->is_compared && !data.ascii && sl812_slot_bytes(group->layout) > 0)
        return; /* any bytes are a good array */
    if (!group->is_series && !group->width && sl812_at_end(&data))
        hydro_trial_value(walk->trial, code, (unsigned)group->offset, "");
    for (int64_t i = 0; sl812_next_sample(&data, group, &sample); i++) {
        bool is_bad = sample.kind == SL812_INVALID || sl812_exceeds_format(group->row, &sample);

        hydro_trial_value(walk->trial, code, (unsigned)group->offset,
                          sample.kind == SL812_NUMBER ? sample.number.text : "");
        last_number = sample.kind == SL812_MISSING ? last_number : i;
        walk->doubt = walk->doubt || (is_bad && walk->first_unknown >= 0);
        if (is_bad && !(group->is_series && walk->grammar.dialect & SL812_TAIL))
            strain(walk, HYDRO_RARE_FIT);
    }
    if (!group->is_series || group->layout != 0 || group->has_tail)
        return;
    if ((walk->observed != HYDRO_NO_TIME && sent != HYDRO_NO_TIME &&
         walk->observed + last_number * walk->step * HYDRO_MINUTE > sent) ||
        sl812_series_may_hide_elements(&walk->reader, group))
        strain(walk, HYDRO_RARE_FIT);
}

/* 45 seconds, and an identifier that starts with 20H, also read as the status word, but set its spare bits. */
static void read_status(walk_t *walk, const sl812_group_t *group)
{
    const sl812_reader_t *reader = &walk->reader;

    if (walk->after_time && !reader->ascii && group->data_end > group->data_offset &&
        reader->bytes[reader->low_first ? group->data_end - 1 : group->data_offset] != 0)
        strain(walk, HYDRO_RARE_FIT);
}

static bool read_group(walk_t *walk, const sl812_group_t *group, bool after_step)
{
    bool is_regular = group->layout == SL812_ELEMENTS_TIME || walk->reader.ascii || judge_identifier(walk, group);

    hydro_trial_other(walk->trial, group->code << 8 | group->definition);
    if (group->layout == SL812_ELEMENTS_TIME)
        read_time(walk, group);
    else if (group->layout == SL812_ELEMENTS_STEP)
        read_step(walk, group);
    else if (group->layout == SL812_ELEMENTS_STATUS)
        read_status(walk, group);
    else if (group->row && group->row->hf && group->state == SL812_WHOLE && !walk->grammar.no_data)
        read_values(walk, group);
    walk->after_time = group->layout == SL812_ELEMENTS_TIME;
    walk->survey.has_single_values |= group->layout == 0;
    walk->survey.dialect |= (after_step ? SL812_SERIES : 0) | (group->has_tail ? SL812_TAIL : 0) |
                            (group->state == SL812_NO_ORDER ? SL812_PAIR : 0) | (walk->grammar.dialect & SL812_DIGITS);
    return is_regular;
}

static void give_up(walk_t *walk, const sl812_group_t *group)
{
    bool just_short = group->state == SL812_CUT && (group->row || group->code == 0) && !walk->doubt;

    walk->survey.grade = HYDRO_NO_FIT;
    walk->survey.is_cut = group->state == SL812_CUT;
    if (walk->first_unknown >= 0 && !just_short)
        walk->survey.trusted_end = walk->first_unknown;
}

sl812_survey_t sl812_survey(const sl812_reader_t *reader, sl812_grammar_t grammar, hydro_trial_t *trial)
{
    hydro_trial_t unwanted = {0};
    walk_t walk = {
        .reader = *reader,
        .grammar = grammar,
        .trial = trial ? trial : &unwanted,
        .survey = {.grade = HYDRO_GOOD_FIT,
                   .regular_end = reader->end,
                   .printed_end = reader->end,
                   .trusted_end = reader->end,
                   .latest = HYDRO_NO_TIME},
        .observed = HYDRO_NO_TIME,
        .first_unknown = -1,
    };

    while (!sl812_at_end(&walk.reader)) {
        bool after_step = walk.grammar.after_step;
        sl812_group_t group = sl812_read_group(&walk.reader, &walk.grammar);
        bool is_lost = !reader->ascii && group.state != SL812_WHOLE && group.state != SL812_NO_ORDER;

        if (is_lost || !read_group(&walk, &group, after_step))
            walk.survey.regular_end = MIN(walk.survey.regular_end, group.offset);
        if (is_lost) {
            give_up(&walk, &group);
            break;
        }
        walk.reader.offset = group.end;
    }
    return walk.survey;
}
