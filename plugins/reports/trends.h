/* What a station's readings show over time: a supply that falls, and a value that is stuck.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

typedef struct {
    unsigned samples;
    double highest;
    double last[2]; /* the latest first */
} hydro_supply_t;

/* Samples in a row that have one value. */
typedef struct {
    hydro_time_t since;
    hydro_time_t until;
    unsigned samples;
    double value;
} hydro_plateau_t;

typedef struct {
    uint64_t digest;
    char *title;
    char *value; /* of the longest, as it was sent and with its unit */
    hydro_plateau_t latest;
    hydro_plateau_t longest;
} hydro_course_t;

/* Starts zeroed. */
typedef struct {
    hydro_supply_t supply;
    GArray *courses; /* of hydro_course_t, or NULL */
} hydro_trends_t;

void hydro_trends_add(hydro_trends_t *trends, const hydro_frame_t *frame);
void hydro_trends_clear(hydro_trends_t *trends);

bool hydro_supply_is_low(const hydro_supply_t *supply);

/* The voltage that it has fallen from, or 0 if it has not. */
double hydro_supply_fall(const hydro_supply_t *supply);

bool hydro_course_is_stuck(const hydro_course_t *course);

/* As "w01018-Rtd" or "water_level[2]". The caller frees it. */
char *hydro_reading_title(const hydro_reading_t *reading);

/* The same for the readings of one quantity at one station. */
uint64_t hydro_reading_digest(const hydro_reading_t *reading);

/* By us, or by a station's own flag other than the normal one. */
bool hydro_reading_is_flagged(const hydro_reading_t *reading);
