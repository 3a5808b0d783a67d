/* Addresses of stations (6.3.3.3) and of centres (7.2.24).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

#include <epan/prefs.h>

void sl427_register_addresses(const hydro_protocol_ids_t *ids, module_t *preferences);
/* Adds the frame's own address, and gives its ten digits. */
const char *sl427_add_own_address(hydro_frame_t *frame, hydro_place_t at);
sl427_layout_t sl427_address;
sl427_layout_t sl427_relayed;
sl427_layout_t sl427_channel_pair;
