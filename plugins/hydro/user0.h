/* Link type 147 as ours, though the user's DLT_USER table gives it to another protocol. The first row for it wins
 * there, and an option can only add a last one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

#include <epan/prefs.h>

void hydro_user0_register(module_t *preferences);
