/* A station's timed reports, received and missed, over the time of the capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/strip.h"

/* A report stands for the time until the next is due. */
static void mark(hydro_strip_t *strip, const hydro_overview_t *overview, hydro_time_t from, hydro_time_t to, char state)
{
    hydro_time_t length = overview->end - overview->start + 1;
    int64_t first = CLAMP((from - overview->start) * HYDRO_STRIP + length / 2, 0, length * HYDRO_STRIP - 1) / length;
    int64_t end = MIN(((to - overview->start) * HYDRO_STRIP + length / 2) / length, HYDRO_STRIP);

    for (int64_t i = first; i < MAX(end, first + 1); i++)
        strip->cells[i] = (char)(strip->cells[i] == ' ' || strip->cells[i] == state ? state : 'p');
}

hydro_strip_t hydro_strip_of(const GArray *arrivals, const hydro_rates_t *rates, const hydro_overview_t *overview)
{
    hydro_strip_t strip = {{0}};
    hydro_time_t interval = rates->turnout.interval;
    bool has_missed = rates->turnout.received < rates->turnout.due; /* else a gap is the capture's */
    hydro_time_t due = overview->start;
    hydro_time_t leeway = interval + interval / 10;

    memset(strip.cells, ' ', HYDRO_STRIP);
    if (overview->start > overview->end)
        return strip;
    for (unsigned i = 0; arrivals && rates->busiest && i < arrivals->len; i++) {
        const hydro_arrival_time_t *arrival = &g_array_index(arrivals, hydro_arrival_time_t, i);

        if (strcmp(arrival->schedule, rates->busiest->name) != 0)
            continue;
        if (has_missed && arrival->time - due > leeway)
            mark(&strip, overview, due, arrival->time, 'm');
        due = arrival->time + interval;
        leeway = interval / 2;
        mark(&strip, overview, arrival->time, due, 'r');
    }
    if (has_missed && overview->end - due > interval / 10)
        mark(&strip, overview, due, overview->end + 1, 'm');
    return strip;
}
