/* hydrowire install and uninstall: a package for one user. installed.txt lists its files, by their paths from there.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/install.h"

#include "programs/base/failure.h"
#include "programs/base/files.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/command/account.h"
#include "programs/command/doctor.h"
#include "programs/command/places.h"
#include "programs/command/profile.h"
#include "programs/running/output.h"
#include "programs/running/wireshark.h"

#include <errno.h>
#include <glib/gstdio.h>

#define RECORD "installed.txt"

static bool is_within(const char *path, const char *folder)
{
    return g_str_has_prefix(path, folder) && G_IS_DIR_SEPARATOR(path[strlen(folder)]);
}

/* Removes empty folders of the user's own. Those of the system stay. */
static void prune_above(const char *path)
{
    g_autofree char *home = system_real_path(g_get_home_dir());
    g_autofree char *prefix = account_prefix();
    g_autofree char *above = places_above(prefix, 1);
    g_autofree char *parent = system_real_path(above);

    for (int levels = 1;; levels++) {
        g_autofree char *folder = places_above(path, levels);

        if (!(is_within(folder, home) || is_within(folder, parent)) || (g_rmdir(folder) != 0 && errno != ENOENT))
            return;
    }
}

static char *share_of(const char *prefix)
{
    g_autofree char *share = g_build_filename(prefix, PLACES_SHARE, NULL);

    return system_real_path(share);
}

/* NULL if nothing is installed there. */
static char **read_record(const char *share)
{
    g_autofree char *path = g_build_filename(share, RECORD, NULL);
    g_autofree char *text = NULL;

    return g_file_get_contents(path, &text, NULL, NULL) ? g_strsplit_set(text, "\r\n", 0) : NULL;
}

static bool remove_installation(const char *share, char **record, GError **error)
{
    for (char **name = record; *name; name++) {
        g_autofree char *path = g_canonicalize_filename(*name, share);

        if (!**name || is_within(path, share))
            continue;
        if (!system_remove(path) && errno != ENOENT)
            return fail_to(error, "remove", path);
        prune_above(path);
    }
    if (!files_remove(share, error))
        return false;
    prune_above(share);
    return true;
}

static int finish(output_t *output, GError **error)
{
    return output_close(output, true, error) && !*error ? STATUS_GOOD : STATUS_FAILED;
}

/* A profile that the user has worked with is theirs. */
static bool uninstall(const char *prefix, char **record, output_t *output, GError **error)
{
    g_autofree char *share = share_of(prefix);
    g_autofree char *folder = profile_folder();
    g_autofree char *profile = system_real_path(folder);
    bool is_untouched = profile_is_untouched(prefix);

    if (!account_leave(prefix, error) || !remove_installation(share, record, error))
        return false;
    output_print(output, "Removed the installation of %s\n", share);
    if (!is_untouched)
        output_print(output, "Your profile is kept, since it has changed: %s\n", profile);
    else if (files_is_folder(profile) && files_remove(profile, error))
        prune_above(profile);
    return !*error;
}

int command_uninstall(char **words, GError **error)
{
    g_autofree char *own = places_prefix();
    g_autofree char *own_share = share_of(own);
    g_auto(GStrv) own_record = read_record(own_share);
    /* From a package, it removes the personal installation. */
    g_autofree char *prefix = own_record ? g_strdup(own) : account_prefix();
    g_autofree char *share = share_of(prefix);
    g_auto(GStrv) record = read_record(share);

    if (*words)
        fail(error, "uninstall takes no argument");
    else if (!record)
        fail(error, "nothing is installed in %s", share);
    if (!record || *error)
        return STATUS_FAILED;

    output_t *output = output_open(NULL, error);

    uninstall(prefix, record, output, error);
    return finish(output, error);
}

/* So that the record holds if the home is moved. */
static char *path_from(const char *folder, const char *path)
{
    GString *way = g_string_new("");

    for (int levels = 0;; levels++) {
        g_autofree char *above = places_above(folder, levels);
        const char *below_root = g_path_skip_root(above);

        if (is_within(path, above))
            return g_string_free(g_string_append(way, path + strlen(above) + 1), false);
        if (!below_root || !*below_root)
            return g_string_free(g_string_assign(way, path), false);
        g_string_append(way, "../");
    }
}

/* Adds each file of a folder of the package, and then the path that it gets. */
static bool plan(GPtrArray *moves, const char *package, const char *part, const char *target, GError **error)
{
    g_autofree char *source = g_build_filename(package, part, NULL);
    g_autoptr(GPtrArray) files = text_list();

    files_find(source, files);
    for (unsigned i = 0; i < files->len; i++) {
        g_autofree char *path = g_build_filename(target, files->pdata[i], NULL);
        g_autofree char *folder = g_path_get_dirname(path);
        g_autofree char *name = g_path_get_basename(path);

        if (g_mkdir_with_parents(folder, 0777) != 0)
            return fail_to(error, "make", folder);

        g_autofree char *real = system_real_path(folder);

        g_ptr_array_add(moves, g_build_filename(source, files->pdata[i], NULL));
        g_ptr_array_add(moves, g_build_filename(real, name, NULL));
    }
    return true;
}

static bool fits(const char *package, const places_t *places, GError **error)
{
    g_autofree char *folder = g_build_filename(package, "plugins", NULL);
    g_autoptr(GPtrArray) copies = wireshark_copies_of_plugin(folder);
    g_autoptr(GPtrArray) series = text_list();

    for (unsigned i = 0; i < copies->len; i++)
        g_ptr_array_add(series, places_series_of(copies->pdata[i]));

    g_autofree char *all = text_join(series, ", ");

    return g_ptr_array_find_with_equal_func(series, places->series, g_str_equal, NULL) ||
           fail(error, "this plugin is for Wireshark %s, but tshark is %s. A plugin fits one x.y", all,
                places->version);
}

static bool plan_all(GPtrArray *moves, const char *package, const char *prefix, const places_t *places, GError **error)
{
    g_autofree char *bin = g_build_filename(prefix, "bin", NULL);
    g_autofree char *share = g_build_filename(prefix, "share", NULL);
    g_autofree char *plugins = places_folder(places, "Personal Plugins");
    g_autofree char *extcap = places_folder(places, "Personal Extcap path");
    g_autofree char *settings = places_settings();

    if (!plugins)
        return fail(error, "this tshark is built without plugins");
    if (!extcap) /* 4.0 does not name it */
        extcap = g_build_filename(settings, "extcap", NULL);
    return plan(moves, package, "bin", bin, error) && plan(moves, package, "share", share, error) &&
           plan(moves, package, "plugins", plugins, error) && plan(moves, package, "extcap", extcap, error);
}

static bool install(const char *package, const char *prefix, const places_t *places, GError **error)
{
    g_autofree char *older = share_of(prefix);
    g_auto(GStrv) older_record = read_record(older);
    g_autoptr(GPtrArray) moves = text_list();

    if ((older_record && !remove_installation(older, older_record, error)) ||
        !plan_all(moves, package, prefix, places, error))
        return false;

    g_autofree char *share = share_of(prefix);
    g_autofree char *record = g_build_filename(share, RECORD, NULL);
    g_autoptr(GString) names = g_string_new("");

    for (unsigned i = 1; i < moves->len; i += 2) {
        g_autofree char *name = path_from(share, moves->pdata[i]);

        g_string_append_printf(names, "%s\n", name);
    }
    /* The record comes first, so that half an install can be removed too. */
    g_file_set_contents(record, names->str, -1, error);
    for (unsigned i = 0; i < moves->len && !*error; i += 2)
        files_copy(moves->pdata[i], moves->pdata[i + 1], error);
    return !*error;
}

/* That which the user names, as a folder or by a program in it; or else that which was named the last time. */
static char *choose_wireshark(const char *named, const char *prefix, GError **error)
{
    g_autofree char *whole = named ? g_canonicalize_filename(named, NULL) : NULL;
    g_autofree char *folder =
        whole ? places_above(whole, g_file_test(whole, G_FILE_TEST_IS_REGULAR)) : places_named_wireshark(prefix);

    if (folder && wireshark_prefer(folder))
        return g_steal_pointer(&folder);
    if (named)
        fail(error, "tshark is not in %s", folder);
    return NULL;
}

static int conclude(const char *prefix, const char *wireshark, GError **error)
{
    g_autofree char *path = g_build_filename(prefix, PLACES_SHARE, PLACES_WIRESHARK, NULL);
    g_autofree char *command = g_build_filename(prefix, "bin", "hydrowire", NULL);

    if ((wireshark && !g_file_set_contents(path, wireshark, -1, error)) || !profile_install(prefix, error))
        return STATUS_FAILED;

    g_autofree char *remark = account_enter(prefix, error);
    output_t *output = output_open(NULL, error);

    output_print(output, "Installed. To remove it, run %s uninstall\n", command);
    if (remark)
        output_print(output, "%s\n", remark);
    return finish(output, error) == STATUS_GOOD && doctor_report(prefix, error) != STATUS_FAILED ? STATUS_GOOD
                                                                                                 : STATUS_FAILED;
}

int command_install(char **words, GError **error)
{
    g_autofree char *package = places_prefix();
    g_autofree char *installer = g_build_filename(package, account_installer, NULL);
    g_autofree char *prefix = account_prefix();
    g_autofree char *own_share = share_of(package);
    g_autofree char *share = share_of(prefix);
    bool only_names = words[0] && strcmp(own_share, share) == 0; /* the installed copy is told where Wireshark is */
    g_auto(places_t) places = {0};

    g_unsetenv(WIRESHARK_OUR_PLUGINS);
    if (words[0] && (words[1] || *words[0] == '-'))
        fail(error, "install takes no argument but the folder of Wireshark");
    else if (!only_names && !g_file_test(installer, G_FILE_TEST_IS_REGULAR))
        fail(error, "install runs from a package that is unpacked, and %s is none", package);

    g_autofree char *wireshark = choose_wireshark(words[0], prefix, error);

    if (*error || !places_ask(&places, error) ||
        (!only_names && (!fits(package, &places, error) || !install(package, prefix, &places, error))))
        return STATUS_FAILED;
    return conclude(prefix, wireshark, error);
}
