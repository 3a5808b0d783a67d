/* The table of stations for people, which fits 120 columns.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/findings.h"
#include "plugins/reports/report.h"

/* Of hydro_health_row_t. */
void hydro_write_brief(const hydro_run_t *run, const GArray *rows);
