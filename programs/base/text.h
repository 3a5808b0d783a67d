/* Text, and lists of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* For "%u thing%s". */
#define TEXT_PLURAL(count) ((count) == 1 ? "" : "s")

/* What is not UTF-8 is taken for GB18030, as Chinese Windows writes names. */
char *text_in_utf8(const char *text);

/* The same, and safe for a terminal and for XML. */
char *text_printable(const char *text);

/* By regular expressions, on bytes. The second gives a group of the first match in any line, or NULL. */
bool text_matches(const char *pattern, const char *text);
char *text_captured(const char *pattern, const char *text, int group);

/* A list that owns its texts. */
GPtrArray *text_list(void);
void text_add(GPtrArray *list, const char *first, ...) G_GNUC_NULL_TERMINATED;
void text_add_all(GPtrArray *list, const GPtrArray *more);
char *text_join(const GPtrArray *list, const char *separator);
