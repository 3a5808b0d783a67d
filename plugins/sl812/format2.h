/* Frame format II (7.3.4.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/links/envelope.h"

void sl812_register_format2(const hydro_protocol_ids_t *ids);
hydro_probe_t sl812_probe_format2;
void sl812_dissect_format2(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree);
