/* Bytes that are yet to come: those of a pipe, or of a file that grows. A thread waits for them, so that we need not.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct incoming incoming_t;

typedef enum {
    INCOMING_BYTES,
    INCOMING_IDLE, /* none came for a tenth of a second */
    INCOMING_ANEW, /* what follows is the start of a file that has replaced the last */
    INCOMING_LOSS, /* the file that was replaced has grown since */
    INCOMING_END,  /* also after Ctrl-C, and with an error */
} incoming_event_t;

/* "-" is standard input. If it `follows`, the path is a regular file, whose end is not its last. */
incoming_t *incoming_open(const char *path, const char *name, bool follows);

incoming_event_t incoming_next(incoming_t *incoming, GBytes **bytes, GError **error);
