/* A user's account: the side of POSIX, where the PATH is the shell's business.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "programs/command/account.h"

const char account_installer[] = "install";

char *account_prefix(void)
{
    return g_build_filename(g_get_home_dir(), ".local", NULL);
}

char *account_settings(void)
{
    g_autofree char *usual = g_build_filename(g_get_user_config_dir(), "wireshark", NULL);
    g_autofree char *older = g_build_filename(g_get_home_dir(), ".wireshark", NULL);

    return g_strdup(g_file_test(older, G_FILE_TEST_IS_DIR) && !g_file_test(usual, G_FILE_TEST_IS_DIR) ? older : usual);
}

char *account_enter(const char *prefix, GError **error G_GNUC_UNUSED)
{
    g_autofree char *bin = g_build_filename(prefix, "bin", NULL);
    g_auto(GStrv) folders = g_strsplit(g_getenv("PATH") ? g_getenv("PATH") : "", ":", 0);

    return g_strv_contains((const char *const *)folders, bin)
               ? NULL
               : g_strdup_printf(_("The command is in %s, which is not on the PATH."), bin);
}

bool account_leave(const char *prefix G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    return true;
}
