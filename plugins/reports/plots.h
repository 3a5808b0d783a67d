/* The readings of each quantity over time, for the page. The memory is bounded.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

#define HYDRO_MOST_POINTS 2000000 /* in all. Past that, the longest plots are thinned */
#define HYDRO_MOST_PLOTS 200      /* of one station */

typedef struct {
    GHashTable *by_owner; /* a GPtrArray of plots for each */
    unsigned points;
    unsigned longest; /* that a plot may be */
    unsigned dropped; /* readings past the most plots */
} hydro_plots_t;

hydro_plots_t hydro_plots_new(void);
void hydro_plots_clear(hydro_plots_t *plots);

/* `owner` stands for the frame's station. */
void hydro_plots_add(hydro_plots_t *plots, const void *owner, const hydro_frame_t *frame);

/* As an array of JSON. Gives whether one of them is thinned. */
bool hydro_plots_write(const hydro_plots_t *plots, const void *owner, GString *json);
