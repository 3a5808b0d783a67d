/* Finds the groups of a body, in either encoding.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/groups.h"

#include "plugins/sl812/groups_ascii.h"
#include "plugins/sl812/groups_hex.h"
#include "tables/sl812_elements.h"

sl812_group_t sl812_read_group(const sl812_reader_t *reader, sl812_grammar_t *grammar)
{
    sl812_group_t group =
        reader->ascii ? sl812_read_ascii_group(reader, grammar) : sl812_read_hex_group(reader, grammar);

    grammar->after_step = group.layout == SL812_ELEMENTS_STEP;
    grammar->saw_step = grammar->saw_step || grammar->after_step;
    return group;
}
