/* Hands a station's picture to Wireshark's JPEG dissector.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"

void hydro_picture_register(const hydro_protocol_ids_t *hydro);
void hydro_picture_handoff(const hydro_protocol_ids_t *hydro);

/* Adds the picture as the bytes field `hf`, and says so if it is not a whole JPEG. */
void hydro_add_picture(hydro_frame_t *frame, hydro_place_t at, int hf);
