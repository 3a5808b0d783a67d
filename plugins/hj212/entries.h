/* Reads the data area CP (6.3.3) into entries, and finds them by key. Adds nothing to the tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

void hj212_read_area(hj212_packet_t *packet);
/* The first entry of that key, or NULL. */
const hj212_entry_t *hj212_find_entry(const hj212_packet_t *packet, const hydro_row_t *key);
/* The time under that key, or HYDRO_NO_TIME. */
hydro_time_t hj212_find_time(const hj212_packet_t *packet, const hydro_row_t *key);
/* The QN of its exchange, as a number; 0 if it has none. */
uint64_t hj212_exchange_number(const hj212_packet_t *packet);

/* Of two flags of one value, the first, unless it is absent, empty or N and there is a second. */
const hj212_entry_t *hj212_graver_flag(const hj212_packet_t *packet, const hj212_entry_t *first,
                                       const hj212_entry_t *second);
