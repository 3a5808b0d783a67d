/* Frames that stand in a log as they are, or with the escapes of C, Python, JSON, SQL or HTML. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

/* The most bytes that these functions add to those of their text. */
#define LOG_CRC_DIGITS 4 /* of HJ 212 */
#define LOG_TEXT_ROOM 16384

/* Reads the frame that starts at `text`, whole or not. An HJ 212 packet may lack its "##". */
bool log_read_text(const log_record_t *record, const char *text, log_run_t *run);

/* Reads b'...' from its quote. */
bool log_read_literal(const log_record_t *record, const char *text, log_run_t *run);

/* Reads from `text` on what may be more of a frame, up to the end of its string or the start of another. */
void log_read_more_text(const log_record_t *record, const char *text, log_run_t *run);

/* The end of the last "&&" and CRC of HJ 212 in the text, or NULL. */
const char *log_find_ending(const char *start, const char *end);

/* Gives an HJ 212 packet, up to its CRC, the encoding that its length was declared for. Gives its length then. */
int log_restore_chinese(uint8_t *packet, int length);
