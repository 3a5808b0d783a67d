/* Asks the protocols' probes about bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"
#include "plugins/logs/record.h"

/* `protocols` ends with NULL. */
void log_frames_register(hydro_protocol_t *const *protocols);

/* Whether a frame with a start mark and a length may begin with the byte. Only such frames are joined from pieces. */
bool log_may_start(uint8_t byte);

/* The frame of that kind that the bytes start with. */
hydro_match_t log_probe(const uint8_t *bytes, int length);

/* Whether the text is hex, in pairs or not, that starts as such a frame does. */
bool log_hex_starts_frame(const char *text);

log_frames_t log_find_frames(const uint8_t *bytes, int length);

/* How many of the bytes are in frames of any protocol. */
int log_count_framed(const uint8_t *bytes, int length);
