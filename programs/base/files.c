/* Folders and files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/files.h"

#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

#define BLOCK 65536

/* Numbers count by their values, so that log.9 stands before log.10. */
static int by_name(const void *first, const void *second)
{
    const char *a = *(const char *const *)first;
    const char *b = *(const char *const *)second;

    for (; *a && *b; a++, b++) {
        size_t digits[] = {strspn(a, G_CSET_DIGITS), strspn(b, G_CSET_DIGITS)};

        if (digits[0] > 0 && digits[1] > 0 && digits[0] != digits[1])
            return digits[0] < digits[1] ? -1 : 1;
        if (*a != *b)
            break;
    }
    return (uint8_t)*a - (uint8_t)*b;
}

GPtrArray *files_list(const char *folder, GError **error)
{
    g_autoptr(GDir) listing = system_can_list(folder) ? g_dir_open(*folder ? folder : ".", 0, NULL) : NULL;
    GPtrArray *names = text_list();

    if (!listing)
        fail_to(error, "read", folder);
    for (const char *name; listing && (name = g_dir_read_name(listing));)
        text_add(names, name, NULL);
    g_ptr_array_sort(names, by_name);
    return names;
}

bool files_is_folder(const char *path)
{
    return g_file_test(path, G_FILE_TEST_IS_DIR) && !system_is_link(path);
}

void files_find(const char *folder, GPtrArray *found)
{
    g_autoptr(GPtrArray) folders = text_list();

    for (text_add(folders, "", NULL); folders->len > 0;) {
        g_autofree char *inner = g_ptr_array_steal_index(folders, 0);
        g_autofree char *whole = g_build_filename(folder, inner, NULL);
        g_autoptr(GPtrArray) names = files_list(whole, NULL);

        for (unsigned i = 0; i < names->len; i++) {
            g_autofree char *path = g_build_filename(whole, names->pdata[i], NULL);

            g_ptr_array_add(files_is_folder(path) ? folders : found, g_build_filename(inner, names->pdata[i], NULL));
        }
    }
}

bool files_remove(const char *path, GError **error)
{
    g_autoptr(GPtrArray) paths = text_list();
    bool is_gone = true;

    text_add(paths, path, NULL);
    for (unsigned i = 0; i < paths->len; i++) {
        g_autoptr(GPtrArray) names = files_is_folder(paths->pdata[i]) ? files_list(paths->pdata[i], NULL) : text_list();

        for (unsigned j = 0; j < names->len; j++)
            g_ptr_array_add(paths, g_build_filename(paths->pdata[i], names->pdata[j], NULL));
    }
    for (unsigned i = paths->len; i-- > 0;)
        if (!system_remove(paths->pdata[i]) && errno != ENOENT)
            is_gone = fail_to(error, "remove", paths->pdata[i]);
    return is_gone;
}

bool files_read(const char *path, const char *name, files_taker_t *take, void *data, GError **error)
{
    char block[BLOCK];
    int file = system_open(path, O_RDONLY, 0);
    gssize count = file < 0 ? -1 : 0;

    while (file >= 0 && (count = system_read(file, block, BLOCK)) > 0 && take(block, (size_t)count, data))
        continue;
    if (count < 0)
        fail_to(error, "read", name);
    if (file >= 0)
        g_close(file, NULL);
    return count == 0;
}

bool files_copy(const char *from, const char *to, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(to);
    g_autofree char *content = NULL;
    size_t length;
    GStatBuf status;

    if (g_stat(from, &status) != 0)
        return fail_to(error, "read", from);
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return fail_to(error, "make", folder);
    system_remove(to); /* a running Wireshark keeps the plugin that it has mapped */
    return g_file_get_contents(from, &content, &length, error) &&
           g_file_set_contents_full(to, content, (gssize)length, G_FILE_SET_CONTENTS_NONE,
                                    (int)(status.st_mode & 0777) | 0200, error);
}
