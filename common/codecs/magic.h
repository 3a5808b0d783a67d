/* Tells a file by its first bytes. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

#define MAGIC_LENGTH 512

typedef enum {
    MAGIC_NONE, /* so the plugin's reader of logs decides */
    MAGIC_CAPTURE,
    MAGIC_PACKED, /* in a way that Wireshark unpacks */
    MAGIC_ARCHIVE,
} magic_t;

magic_t magic_of(const char *head, size_t length);
