/* Temporary files, which go however the command ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/running/scratch.h"

#include "programs/base/failure.h"
#include "programs/base/files.h"
#include "programs/base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

#define TOKEN 16
#define LONGEST_HINT 60 /* characters */

static GMutex lock;
static char *home;
static GSList *elsewhere;

/* Letters, since a date in the name of a log counts. */
static GString *new_name(const char *start)
{
    GString *name = g_string_new(start);

    for (int i = 0; i < TOKEN; i++)
        g_string_append_c(name, (char)g_random_int_range('a', 'z' + 1));
    return name;
}

static bool fail_to_write(GError **error)
{
    return fail_to(error, "write a temporary file in", g_get_tmp_dir());
}

/* tshark may run as another user, who can then open what is in the folder, but not find out its names. */
static char *new_path(const char *hint, GError **error)
{
    g_autoptr(GString) name = new_name("");
    const char *start = hint + strlen(hint);

    for (int count = 0; start > hint && count < LONGEST_HINT && !strchr("/\\", start[-1]); count++)
        start = g_utf8_prev_char(start);
    for (g_string_append_c(name, '-'); *start; start = g_utf8_next_char(start))
        g_string_append_unichar(
            name, g_unichar_isalnum(g_utf8_get_char(start)) || strchr("-.", *start) ? g_utf8_get_char(start) : '_');
    if (!home) {
        g_autofree char *pattern = g_build_filename(g_get_tmp_dir(), "hydrowire-XXXXXX", NULL);

        if (!g_mkdtemp(pattern)) {
            fail_to_write(error);
            return NULL;
        }
        home = g_steal_pointer(&pattern);
        g_chmod(home, 0711);
    }
    return g_build_filename(home, g_string_append_c(name, '_')->str, NULL);
}

bool scratch_open(scratch_t *scratch, const char *hint, GError **error)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);

    *scratch = (scratch_t){new_path(hint, error), .file = -1};
    if (!scratch->path)
        return false;
    scratch->file = system_open(scratch->path, O_WRONLY | O_CREAT | O_EXCL, 0600);
    if (scratch->file < 0) {
        fail_to_write(error);
        g_clear_pointer(&scratch->path, g_free);
        return false;
    }
    g_chmod(scratch->path, 0644);
    return true;
}

bool scratch_write(const char *bytes, size_t length, void *data)
{
    scratch_t *scratch = data;

    if (scratch->fault == 0 && !system_write(scratch->file, bytes, length))
        scratch->fault = errno;
    scratch->size += (int64_t)length;
    return scratch->fault == 0;
}

char *scratch_close(scratch_t *scratch, GError **error)
{
    if (!g_close(scratch->file, NULL) && scratch->fault == 0)
        scratch->fault = errno;
    if (scratch->fault == 0)
        return scratch->path;
    errno = scratch->fault;
    fail_to_write(error);
    g_unlink(scratch->path);
    g_free(scratch->path);
    return NULL;
}

char *scratch_folder(GError **error)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);
    g_autofree char *path = new_path("", error);

    if (path && (g_mkdir(path, 0700) != 0 || g_chmod(path, 0777) != 0)) {
        fail_to_write(error);
        return NULL;
    }
    return g_steal_pointer(&path);
}

int scratch_open_beside(const char *target, char **path)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);
    g_autoptr(GString) name = new_name(".hydrowire-");
    g_autofree char *folder = g_path_get_dirname(target);

    *path = g_build_filename(folder, name->str, NULL);
    elsewhere = g_slist_prepend(elsewhere, g_strdup(*path));
    return system_open(*path, O_WRONLY | O_CREAT | O_EXCL, 0666);
}

bool scratch_rename(const char *path, const char *target)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);

    return g_rename(path, target) == 0;
}

void scratch_freeze(void)
{
    g_mutex_lock(&lock);
}

void scratch_remove(void)
{
    for (const GSList *link = elsewhere; link; link = link->next)
        system_remove(link->data);
    if (home)
        files_remove(home, NULL);
}
