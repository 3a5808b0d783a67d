/* The control functions 52H to 54H (7.5.3, G.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/message.h"
#include "plugins/sl812/reader.h"

void sl812_register_control(const hydro_protocol_ids_t *ids);
bool sl812_is_control(unsigned function);
bool sl812_fits_control(unsigned function, const uint8_t *body, int length);
void sl812_dissect_control(sl812_reader_t *reader, sl812_message_t *message);
