/* The preferences that say when something is a finding.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

#include <epan/prefs.h>

typedef struct {
    unsigned least_rate;
    unsigned clock_seconds;
    unsigned silent_reports;
    unsigned silent_hours;
    unsigned unacknowledged;
    unsigned low_millivolts;
    unsigned falling_percent;
    unsigned stuck_hours;
} hydro_thresholds_t;

extern hydro_thresholds_t hydro_thresholds;

void hydro_thresholds_register(module_t *preferences);
