/* Which message answers which (6.3.2.4, 7.3.3.3.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/message.h"

uint64_t sl812_transfer_key(unsigned function, hydro_direction_t direction);

/* For a frame whose check code holds. */
void sl812_link(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const sl812_message_t *message);

void sl812_register_links(const hydro_protocol_ids_t *ids);
