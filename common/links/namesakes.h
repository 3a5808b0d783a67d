/* Two connections to one centre that use one station's address at the same time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

void hydro_namesakes_register(const hydro_protocol_ids_t *hydro);

/* For a sound frame, once it is identified. */
void hydro_find_namesake(hydro_frame_t *frame, proto_item *item);
