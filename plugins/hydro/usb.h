/* USB serial adapters in USBPcap and usbmon captures. All but FTDI's pass the line's bytes on as they are.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

void hydro_usb_register(const hydro_protocol_ids_t *hydro);
void hydro_usb_handoff(const hydro_protocol_ids_t *hydro);
