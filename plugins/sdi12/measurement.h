/* Measurements, and the replies that hold their values.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"
#include "plugins/sdi12/syntax.h"

/* A line while it is dissected. */
typedef struct {
    hydro_frame_t *frame;
    proto_tree *tree;
    tvbuff_t *tvb; /* from the address on */
    sdi12_line_t line;
    int end; /* of the text that is left to read */
} sdi12_message_t;

static inline hydro_place_t sdi12_place(const sdi12_message_t *message, int start, int end)
{
    return (hydro_place_t){message->tree, message->tvb, start, end - start};
}

void sdi12_measurement_register(const hydro_protocol_ids_t *ids);

void sdi12_start_measurement(const sdi12_message_t *message, const sdi12_command_t *command);

/* What the sensor at that address would send for a D command is no longer known. */
void sdi12_forget_measurement(const sdi12_message_t *message, char address);

/* Links the message to its sensor's measurement, if that is known. */
void sdi12_link_measurement(const sdi12_message_t *message);

/* atttn, with that many digits of count. Fails, and adds nothing, if the reply has another form. */
bool sdi12_dissect_wait(const sdi12_message_t *message, int count_digits);

/* The reply to a D or an R command, which must last as long as the packet. */
void sdi12_dissect_values(sdi12_message_t *message, const sdi12_command_t *command);
