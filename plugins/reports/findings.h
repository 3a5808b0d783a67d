/* What is wrong with each station, the worst first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/rates.h"

/* The texts are in the language of the moment. */
typedef struct {
    const char *kind; /* that has its remedy */
    char *name;       /* for the column of findings */
    char *words;      /* for people, with the figures */
    double weight;
} hydro_finding_t;

typedef struct {
    const hydro_station_t *station; /* without a protocol, if it is known only from the user's table */
    hydro_rates_t rates;
    GArray *findings; /* of hydro_finding_t */
    GPtrArray *notes; /* habits that explain its figures, and are no findings */
    double weight;
} hydro_health_row_t;

/* Of hydro_health_row_t. It lasts until the network changes, and g_array_unref frees it. */
GArray *hydro_judge(const hydro_network_t *network);

/* As "2024-05-20 08:00". */
hydro_time_text_t hydro_minute_text(hydro_time_t time);
