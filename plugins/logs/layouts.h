/* The headers that debugging tools put before each payload. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/stamps.h"

typedef enum {
    LOG_EITHER_MODE,
    LOG_HEX_MODE,
    LOG_TEXT_MODE,
    LOG_NO_PAYLOAD,
} log_mode_t;

/* In a pattern, %t is a time, %p a peer, %c any colon or none, and %r the rest of NetAssist's header. A space is any
 * count of spaces, _ one or none, and $ the end of the line. */
typedef struct {
    const char *pattern;
    int direction;
    log_mode_t mode;
    int breaks;       /* the line ends that the tool puts between a payload and the next header */
    bool is_inline;   /* the payload starts on the header's line, even with a line end */
    bool has_closer;  /* it puts a square after a payload that was sent, and breaks the line before a header */
    bool needs_stamp; /* it is a header only under a line that is a time stamp */
} log_layout_t;

typedef struct {
    const log_layout_t *layout;
    const char *end;
    log_stamp_t stamp; /* without an end if there is none */
    log_peer_t peer;
    int count; /* of the payload's bytes, or -1 */
} log_header_t;

void log_layouts_register(void);

bool log_read_header(const char *line, bool after_stamp, log_header_t *header);

/* The length of SSCOM's square and the white space after it at the end of the text, or 0. */
size_t log_closer_length(const char *start, const char *end);
