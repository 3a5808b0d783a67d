/* A body that goes on over several STX frames (7.1.4, the footnotes of tables G.1 and G.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/message.h"
#include "plugins/sl812/reader.h"

void sl812_register_continuation(const hydro_protocol_ids_t *ids);

/* Dissects the body of a station's STX frame. `more`: the frame ends with ETB. Bytes that wait for the next frame,
 * and those that go on from the last, are added as `hf_part`. Gives whether the body looks whole. */
bool sl812_dissect_continued(const sl812_reader_t *reader, sl812_message_t *message, bool more, int hf_part);
