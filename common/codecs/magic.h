/* Tells a file by its first bytes, for the reader of logs and for the command. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/codecs/language.h"

#include <glib.h>
#include <stdbool.h>

#define MAGIC_LENGTH 512

/* Ends the name of a kind of file that may have frames in it. */
#define HYDRO_UNREAD N_(", which is not read: unpack it, or save it as text")

typedef enum {
    MAGIC_NONE, /* so the plugin's reader of logs decides */
    MAGIC_CAPTURE,
    MAGIC_PACKED, /* in a way that Wireshark unpacks */
    MAGIC_ARCHIVE,
} magic_t;

/* What the command does with it. */
magic_t hydro_magic_of(const char *head, size_t length);

/* The name of a format that is neither a log nor a raw dump, or NULL. */
const char *hydro_foreign_format(const char *head, size_t length);
