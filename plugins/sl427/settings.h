/* What the centre sets (7.2), and reads back (7.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

void sl427_register_settings(const hydro_protocol_ids_t *ids);
sl427_layout_t sl427_mode;
sl427_layout_t sl427_level_limits;
sl427_layout_t sl427_pressure_limits;
sl427_layout_t sl427_flow_limits;
sl427_layout_t sl427_upper_quality;
sl427_layout_t sl427_lower_quality;
sl427_layout_t sl427_initial_volumes;
sl427_layout_t sl427_preamble;
sl427_layout_t sl427_polled_kinds;
sl427_layout_t sl427_reported_kinds;
