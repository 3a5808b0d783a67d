/* The body of a message (7.3.3), whichever frame brought it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/group.h"
#include "plugins/sl812/message.h"

void sl812_register_body(const hydro_protocol_ids_t *ids);

const char *sl812_function_title(hydro_frame_t *frame, unsigned function);
void sl812_add_function(hydro_frame_t *frame, hydro_place_t at, unsigned function);

/* The grammar of the elements that follow the send time in a station's body. Fails if the function has none. */
bool sl812_report_grammar(unsigned function, sl812_grammar_t *grammar);

void sl812_dissect_body(const sl812_reader_t *reader, sl812_message_t *message);
