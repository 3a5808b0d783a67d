/* What RTU and ASCII share: an address and a PDU.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"
#include "plugins/modbus/bus.h"

/* Each of the two protocols has them under its own name. */
typedef struct {
    expert_field reserved;
    expert_field unknown;
    expert_field no_request;
    expert_field misfit;
} modbus_experts_t;

void modbus_register_experts(const hydro_protocol_ids_t *ids, modbus_experts_t *experts);
void modbus_handoff(const hydro_protocol_ids_t *ids);

/* `tvb` is the address and the PDU, and `address` where the frame has the former. */
void modbus_dissect_message(hydro_frame_t *frame, modbus_experts_t *experts, tvbuff_t *tvb, hydro_place_t address,
                            bool verified);
