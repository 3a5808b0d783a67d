/* -z hydro,presence: complains if a capture has no frame of ours. The hydrowire command relies on it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/report.h"

extern const hydro_report_t hydro_presence_report;
