/* The CR LF that ends a packet (table 2). Some devices send none, so a packet that is whole up to its CRC is shown
 * at once, and its CR LF may then come with the next bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

void hj212_register_ending(const hydro_protocol_ids_t *ids);
void hj212_dissect_end(const hj212_packet_t *packet, tvbuff_t *tvb);
int hj212_dissect_late_end(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const hydro_site_t *site,
                           uint32_t side);
