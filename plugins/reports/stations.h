/* -z hydro,stations: a row for each station, the worst first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/report.h"

extern const hydro_report_t hydro_stations_report;
