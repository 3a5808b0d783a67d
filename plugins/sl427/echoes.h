/* A reply that repeats its command tells by that whether it was carried out (7.2, 7.4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

void sl427_register_echoes(const hydro_protocol_ids_t *ids);

/* What the data from `start` to `end`, of a command or of its reply, sets. 0 if the reply does not repeat it. */
uint32_t sl427_wish_of(const sl427_cursor_t *cursor, int start, int end);

/* Whether a reply that says it is done has the very wish of its command. */
bool sl427_echoes_exactly(unsigned afn);

/* Of a reply that is linked to its command. `done` is its own wish. */
void sl427_check_echo(const sl427_cursor_t *cursor, uint32_t done);
