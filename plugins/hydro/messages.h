/* MQTT and CoAP as carriers (SL/T 812.1, 7.4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

void hydro_messages_register(const hydro_protocol_ids_t *hydro);
void hydro_messages_handoff(const hydro_protocol_ids_t *hydro);
/* Whether a packet with a frame in it is one of MQTT, CoAP or HTTP, whose conversation must stay theirs. */
bool hydro_is_message(tvbuff_t *tvb, const packet_info *pinfo);
