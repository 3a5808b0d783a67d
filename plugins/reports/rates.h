/* What follows from a station's counts, with the capture as it stands.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/station.h"

/* Rates are NaN where nothing was due. */
typedef struct {
    unsigned unanswered[2];
    unsigned incomplete_transfers;
    unsigned commands;
    double completion;
    hydro_turnout_t turnout;         /* of all schedules, with the interval of the busiest */
    const hydro_schedule_t *busiest; /* or NULL */
    const char *interval_source;
    unsigned serial_gaps;
    bool is_one_way;
    bool may_have_spoken; /* after its last frame, in a hole of the capture */
    double availability;
    double response_mean;
} hydro_rates_t;

hydro_rates_t hydro_station_rates(const hydro_network_t *network, const hydro_station_t *as_last_seen);

/* To one decimal, downward: 96.97 must not show as 97.0. */
double hydro_shown_rate(double percent);
