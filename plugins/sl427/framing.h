/* Where a frame ends: by L, or in a picture by its own count.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/links/envelope.h"
#include "plugins/sl427/cursor.h"

#define SL427_COUNT_BYTES 2

extern hydro_dialect_t sl427_dialect;

hydro_probe_t sl427_probe;

/* The envelope of a frame that the probe matched. */
hydro_envelope_t sl427_envelope_of(tvbuff_t *tvb);

bool sl427_is_picture(const hydro_envelope_t *envelope);

/* The count of a picture's bytes in this frame, or -1 if it is no frame of a picture. */
int sl427_picture_count(const hydro_envelope_t *envelope);

/* Whether a whole frame has the address form and the check code of SL 427-2008. */
bool sl427_has_2008_check(const hydro_envelope_t *envelope);

/* A trial cursor at the data field. Its function is NULL for a code that table A.1 lacks. */
sl427_cursor_t sl427_cursor_of(const hydro_envelope_t *envelope);
