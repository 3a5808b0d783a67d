/* Reads the data of observation times and time steps. Adds nothing to the tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/group.h"

#include <epan/prefs.h>

typedef struct {
    hydro_time_t time; /* HYDRO_NO_TIME if it is none */
    unsigned milliseconds;
    int clock_bytes; /* before the milliseconds: 5, or 6 with seconds */
    uint8_t clock[6];
} sl812_moment_t;

/* 7.3.3.3.7 b. Fails if the data has none of the lengths of a time, or no digits. */
bool sl812_read_moment(const sl812_reader_t *reader, const sl812_group_t *group, sl812_moment_t *moment);

typedef struct {
    int minutes;
    bool is_binary; /* against table E.3, which has BCD */
    bool is_proper; /* it has one of days, hours and minutes, within their range */
} sl812_step_t;

/* Tables E.2 and E.3 */
bool sl812_read_step(const sl812_reader_t *reader, const sl812_group_t *group, sl812_step_t *step);

/* The frame's station has sent a step that can only be binary, so its other steps are too. */
void sl812_learn_binary_step(const hydro_frame_t *frame);

void sl812_register_step(module_t *preferences);
