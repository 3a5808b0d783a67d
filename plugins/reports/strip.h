/* A station's timed reports, received and missed, over the time of the capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/rates.h"

#define HYDRO_STRIP 96

typedef struct {
    char cells[HYDRO_STRIP + 1]; /* r: received, m: missed, p: some of each, and a space where none was due */
} hydro_strip_t;

typedef struct {
    const char *schedule;
    hydro_time_t time;
} hydro_arrival_time_t;

/* `arrivals` are of hydro_arrival_time_t, and may be NULL. */
hydro_strip_t hydro_strip_of(const GArray *arrivals, const hydro_rates_t *rates, const hydro_overview_t *overview);
