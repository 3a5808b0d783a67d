/* A user's account: the side of Windows. None of it needs an administrator.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/registry.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/command/account.h"

#define ENVIRONMENT "Environment"
#define LISTED "Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\hydrowire" /* in Settings > Apps */
#define PATIENCE 2000                                                               /* milliseconds for each window */

const char account_installer[] = "install.cmd";

static char *under(const char *variable, const char *usual, const char *name)
{
    const char *folder = g_getenv(variable);

    return folder ? g_build_filename(folder, name, NULL) : g_build_filename(g_get_home_dir(), usual, name, NULL);
}

char *account_prefix(void)
{
    return under("LOCALAPPDATA", "AppData\\Local", "Programs\\hydrowire");
}

char *account_settings(void)
{
    const char *portable = g_getenv("WIRESHARK_APPDATA");

    return portable ? g_strdup(portable) : under("APPDATA", "AppData\\Roaming", "Wireshark");
}

/* The user's other entries stay as they are written, with their %VARIABLES%. */
static bool set_on_path(const char *bin, bool is_wanted, GError **error)
{
    g_autofree char *path = registry_get(HKEY_CURRENT_USER, ENVIRONMENT, "Path", RRF_RT_ANY | RRF_NOEXPAND);
    g_auto(GStrv) folders = g_strsplit(path ? path : "", ";", 0);
    g_autoptr(GPtrArray) kept = text_list();

    if (!path &&
        RegGetValueA(HKEY_CURRENT_USER, ENVIRONMENT, "Path", RRF_RT_ANY, NULL, NULL, NULL) != ERROR_FILE_NOT_FOUND)
        return fail(error, "cannot read your PATH, which stays as it is");
    for (char **folder = folders; *folder; folder++)
        text_add(kept, g_ascii_strcasecmp(*folder, bin) == 0 ? NULL : *folder, NULL);
    text_add(kept, is_wanted ? bin : NULL, NULL);

    g_autofree char *changed = text_join(kept, ";");

    if (!*changed)
        RegDeleteKeyValueA(HKEY_CURRENT_USER, ENVIRONMENT, "Path");
    else if (!registry_set(ENVIRONMENT, "Path", REG_EXPAND_SZ, changed, error))
        return false;
    SendMessageTimeoutW(HWND_BROADCAST, WM_SETTINGCHANGE, 0, (LPARAM)L"Environment", SMTO_ABORTIFHUNG, PATIENCE, NULL);
    return true;
}

/* However the prefix was found, it is spelt the same. */
static char *bin_of(const char *prefix)
{
    g_autofree char *real = system_real_path(prefix);

    return g_build_filename(real, "bin", NULL);
}

char *account_enter(const char *prefix, GError **error)
{
    g_autofree char *bin = bin_of(prefix);
    g_autofree char *uninstall = g_strdup_printf("cmd.exe /c \"\"%s\\hydrowire.exe\" uninstall & pause\"", bin);
    const char *values[][2] = {{"DisplayName", "hydrowire"},
                               {"DisplayVersion", HYDRO_VERSION},
                               {"InstallLocation", prefix},
                               {"UninstallString", uninstall}};

    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        if (!registry_set(LISTED, values[i][0], REG_SZ, values[i][1], error))
            return NULL;
    return set_on_path(bin, true, error) ? g_strdup(_("The command is on the PATH of each new terminal.")) : NULL;
}

bool account_leave(const char *prefix, GError **error)
{
    g_autofree char *bin = bin_of(prefix);

    RegDeleteKeyA(HKEY_CURRENT_USER, LISTED);
    return set_on_path(bin, false, error);
}
