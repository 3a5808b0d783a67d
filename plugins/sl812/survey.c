/* A trial walk over a body's groups. It settles the dialect, and how far the groups can be trusted.
 *
 * HEX/BCD has no separators. After one wrong length, digits read as identifiers and give numbers that look good.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/survey.h"

#include "plugins/sl812/groups.h"
#include "plugins/sl812/samples.h"
#include "tables/sl812_elements.h"

static hydro_time_t time_of(const sl812_reader_t *reader, const sl812_group_t *group)
{
    sl812_reader_t data = sl812_reader_of(reader, NULL, group->data_offset, group->data_end);
    int count = sl812_remaining(&data);
    sl812_field_t field;
    hydro_clock_t clock;

    if (!sl812_try_take(&data, count, &field) || hydro_clock_from_bcd(field.bytes, (size_t)count, &clock))
        return HYDRO_NO_TIME;
    return hydro_time_from_clock(&clock, hydro_zone);
}

/* A maker's data can be anything, but a maker's identifier with no data is more likely a misreading. */
static bool is_well_formed(const sl812_reader_t *reader, const sl812_group_t *group)
{
    sl812_reader_t data = sl812_reader_of(reader, NULL, group->data_offset, group->data_end);
    sl812_sample_t sample;

    if (group->row && !group->row->hf)
        return true;
    if (sl812_at_end(&data))
        return false;
    while (group->row && sl812_next_sample(&data, group, &sample))
        if (sample.kind == SL812_INVALID || sl812_exceeds_format(group->row, &sample))
            return false;
    return true;
}

sl812_survey_t sl812_survey(const sl812_reader_t *reader, sl812_grammar_t grammar)
{
    sl812_survey_t survey = {.clean = true, .trusted_end = reader->end, .latest = HYDRO_NO_TIME};
    sl812_reader_t ahead = *reader;
    int first_unknown = -1; /* since the last valid time, which proves that we are in step */
    bool doubt = false;     /* about a group after it */

    while (!sl812_at_end(&ahead)) {
        sl812_group_t group = sl812_read_group(&ahead, &grammar);
        hydro_time_t time = group.layout == SL812_ELEMENTS_TIME ? time_of(&ahead, &group) : HYDRO_NO_TIME;
        bool good = group.state == SL812_WHOLE &&
                    (group.layout == SL812_ELEMENTS_TIME ? time != HYDRO_NO_TIME : is_well_formed(&ahead, &group));

        /* A body that is cut short can end by digits too, but seldom with numbers that their elements could have. */
        if (grammar.dialect & SL812_DIGITS && group.layout == 0)
            good = good && group.row && group.decimals <= group.row->decimals && group.decimals < group.definition >> 3;
        /* Low byte first, five of six bytes are a valid time too, but of another year. */
        if (reader->low_first && time != HYDRO_NO_TIME && reader->sent != HYDRO_NO_TIME)
            good = good && ABS(time - reader->sent) < 300 * HYDRO_DAY;
        if (time != HYDRO_NO_TIME) {
            first_unknown = -1;
            doubt = false;
        }
        survey.clean = survey.clean && good;
        survey.latest = MAX(survey.latest, time);
        survey.has_single_values = survey.has_single_values || group.layout == 0;
        if (group.state != SL812_WHOLE && !reader->ascii) {
            bool just_short = group.state == SL812_CUT && (group.row || group.code == 0) && !doubt;

            if (first_unknown >= 0 && !just_short)
                survey.trusted_end = first_unknown;
            break;
        }
        doubt = doubt || (first_unknown >= 0 && !good);
        if (!group.row && first_unknown < 0)
            first_unknown = group.offset;
        ahead.offset = group.end;
    }
    return survey;
}

/* Most for a body that reads cleanly. Then points for each known identifier whose definition byte suits it. */
static int score(const sl812_reader_t *reader, sl812_grammar_t grammar)
{
    sl812_reader_t ahead = *reader;
    int points = !grammar.no_data && sl812_choose_dialect(reader, &grammar).clean ? 3 * reader->end : 0;

    while (!sl812_at_end(&ahead)) {
        sl812_group_t group = sl812_read_group(&ahead, &grammar);

        if (group.state != SL812_WHOLE)
            return points - reader->end;
        if (group.row && group.decimals <= group.row->decimals)
            points += 1 + (group.definition >> 3 > 0) + (group.definition >> 3 == (group.row->digits + 1) / 2);
        else
            points += group.layout != 0;
        ahead.offset = group.end;
    }
    return points;
}

void sl812_choose_order(sl812_reader_t *reader, sl812_grammar_t grammar)
{
    sl812_reader_t other = *reader;

    other.definition_first = !reader->definition_first;
    if (reader->low_first && score(&other, grammar) > score(reader, grammar))
        *reader = other;
}

sl812_survey_t sl812_choose_dialect(const sl812_reader_t *reader, sl812_grammar_t *grammar)
{
    static const unsigned changes[] = {SL812_SECONDS, SL812_DIGITS, SL812_SERIES};
    sl812_survey_t standard = sl812_survey(reader, *grammar);

    for (size_t i = 0; !standard.clean && !reader->ascii && i < G_N_ELEMENTS(changes); i++) {
        sl812_grammar_t other = *grammar;

        other.dialect ^= changes[i];
        sl812_survey_t survey = sl812_survey(reader, other);

        if (survey.clean) {
            *grammar = other;
            return survey;
        }
    }
    return standard;
}
