/* The alarms of HJ/T 212-2005, which begin and end for each factor by itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

/* Tells the frame whether a factor is over its limit, if the packet has an AlarmType. */
void hj212_follow_alarms(const hj212_packet_t *packet);
