/* The entries of one factor: its statistics and its data flag (table 4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

void hj212_register_factors(const hydro_protocol_ids_t *ids);
/* Adds the entries from `first` on that are of its factor. Gives the index after them. */
unsigned hj212_dissect_factor(hj212_packet_t *packet, proto_tree *tree, unsigned first);
