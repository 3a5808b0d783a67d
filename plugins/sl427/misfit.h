/* Says what lengths a data field that fits no layout should have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

void sl427_register_misfit(const hydro_protocol_ids_t *ids);

void sl427_flag_misfit(const sl427_cursor_t *cursor);
