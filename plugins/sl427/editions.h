/* No frame names its edition. Each is tried, with each tail that it may have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/tail.h"

#include <epan/prefs.h>

void sl427_register_editions(const hydro_protocol_ids_t *ids, module_t *preferences);

const char *sl427_edition_name(unsigned editions);

/* Those that the preference, or else the station's earlier frames, leave; 0 if they say nothing. */
unsigned sl427_known_editions(const hydro_frame_t *frame);

/* For each of these, the cursor is at the data field, and has all but its edition. */

sl427_layout_t *sl427_layout_of(const sl427_cursor_t *cursor);
sl427_tail_t sl427_usual_tail(const sl427_cursor_t *cursor, sl427_edition_t edition);

/* Whether some edition reads it whole, and without a fault. */
bool sl427_fits(const sl427_cursor_t *cursor);

/* Whether it has a length that this edition allows, with the usual tail. */
bool sl427_has_length_of(const sl427_cursor_t *cursor, sl427_edition_t edition);

/* Sets the cursor's edition, and gives the tail. Fails if none fits. */
bool sl427_choose_edition(sl427_cursor_t *cursor, sl427_tail_t *tail);

/* Makes the values suspect, since they may not be of the edition that they are read in. */
void sl427_doubt_edition(const sl427_cursor_t *cursor, const char *reason);
