/* Shows the data area CP (6.3.3), and its keys that belong to no factor.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

void hj212_register_area(const hydro_protocol_ids_t *ids);
void hj212_dissect_area(hj212_packet_t *packet);
