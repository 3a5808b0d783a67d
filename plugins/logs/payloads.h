/* The records of a debugging tool. A payload is hex, the text that was on the wire, or a console that prints frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/choice.h"
#include "plugins/logs/layouts.h"

typedef struct {
    log_choice_t *choice;
    bool keeps_breaks;   /* the file has CR LF, so no editor has changed its line ends */
    log_header_t header; /* the last; without a layout if none is open */
    log_mode_t mode;
    bool after_stamp;
    bool has_paused;   /* a part of this payload has been given already */
    bool was_text[2];  /* by direction: the last payload */
    bool in_packet[2]; /* it ended within an HJ 212 packet */
    GString *text;
    uint32_t line; /* its first */
} log_payloads_t;

void log_payloads_open(log_payloads_t *payloads, log_choice_t *choice, bool keeps_breaks);
void log_payloads_close(log_payloads_t *payloads);

/* Takes a line that is a tool's header, or of its payload. */
bool log_take_payload(log_payloads_t *payloads, log_record_t *line);

/* No more lines come for now. */
void log_payloads_pause(log_payloads_t *payloads);

/* No more lines come. */
void log_payloads_finish(log_payloads_t *payloads);
