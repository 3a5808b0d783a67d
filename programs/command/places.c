/* Where this installation and Wireshark keep their files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/places.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/command/account.h"
#include "programs/running/wireshark.h"

#define SERIES "^\\d+[.-]\\d+$" /* the folder of one x.y. macOS writes it as 4-4 */

static const char *invoked;

char *places_named_wireshark(const char *prefix)
{
    g_autofree char *path = g_build_filename(prefix, PLACES_SHARE, PLACES_WIRESHARK, NULL);
    char *folder = NULL;

    return g_file_get_contents(path, &folder, NULL, NULL) ? g_strchomp(folder) : NULL;
}

void places_start(const char *first_argument)
{
    invoked = first_argument;

    g_autofree char *own = places_prefix();
    g_autofree char *installer = g_build_filename(own, account_installer, NULL);
    /* A package goes by what was installed from it. */
    g_autofree char *prefix = g_file_test(installer, G_FILE_TEST_IS_REGULAR) ? account_prefix() : g_strdup(own);
    g_autofree char *folder = places_named_wireshark(prefix);

    if (folder)
        wireshark_prefer(folder);
}

char *places_above(const char *path, int levels)
{
    char *above = g_strdup(path);

    while (levels-- > 0) {
        g_autofree char *below = above;

        above = g_path_get_dirname(below);
    }
    return above;
}

char *places_prefix(void)
{
    g_autofree char *found = g_find_program_in_path(invoked);
    g_autofree char *as_invoked = g_canonicalize_filename(found ? found : invoked, NULL);
    g_autofree char *own = system_own_path();
    g_autofree char *real = own ? g_strdup(own) : system_real_path(as_invoked);
    g_autofree char *prefix = places_above(real, 2);
    g_autofree char *share = g_build_filename(prefix, PLACES_SHARE, NULL);

    /* Either the program or its folder may be a link. */
    return g_file_test(share, G_FILE_TEST_IS_DIR) ? g_steal_pointer(&prefix) : places_above(as_invoked, 2);
}

char *places_settings(void)
{
    const char *chosen = g_getenv("WIRESHARK_CONFIG_DIR");

    return chosen && *chosen ? g_strdup(chosen) : account_settings();
}

char *places_series_of(const char *copy)
{
    g_autofree char *series = text_captured("[/\\\\](\\d+[.-]\\d+)[/\\\\]epan[/\\\\][^/\\\\]+$", copy, 1);

    return g_strdelimit(g_strdup(series ? series : ""), "-", '.');
}

bool places_ask(places_t *places, GError **error)
{
    g_autofree char *complaints = NULL;
    g_autofree char *answer = wireshark_ask("--version", &complaints, error);

    *places = (places_t){0};
    if (!answer)
        return false;
    places->tshark = wireshark_find("tshark", NULL);
    places->version = text_captured("(\\d+\\.\\d+)\\.\\d+", answer, 0);
    places->series = text_captured("(\\d+\\.\\d+)\\.\\d+", answer, 1);
    if (!places->version)
        return fail(error, "%s does not run: %s", places->tshark,
                    *g_strstrip(complaints) ? complaints : _("it names no version"));
    places->folders = wireshark_ask("-G folders", NULL, error);
    return places->folders;
}

char *places_folder(const places_t *places, const char *title)
{
    g_autofree char *pattern = g_strdup_printf("^%s:\\s*\\t(.+)$", title);
    g_autofree char *path = text_captured(pattern, places->folders, 1);
    g_autofree char *last = path ? g_path_get_basename(path) : NULL;

    return path ? places_above(path, text_matches(SERIES, last)) : NULL;
}

void places_clear(places_t *places)
{
    g_free(places->tshark);
    g_free(places->version);
    g_free(places->series);
    g_free(places->folders);
}
