/* How a modem names itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"

#define DTU_ID_LENGTH 11

void dtu_register_identity(const hydro_protocol_ids_t *ids);
void dtu_add_id(hydro_frame_t *frame, hydro_place_t at);
void dtu_add_address(hydro_place_t at);
