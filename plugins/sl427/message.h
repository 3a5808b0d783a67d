/* A whole message: its edition, its data field and its tail.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/tail.h"

void sl427_register_message(const hydro_protocol_ids_t *ids);

/* For each of these, the cursor is at the data field, and has all but its edition. */

/* Gives the length of the tail that it found. */
int sl427_dissect_message(sl427_cursor_t *cursor);

/* Whether the frame is of SL 427-2008, by its check code, its function code or its station's. If so, says that it is
 * not decoded. */
bool sl427_dissect_2008(sl427_cursor_t *cursor, unsigned afn, bool has_old_check);
