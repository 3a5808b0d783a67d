/* What the plugin needs of the system, where Windows differs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/system.h"

#include <errno.h>
#include <glib.h>
#include <glib/gstdio.h>
#include <stdlib.h>

#ifdef _WIN32
#define BROKEN_PIPE 109     /* ERROR_BROKEN_PIPE */
#define PIPE_IS_CLOSING 232 /* ERROR_NO_DATA */

/* Not by g_stat, whose struct is one thing to MinGW and another to MSVC. */
int64_t hydro_file_time(const char *path)
{
    wchar_t *wide = g_utf8_to_utf16(path, -1, NULL, NULL, NULL);
    struct _stat64 status;
    bool is_known = wide && _wstat64(wide, &status) == 0;

    g_free(wide);
    return is_known ? status.st_mtime : g_get_real_time() / G_USEC_PER_SEC;
}

bool hydro_reader_has_left(void)
{
    return errno == EPIPE || _doserrno == BROKEN_PIPE || _doserrno == PIPE_IS_CLOSING;
}
#else
int64_t hydro_file_time(const char *path)
{
    GStatBuf status;

    return g_stat(path, &status) == 0 ? status.st_mtime : g_get_real_time() / G_USEC_PER_SEC;
}

bool hydro_reader_has_left(void)
{
    return errno == EPIPE;
}
#endif
