/* The -z options of the reports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

void hydro_reports_register(void);
