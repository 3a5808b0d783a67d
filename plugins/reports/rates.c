/* What follows from a station's counts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/rates.h"

#include "common/tables/user_names.h"

#include <math.h>

/* A request this near the end of the capture has had no time to be answered. */
#define ANSWER_SECONDS 10
#define RESULT_SECONDS 600 /* the same for a command that was taken on */

static double percent(unsigned part, unsigned whole)
{
    return whole > 0 ? 100.0 * part / whole : NAN;
}

static void add_turnout(hydro_rates_t *rates, const hydro_network_t *network, const hydro_station_t *station)
{
    const hydro_schedule_t none = {0};
    const hydro_schedule_t *schedules =
        station->schedules->len ? &g_array_index(station->schedules, hydro_schedule_t, 0) : &none;
    const hydro_schedule_t *end = schedules + MAX(station->schedules->len, 1);
    const hydro_schedule_t *busiest = schedules;
    int configured = hydro_station_interval(station->address);

    for (const hydro_schedule_t *schedule = schedules; schedule < end; schedule++)
        if (schedule->reports + schedule->earlier_reports > busiest->reports + busiest->earlier_reports)
            busiest = schedule;
    rates->busiest = busiest == &none ? NULL : busiest;
    for (const hydro_schedule_t *schedule = schedules; schedule < end; schedule++) {
        /* A setting may name kinds that the station has no meter for. */
        if (schedule != busiest && schedule->reports + schedule->earlier_reports == 0)
            continue;

        hydro_turnout_t turnout =
            hydro_schedule_turnout(schedule, schedule == busiest ? configured : 0, network->overview->start,
                                   network->overview->end, station->watch.bytes);

        rates->turnout.received += turnout.received;
        rates->turnout.due += turnout.due;
        if (schedule == busiest && turnout.interval > 0) {
            rates->turnout.interval = turnout.interval;
            rates->interval_source = configured ? "configured" : schedule->set ? "setting" : "inferred";
        }
    }
}

hydro_rates_t hydro_station_rates(const hydro_network_t *network, const hydro_station_t *as_last_seen)
{
    hydro_station_t copy = *as_last_seen;
    const hydro_station_t *station = &copy;

    hydro_station_excuse(&copy, UINT32_MAX);

    hydro_rates_t rates = {.commands = station->commands,
                           .incomplete_transfers = station->open_transfers -
                                                   MIN(station->open_transfers, station->watch.excused_transfers)};

    for (int way = HYDRO_UP; way <= HYDRO_DOWN; way++) {
        bool too_late = station->open_since[way] > 0 &&
                        network->overview->end - station->open_since[way] < ANSWER_SECONDS &&
                        network->overview->end - network->overview->start > ANSWER_SECONDS;

        rates.unanswered[way] = station->asked[way] - station->answered[way] - too_late;
        rates.commands -=
            too_late && way == HYDRO_DOWN && station->open_command && station->commands > station->completed;
    }
    rates.is_one_way = station->source && hydro_is_one_way(station->source);
    rates.may_have_spoken = station->watch.bytes > station->watch.at_frame;
    rates.serial_gaps = station->has_namesake ? 0 : hydro_serials_gaps(&station->serials);
    if (station->accepted > 0 && rates.commands > station->completed &&
        (rates.may_have_spoken || network->overview->end - station->accepted < RESULT_SECONDS))
        rates.commands--;
    if (rates.is_one_way)
        rates.unanswered[HYDRO_UP] = rates.unanswered[HYDRO_DOWN] = 0;
    if (network->overview->start <= network->overview->end && (station->frames[HYDRO_UP] > 0 || !rates.is_one_way))
        add_turnout(&rates, network, station);
    rates.availability = percent(rates.turnout.received, rates.turnout.due);
    rates.completion = rates.is_one_way ? NAN : percent(station->completed, rates.commands);
    rates.response_mean =
        station->answered[HYDRO_DOWN] > 0 ? station->response_sum / station->answered[HYDRO_DOWN] : NAN;
    return rates;
}

double hydro_shown_rate(double percent)
{
    return floor(percent * 10) / 10;
}
