/* Measured values (7.3.22), and the reports that carry them (7.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

void sl427_register_values(const hydro_protocol_ids_t *ids);
/* What a type code stands for in the cursor's edition and function. */
const hydro_row_t *sl427_kind_of_type(const sl427_cursor_t *cursor);
/* One meter's values of a kind. */
void sl427_take_item(sl427_cursor_t *cursor, const hydro_row_t *kind);
sl427_layout_t sl427_quality_values;
sl427_layout_t sl427_live_query;
sl427_layout_t sl427_live_values;
sl427_layout_t sl427_alarm_report;
sl427_layout_t sl427_voltage_report;
sl427_layout_t sl427_motor_values;
