/* An argument that is data, and not the name of a file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* A word of hex that was typed without quotes. */
bool typed_is_hex(const char *word);

bool typed_is_certain(const char *text);

/* A temporary file with the text, if that looks like data or has a frame in it. Else NULL, perhaps with no error. */
char *typed_save(const char *text, GError **error);
