/* Shows the identifier of a group (7.3.2.3.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/group.h"

void sl812_register_identifiers(const hydro_protocol_ids_t *ids);
const char *sl812_group_label(const sl812_reader_t *reader, const sl812_group_t *group);
hydro_place_t sl812_definition_place(const sl812_reader_t *reader, const sl812_group_t *group);
/* Takes a definition byte that stands alone. */
void sl812_take_definition(sl812_reader_t *reader);
/* Adds the group's identifier under `item`, and gives a reader of its data there. */
sl812_reader_t sl812_add_identifier(const sl812_reader_t *reader, proto_item *item, const sl812_group_t *group);
/* The same under a new item that names the group. */
sl812_reader_t sl812_open_group(const sl812_reader_t *reader, const sl812_group_t *group);
/* Says why a group that is not whole cannot be read, and moves past it. */
void sl812_skip_group(sl812_reader_t *reader, const sl812_group_t *group);
