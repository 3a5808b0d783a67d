/* The header of the data segment (6.3.2), whose keys devices send in any order.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

void hj212_register_header(const hydro_protocol_ids_t *ids);
void hj212_read_header(hj212_packet_t *packet);
void hj212_dissect_header(hj212_packet_t *packet, hj212_span_t span);
void hj212_check_header(hj212_packet_t *packet);
