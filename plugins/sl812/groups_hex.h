/* Groups in HEX/BCD (7.3.2.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/group.h"

sl812_group_t sl812_read_hex_group(const sl812_reader_t *reader, const sl812_grammar_t *grammar);

/* For an identifier of a number, whose data has `bytes` bytes. */
sl812_suitability_t sl812_suitability(const hydro_row_t *row, int bytes, unsigned decimals);

/* The offset of the next time or station group from `offset` on, or the end. */
int sl812_find_marker(const sl812_reader_t *reader, int offset);

/* Whether a series leaps about as it is read, but is steady with a second identifier or with elements after it. */
bool sl812_series_may_hide_elements(const sl812_reader_t *reader, const sl812_group_t *group);
