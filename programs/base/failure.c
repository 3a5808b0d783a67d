/* Failures, as GError with a message that names the cause.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/failure.h"

#include "common/codecs/language.h"

#include <errno.h>

bool fail(GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (error && !*error)
        *error = g_error_new_valist(g_quark_from_static_string("hydrowire"), 0, _(format), arguments);
    va_end(arguments);
    return false;
}

/* The C library has these in English only. */
static const char *cause_of(int number)
{
    static const char *const common[] = {N_("No such file or directory"),
                                         N_("Permission denied"),
                                         N_("No space left on device"),
                                         N_("Is a directory"),
                                         N_("Not a directory"),
                                         N_("Read-only file system"),
                                         N_("File too large")};

    for (size_t i = 0; i < G_N_ELEMENTS(common); i++)
        if (strcmp(g_strerror(number), common[i]) == 0)
            return _(common[i]);
    return number == EBUSY ? _("it is in use by another program") : g_strerror(number);
}

bool fail_to(GError **error, const char *verb, const char *name)
{
    return fail(error, "cannot %s %s: %s", _(verb), name, cause_of(errno));
}
