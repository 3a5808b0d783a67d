/* Failures, as GError with a message that names the cause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/failure.h"

#include <errno.h>

bool fail(GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (error && !*error)
        *error = g_error_new_valist(g_quark_from_static_string("hydrowire"), 0, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_to(GError **error, const char *verb, const char *name)
{
    return fail(error, "cannot %s %s: %s", verb, name,
                errno == EBUSY ? "it is in use by another program" : g_strerror(errno));
}
