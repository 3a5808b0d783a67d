/* Our profile among the user's settings of Wireshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/profile.h"

#include "common/codecs/language.h"
#include "programs/base/files.h"
#include "programs/command/places.h"

char *profile_folder(void)
{
    g_autofree char *settings = places_settings();

    return g_build_filename(settings, "profiles", PROFILE_NAME, NULL);
}

bool profile_install(const char *prefix, GError **error)
{
    g_autofree char *folder = profile_folder();
    g_autofree char *ours = g_build_filename(prefix, PLACES_SHARE, "profile", NULL);
    g_autoptr(GPtrArray) names = files_list(ours, error);

    for (unsigned i = 0; i < names->len && !*error; i++) {
        g_autofree char *from = g_build_filename(ours, names->pdata[i], NULL);
        g_autofree char *to = g_build_filename(folder, names->pdata[i], NULL);

        if (!g_file_test(to, G_FILE_TEST_EXISTS))
            files_copy(from, to, error);
    }
    g_prefix_error(error, _("cannot put the profile in %s: "), folder);
    return !*error;
}

static char *content_of(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    char *content = NULL;

    g_file_get_contents(path, &content, NULL, NULL);
    return content;
}

bool profile_is_untouched(const char *prefix)
{
    g_autofree char *folder = profile_folder();
    g_autofree char *ours = g_build_filename(prefix, PLACES_SHARE, "profile", NULL);
    g_autoptr(GPtrArray) names = files_list(folder, NULL);

    for (unsigned i = 0; i < names->len; i++) {
        g_autofree char *original = content_of(ours, names->pdata[i]);
        g_autofree char *copy = content_of(folder, names->pdata[i]);

        if (!original || g_strcmp0(original, copy) != 0)
            return false;
    }
    return true;
}
