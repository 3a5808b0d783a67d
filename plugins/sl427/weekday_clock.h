/* Clocks with a day of the week (7.2.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

void sl427_register_weekday_clock(const hydro_protocol_ids_t *ids);
sl427_layout_t sl427_clock;
/* Minute, hour, day, weekday and month, year; with `count` 6, the second before them. */
void sl427_take_weekday_clock(sl427_cursor_t *cursor, int count, int hf);
