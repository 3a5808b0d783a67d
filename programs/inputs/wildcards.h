/* Expands * and ? in a path, since cmd.exe does not.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

/* The paths that match, in order. None for a path without a wildcard. */
GPtrArray *wildcards_expand(const char *pattern);
