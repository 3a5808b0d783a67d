/* What a station says of its equipment: version, status word, pumps, valves, gates and event counters.
 * SL/T 812.1 lays out only the version (G.3.6); the rest is as in SL 651.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/context.h"

void sl812_register_equipment(const hydro_protocol_ids_t *ids);
sl812_part_t sl812_version;
sl812_part_t sl812_pumps;
sl812_part_t sl812_valves;
sl812_part_t sl812_gates;
sl812_part_t sl812_quota;
sl812_part_t sl812_counters;
void sl812_dissect_status(sl812_reader_t *data);
