/* Where Wireshark's programs are looked for: the side of Windows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "programs/base/registry.h"
#include "programs/running/search.h"

#define WINDOWS_KEY "Software\\Microsoft\\Windows\\CurrentVersion\\"

const char search_failure[] =
    N_("not where the registry, Program Files or the PATH say. Name its folder: hydrowire install FOLDER");

/* What Wireshark's installers write. One of them is a program of 32 bits. */
static const struct {
    const char *key;
    const char *name;
} records[] = {
    {WINDOWS_KEY "App Paths\\Wireshark.exe", "Path"},
    {WINDOWS_KEY "Uninstall\\Wireshark", "InstallLocation"},
    {"Software\\WOW6432Node\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\Wireshark", "InstallLocation"},
};

/* Never in the current folder, which may be one of other people's files. */
char *search_in(const char *folder, const char *name)
{
    g_autofree char *bare = g_strstrip(g_strdelimit(g_strdup(folder ? folder : ""), "\"", ' '));
    g_autofree char *file = g_strconcat(name, ".exe", NULL);
    g_autofree char *path = g_build_filename(bare, file, NULL);

    return g_path_is_absolute(path) && g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer(&path) : NULL;
}

char *search_everywhere(const char *name)
{
    static const char *const homes[] = {"ProgramFiles", "ProgramFiles(x86)"};
    g_auto(GStrv) folders = g_strsplit(g_getenv("PATH") ? g_getenv("PATH") : "", ";", 0);
    char *found = NULL;

    for (size_t i = 0; i < G_N_ELEMENTS(records) && !found; i++) {
        g_autofree char *folder = registry_get(HKEY_LOCAL_MACHINE, records[i].key, records[i].name, RRF_RT_REG_SZ);

        found = search_in(folder, name);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(homes) && !found; i++) {
        g_autofree char *folder = g_getenv(homes[i]) ? g_build_filename(g_getenv(homes[i]), "Wireshark", NULL) : NULL;

        found = search_in(folder, name);
    }
    for (char **folder = folders; *folder && !found; folder++)
        found = search_in(*folder, name);
    return found;
}
