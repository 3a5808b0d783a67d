/* TCP as a carrier.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/protocol_choice.h"

#define HYDRO_TCP_HEURISTIC "hydro_tcp"

void hydro_tcp_register(const hydro_protocol_ids_t *hydro);
void hydro_tcp_handoff(void);

/* For a dissector that is given the payload of a TCP segment: reads the connection as `choice`. Fails for any other
 * bytes. `data` is the dissector's. */
bool hydro_tcp_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data);

/* The same for the heuristic. `is_ours` gets its answer. */
bool hydro_tcp_detect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data, bool *is_ours);

/* Another dissector puts this packet's connection in order, and gives us its content. Its holes are counted from now
 * on. */
void hydro_tcp_watch(packet_info *pinfo);
