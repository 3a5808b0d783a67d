/* -z hydro,readings: every measured value, as CSV or as JSON Lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/report.h"

extern const hydro_report_t hydro_readings_report;
