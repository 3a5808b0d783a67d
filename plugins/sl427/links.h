/* Which frame of SL/T 427 answers which.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

/* The data starts at `start`, and has `tail` bytes of PW and Tp. */
void sl427_link(const sl427_cursor_t *cursor, tvbuff_t *tvb, int start, int tail);
