/* Expands * and ? in a path, since cmd.exe does not.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/wildcards.h"

#include "programs/base/files.h"
#include "programs/base/text.h"

/* As on Windows, case does not count. */
static void add_matches(const char *folder, const char *pattern, GPtrArray *matches)
{
    g_autoptr(GPtrArray) names = files_list(folder, NULL);
    g_autofree char *valid = text_in_utf8(strcmp(pattern, "*.*") == 0 ? "*" : pattern);
    g_autofree char *wanted = g_utf8_casefold(valid, -1);

    for (unsigned i = 0; i < names->len; i++) {
        g_autofree char *name = text_in_utf8(names->pdata[i]);
        g_autofree char *folded = g_utf8_casefold(name, -1);

        if ((*name != '.' || *pattern == '.') && g_pattern_match_simple(wanted, folded))
            g_ptr_array_add(matches, g_build_filename(folder, names->pdata[i], NULL));
    }
}

GPtrArray *wildcards_expand(const char *pattern)
{
    const char *rest = g_path_skip_root(pattern) ? g_path_skip_root(pattern) : pattern;
    g_auto(GStrv) parts = g_strsplit_set(rest, "/" G_DIR_SEPARATOR_S, 0);
    GPtrArray *paths = text_list();

    if (strpbrk(pattern, "*?"))
        g_ptr_array_add(paths, g_strndup(pattern, (size_t)(rest - pattern)));
    for (char **part = parts; *part; part++) {
        g_autoptr(GPtrArray) folders = paths;

        paths = text_list();
        for (unsigned i = 0; i < folders->len; i++) {
            g_autofree char *path = g_build_filename(folders->pdata[i], *part, NULL);

            if (strpbrk(*part, "*?"))
                add_matches(folders->pdata[i], *part, paths);
            else if (g_file_test(path, G_FILE_TEST_EXISTS))
                text_add(paths, path, NULL);
        }
    }
    return paths;
}
