/* What a station's readings show over time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/trends.h"

#include "common/codecs/number.h"
#include "plugins/reports/repeats.h"
#include "plugins/reports/thresholds.h"

#define MOST_COURSES 32
#define FEWEST_STUCK 6
#define FEWEST_VOLTAGES 4
/* Of a lead battery of 12 V. Above its voltage at rest it is being charged, and falls back each night. */
#define AT_REST 12.8
#define LOWEST_OF_KIND 8.45 /* two full lithium cells give 8.4 */
#define HIGHEST_OF_KIND 16.0

char *hydro_reading_title(const hydro_reading_t *reading)
{
    bool has_channel = reading->channel && !reading->code_has_channel;

    return g_strconcat(reading->code, has_channel ? "[" : "", has_channel ? reading->channel : "",
                       has_channel ? "]" : "", reading->statistic ? "-" : NULL, reading->statistic, NULL);
}

bool hydro_reading_is_flagged(const hydro_reading_t *reading)
{
    return reading->flag && strcmp(reading->flag, HYDRO_NORMAL) != 0;
}

uint64_t hydro_reading_digest(const hydro_reading_t *reading)
{
    const char *texts[] = {reading->station, reading->code, reading->channel, reading->statistic, reading->unit};
    uint64_t digest = 0;

    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        digest = hydro_mix_text(digest, texts[i]);
    return digest;
}

/* A station that does not measure it sends 0. */
static void add_voltage(hydro_supply_t *supply, double volts)
{
    if (volts > 0)
        *supply = (hydro_supply_t){supply->samples + 1, MAX(supply->highest, volts), {volts, supply->last[0]}};
}

/* 1 for a supply of 12 V, 2 for one of 24 V, and 0 for any other. */
static int batteries_of(const hydro_supply_t *supply)
{
    for (int count = 1; count <= 2; count++)
        if (supply->highest >= count * LOWEST_OF_KIND && supply->highest <= count * HIGHEST_OF_KIND)
            return count;
    return 0;
}

bool hydro_supply_is_low(const hydro_supply_t *supply)
{
    return supply->last[0] < batteries_of(supply) * (hydro_thresholds.low_millivolts / 1000.0);
}

double hydro_supply_fall(const hydro_supply_t *supply)
{
    double from = batteries_of(supply) ? MIN(supply->highest, batteries_of(supply) * AT_REST) : supply->highest;
    double to = MAX(supply->last[0], supply->last[1]); /* one dip is no fall */

    return supply->samples >= FEWEST_VOLTAGES && to < from * (1 - hydro_thresholds.falling_percent / 100.0)
               ? supply->highest
               : 0;
}

static hydro_course_t *course_of(hydro_trends_t *trends, const hydro_reading_t *reading)
{
    uint64_t digest = hydro_reading_digest(reading);
    unsigned i = 0;

    if (!trends->courses)
        trends->courses = g_array_new(false, false, sizeof(hydro_course_t));
    while (i < trends->courses->len && g_array_index(trends->courses, hydro_course_t, i).digest != digest)
        i++;
    if (i == trends->courses->len && i < MOST_COURSES)
        g_array_append_vals(trends->courses, &(hydro_course_t){.digest = digest, .title = hydro_reading_title(reading)},
                            1);
    return i < MOST_COURSES ? &g_array_index(trends->courses, hydro_course_t, i) : NULL;
}

/* Zero is an ordinary state, as of a dry channel; and so is a value that the station itself has flagged. */
static void add_sample(hydro_course_t *course, const hydro_reading_t *reading, hydro_time_t time)
{
    hydro_plateau_t *latest = &course->latest;

    if (time <= latest->until)
        return;

    double value = hydro_reading_is_flagged(reading) ? 0 : hydro_text_value(reading->value);

    if (value == 0 || value != latest->value)
        *latest = (hydro_plateau_t){.since = time, .value = value};
    latest->until = time;
    if (++latest->samples < FEWEST_STUCK || time - latest->since <= course->longest.until - course->longest.since)
        return;
    if (course->longest.since != latest->since) {
        g_free(course->value);
        course->value = g_strconcat(reading->value, reading->unit && *reading->unit ? " " : NULL, reading->unit, NULL);
    }
    course->longest = *latest;
}

void hydro_trends_add(hydro_trends_t *trends, const hydro_frame_t *frame)
{
    const hydro_reading_t *readings = wmem_array_get_raw(frame->readings);
    const hydro_reading_t *last = NULL;
    hydro_course_t *course = NULL;

    if (frame->health.voltage)
        add_voltage(&trends->supply, hydro_text_value(frame->health.voltage));
    for (unsigned i = 0; i < wmem_array_get_count(frame->readings); i++) {
        const hydro_reading_t *reading = &readings[i];
        bool is_current =
            !reading->statistic || strcmp(reading->statistic, "Rtd") == 0 || strcmp(reading->statistic, "Avg") == 0;

        if (reading->nature != HYDRO_VARIES || !reading->value || !is_current)
            continue;
        if (!last || !hydro_is_of_series(reading, last))
            course = course_of(trends, reading);
        last = reading;
        if (course)
            add_sample(course, reading,
                       reading->observed != HYDRO_NO_TIME ? reading->observed : hydro_capture_time(frame->pinfo));
    }
}

bool hydro_course_is_stuck(const hydro_course_t *course)
{
    return course->value && course->longest.until - course->longest.since >= hydro_thresholds.stuck_hours * HYDRO_HOUR;
}

void hydro_trends_clear(hydro_trends_t *trends)
{
    for (unsigned i = 0; trends->courses && i < trends->courses->len; i++) {
        g_free(g_array_index(trends->courses, hydro_course_t, i).title);
        g_free(g_array_index(trends->courses, hydro_course_t, i).value);
    }
    if (trends->courses)
        g_array_free(trends->courses, true);
}
