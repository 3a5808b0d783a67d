/* -z hydro,progress: asks for the lines of common/frame/progress.c.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/report.h"

extern const hydro_report_t hydro_progress_report;
