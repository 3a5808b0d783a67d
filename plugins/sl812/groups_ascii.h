/* Groups in ASCII (7.3.2.2): words, each followed by a space.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/group.h"

sl812_group_t sl812_read_ascii_group(const sl812_reader_t *reader, const sl812_grammar_t *grammar);
/* Whether the word at `offset` can be a value of the group. For DRP and DRZ it sets the group's width to match. */
bool sl812_is_ascii_value(const sl812_reader_t *reader, int offset, sl812_group_t *group);
