/* Hongdian's DDP, which Four-Faith uses on UDP too: 7B, a type, a length, an ID, a body, 7B.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

#define DTU_DDP_FIRST_BYTES "\x7B"

void dtu_register_ddp(const hydro_protocol_ids_t *ids);
hydro_probe_t dtu_probe_ddp;
void dtu_dissect_ddp(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree);
