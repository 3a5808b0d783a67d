/* USB serial adapters in USBPcap and usbmon captures. All but FTDI's pass the line's bytes on as they are.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/protocol_choice.h"

void hydro_usb_register(const hydro_protocol_ids_t *hydro);
void hydro_usb_handoff(const hydro_protocol_ids_t *hydro);

/* For Decode As on a device. */
int hydro_usb_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);
