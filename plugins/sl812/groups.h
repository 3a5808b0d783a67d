/* Finds the groups of a body, in either encoding. Adds nothing to the tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/group.h"

/* The group at the reader's offset, which is not its end. */
sl812_group_t sl812_read_group(const sl812_reader_t *reader, sl812_grammar_t *grammar);
