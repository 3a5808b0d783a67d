/* The exchanges of 6.5: request, 9011, data, 9012; upload and 9014; notice and 9013.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

void hj212_register_links(const hydro_protocol_ids_t *ids);
const char *hj212_station(const hj212_packet_t *packet);
void hj212_link(hj212_packet_t *packet);
