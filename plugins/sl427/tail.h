/* What follows the data field: the password PW (6.3.3.6) and the time tag Tp (6.3.3.7).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

typedef enum {
    SL427_NO_TAIL,
    SL427_TP,
    SL427_PW_TP,
} sl427_tail_t;

#define SL427_LONG_TP 7
#define SL427_SHORT_TP 5

void sl427_register_tail(const hydro_protocol_ids_t *ids);

int sl427_tail_length(sl427_tail_t tail, sl427_edition_t edition);

/* Whether the bytes that end at `end` are a Tp of that edition. */
bool sl427_is_tp(const uint8_t *end, sl427_edition_t edition);

/* Whether both are, and within minutes of each other. */
bool sl427_tps_are_close(const uint8_t *end, const uint8_t *other_end, sl427_edition_t edition);

/* Whether the end of the cursor's bytes, as a Tp of that edition, is near the time of the capture. */
bool sl427_is_timely(const sl427_cursor_t *cursor, sl427_edition_t edition);

/* Whether it is so, and the other length of Tp would give no time that a late report could have. */
bool sl427_time_confirms(const sl427_cursor_t *cursor, sl427_edition_t edition);

/* The time of the Tp at the end of the cursor's bytes. SZY206 has no month, and gets the one nearest to the capture. */
hydro_time_t sl427_tp_time(const sl427_cursor_t *cursor);

/* The same, unless that month is too much of a guess. */
hydro_time_t sl427_observed_time(const sl427_cursor_t *cursor);

void sl427_dissect_tail(sl427_cursor_t *cursor, sl427_tail_t tail);
