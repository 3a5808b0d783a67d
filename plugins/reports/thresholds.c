/* The preferences that say when something is a finding.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/thresholds.h"

hydro_thresholds_t hydro_thresholds;

void hydro_thresholds_register(module_t *preferences)
{
    static const struct {
        const char *name;
        const char *title;
        const char *description;
        unsigned *value;
        unsigned usual;
    } rows[] = {
        {"least_rate", "Least availability and completion, %",
         "A lower percentage is a finding. SL/T 427, chapter 8, asks for 97.", &hydro_thresholds.least_rate, 97},
        {"clock_seconds", "Most seconds that a clock is off", "A station's clock that is further off is a finding.",
         &hydro_thresholds.clock_seconds, 120},
        {"silent_reports", "Missed reports that make a silence",
         "So many in a row, up to the end of the capture, are a finding.", &hydro_thresholds.silent_reports, 3},
        {"silent_hours", "Hours that make a silence", "The same for a station whose interval is not known.",
         &hydro_thresholds.silent_hours, 3},
        {"unacknowledged", "Reports that are not acknowledged",
         "So many in a row, up to the end of the capture, are a finding.", &hydro_thresholds.unacknowledged, 3},
        {"low_millivolts", "Lowest supply, mV",
         "A supply of 12 V that is lower is a finding. It counts twice for one of 24 V.",
         &hydro_thresholds.low_millivolts, 11000},
        {"falling_percent", "Fall of the supply, %",
         "A supply that ends so far below its highest at rest is a finding.", &hydro_thresholds.falling_percent, 7},
        {"stuck_hours", "Hours that make a value stuck",
         "A level or a concentration that keeps one value for so long is a finding.", &hydro_thresholds.stuck_hours,
         12},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        *rows[i].value = rows[i].usual;
        prefs_register_uint_preference(preferences, rows[i].name, rows[i].title, rows[i].description, 10,
                                       rows[i].value);
    }
}
