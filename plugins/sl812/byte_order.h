/* Whether a body without the frame of format I is low byte first. Its times and its address show that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/address.h"
#include "plugins/sl812/message.h"
#include "plugins/sl812/reader.h"

#include <epan/prefs.h>

/* The offset of F0 F0 in a report. */
#define SL812_OBSERVED (SL812_STAMP_BYTES + 2 + SL812_ADDRESS_BYTES + 1)

void sl812_register_byte_order(const hydro_protocol_ids_t *ids, module_t *preferences);

/* The send time of a HEX/BCD body of at least SL812_STAMP_BYTES, or HYDRO_NO_TIME. */
hydro_time_t sl812_send_time(const uint8_t *body, bool low_first);
bool sl812_has_send_time(const uint8_t *stamp); /* in either order */

/* Sets the reader's order. Format II is low byte first (7.3.4.3.1); a bare body is taken to be as in format I. */
void sl812_choose_byte_order(sl812_reader_t *reader, const sl812_message_t *message, bool in_format2);
