/* Select, confirm, execute and end as one operation (7.5.3.2.2, G.5). Each object has its own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/message.h"

void sl812_register_operations(const hydro_protocol_ids_t *ids);
void sl812_link_operation(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const sl812_message_t *message);
