/* PPP between a terminal and its modem, in the framing of RFC 1662. What it carries is left to Wireshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

/* A frame starts with its flag, or shares that of the frame before unless its own first byte is 00. */
#define DTU_PPP_FIRST_BYTES "\x7E\xFF\x21\x80\xC0\xC2"

void dtu_register_ppp(const hydro_protocol_ids_t *ids);
void dtu_handoff_ppp(const hydro_protocol_ids_t *ids);
hydro_probe_t dtu_probe_ppp;
void dtu_dissect_ppp(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree);
