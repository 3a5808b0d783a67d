/* What a flow meter sends: a flow and a volume (tables 35, 36), or in SZY206 one of them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

#include <epan/prefs.h>

void sl427_register_flows(const hydro_protocol_ids_t *ids, module_t *preferences);

sl427_layout_t sl427_take_flow;
