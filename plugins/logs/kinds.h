/* Tells text from a raw dump of bytes, and both from other files. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

typedef enum {
    LOG_IS_TEXT,
    LOG_IS_DUMP,
    LOG_IS_OTHER,
} log_kind_t;

/* `head` is the start of the file, with a NUL behind it. `name` gets that of a known format, or NULL. */
log_kind_t log_kind_of(const char *head, size_t length, const char **name);
