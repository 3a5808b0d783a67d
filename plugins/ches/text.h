/* The simplified protocol (chapter 10) and the lines of the self-test (9.2). Neither has a check code.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

void ches_register_text(const hydro_protocol_ids_t *ids);
hydro_probe_t ches_probe_text;
void ches_dissect_text(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree);
