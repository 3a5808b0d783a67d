/* What table 4 and appendix C ask of the data area beyond its syntax: ranges, and keys that must come.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

void hj212_register_checks(const hydro_protocol_ids_t *ids);
void hj212_check_range(const hj212_packet_t *packet, proto_item *item, const hj212_entry_t *entry);
void hj212_check_area(const hj212_packet_t *packet);
