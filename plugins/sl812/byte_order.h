/* Whether a body without the frame of format I is low byte first. Only its times can show that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/message.h"
#include "plugins/sl812/reader.h"

#include <epan/prefs.h>

void sl812_register_byte_order(const hydro_protocol_ids_t *ids, module_t *preferences);

/* The send time of a HEX/BCD body of at least SL812_STAMP_BYTES, or HYDRO_NO_TIME. */
hydro_time_t sl812_send_time(const uint8_t *body, bool low_first);

/* Sets the reader's order. Format II is low byte first (7.3.4.3.1); a bare body is taken to be as in format I. */
void sl812_choose_byte_order(sl812_reader_t *reader, const sl812_message_t *message, bool in_format2);
