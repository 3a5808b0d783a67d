/* Modbus ASCII on serial lines (SL/T 812.1, 6.2.3.2). We find the frames; Wireshark's Modbus dissector reads them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

extern hydro_protocol_t mbascii_protocol;
