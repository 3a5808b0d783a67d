/* The stream layer: finds the frames in a carrier's packets, however they are cut.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/protocol_choice.h"

void hydro_stream_register(const hydro_protocol_ids_t *hydro);

/* Dissects a packet of a stream that is known to be ours. */
int hydro_stream_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);

/* Dissects bytes that a frame carries, as a stream of their own. */
void hydro_stream_carry(const hydro_frame_t *frame, tvbuff_t *tvb);

/* Gives all the bytes to one protocol as a frame, with a path that says what they are. Fails if it is not chosen. */
bool hydro_bare_dissect(const hydro_choice_t *choice, const hydro_protocol_t *protocol, tvbuff_t *tvb,
                        packet_info *pinfo, proto_tree *tree, hydro_route_t route);

/* Whether the bytes would claim a conversation. */
bool hydro_has_frame(const hydro_choice_t *choice, const uint8_t *bytes, int length, bool final);

/* The same, with no byte before the frame. */
bool hydro_starts_with_frame(const hydro_choice_t *choice, tvbuff_t *tvb);

/* Dissects the payload of a message that was sent under a topic or a path, if it is a bare body or has frames. */
bool hydro_message_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                           hydro_route_t route);

/* Whether a stream turns out to be ours with this packet. It shows nothing, and is for the first pass only. */
bool hydro_stream_detect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo);
