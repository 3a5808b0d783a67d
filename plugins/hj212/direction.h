/* Who sent a packet (table 9): its command and its data tell, or else the side that it came from.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

hydro_direction_t hj212_direction(const hj212_packet_t *packet);
