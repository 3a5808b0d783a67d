/* Codings of a whole stream: Four-Faith's escapes, and frames that are sent as the text of their hex digits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/input.h"

void dtu_register_codings(const hydro_protocol_ids_t *ids);
void dtu_dissect_coded(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree);

/* The name of the coding that all of a packet's bytes are in, or NULL. It serves as the path of a bare frame.
 * Without `claimed`, only a packet that proves its coding has one. */
const char *dtu_coding_of(const hydro_input_t *input, bool claimed);
