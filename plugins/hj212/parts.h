/* Split packets (table 3). Each part decodes alone, so the whole is shown as text, and gives no value twice.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/packet.h"

void hj212_register_parts(const hydro_protocol_ids_t *ids);
/* Gives a part without a time that of the part before it. */
void hj212_inherit_time(hj212_packet_t *packet);
/* The same is in doubt where parts may be lost. Marks the readings so. */
void hj212_doubt_time(const hj212_packet_t *packet);
/* The remark for a number that ends a full part other than the last, or NULL. */
const char *hj212_doubt_cut(const hj212_packet_t *packet, proto_item *item, const hj212_entry_t *entry);
void hj212_add_part(hj212_packet_t *packet);
