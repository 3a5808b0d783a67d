/* -z hydro,check: our expert items, grouped by station and kind.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/report.h"

extern const hydro_report_t hydro_check_report;
