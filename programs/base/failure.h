/* Failures, as GError with a message that names the cause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Exit statuses. */
enum {
    STATUS_GOOD,
    STATUS_FOUND_FAULT,
    STATUS_FAILED
};

/* Gives false. The first failure stays. */
bool fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* "cannot VERB NAME", for the cause in errno. */
bool fail_to(GError **error, const char *verb, const char *name);
