/* Which layout the data field of each function has.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

typedef struct {
    unsigned afn;
    sl427_layout_t *down;
    sl427_layout_t *up;
    sl427_edition_t since; /* 0 if SL 427-2008 has it */
} sl427_function_t;

/* NULL for a code that table A.1 lacks. */
const sl427_function_t *sl427_find_function(unsigned afn);
