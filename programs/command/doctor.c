/* hydrowire doctor: whether tshark loads the plugin, and if not, why.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/doctor.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/command/places.h"
#include "programs/running/output.h"
#include "programs/running/wireshark.h"

#define LOADED "^hydrowire\\.\\w+ *\\t(.+)\\t.*\\t(.+)$"

static const char *find_copy(const GPtrArray *copies, const char *series)
{
    for (unsigned i = 0; i < copies->len; i++) {
        g_autofree char *own = places_series_of(copies->pdata[i]);

        if (strcmp(own, series) == 0)
            return copies->pdata[i];
    }
    return NULL;
}

static char *why_not_loaded(const char *series, const GPtrArray *copies, const GPtrArray *homes, const char *complaints)
{
    g_autofree char *refusal = text_captured("^(?:tshark: )?(.*'hydrowire\\..*)$", complaints, 1);
    g_autofree char *places = text_join(homes, _(" or in "));
    const char *fitting = find_copy(copies, series);
    const char *misplaced = find_copy(copies, "");

    if (refusal)
        return g_strdup_printf(_("tshark refuses it: %s"), refusal);
    if (fitting && system_is_root() && !g_getenv(WIRESHARK_OUR_PLUGINS))
        return g_strdup_printf(_("as root, tshark ignores personal plugins such as %s. Install it system-wide"),
                               fitting);
    if (fitting)
        return g_strdup_printf(
            _("tshark passes over %s. It may run with special privileges, or be built without plugins"), fitting);
    if (misplaced)
        return g_strdup_printf(_("%s is in the wrong folder. It belongs in %s"), misplaced, places);
    if (copies->len == 0)
        return g_strdup_printf(_("it is not in %s"), places);

    g_autofree char *other = places_series_of(copies->pdata[0]);

    return g_strdup_printf(_("%s is for Wireshark %s, and a plugin fits one x.y. Build it for %s"),
                           (const char *)copies->pdata[0], other, series);
}

static void add_faults_of_loaded(GPtrArray *faults, const char *version, const char *path, const GPtrArray *copies)
{
    g_autofree char *series = places_series_of(path);
    g_autofree char *identity = system_file_identity(path);

    for (unsigned i = 0; i < copies->len; i++) {
        const char *copy = copies->pdata[i];
        g_autofree char *own_series = places_series_of(copy);
        g_autofree char *own_identity = system_file_identity(copy);

        if (strcmp(own_series, series) == 0 && g_strcmp0(own_identity, identity) != 0)
            g_ptr_array_add(faults, g_strdup_printf(_("%s hides %s. Remove the one that is stale"), path, copy));
    }
    if (strcmp(version, HYDRO_VERSION) != 0)
        g_ptr_array_add(
            faults, g_strdup_printf(_("the plugin is of version %s, but this command of %s"), version, HYDRO_VERSION));
}

static void find_copies(const places_t *places, GPtrArray *homes, GPtrArray *copies)
{
    static const char *const titles[] = {"Personal Plugins", "Global Plugins"};

    for (size_t i = 0; i < G_N_ELEMENTS(titles); i++) {
        g_autofree char *home = places_folder(places, titles[i]);
        g_autoptr(GPtrArray) found = home ? wireshark_copies_of_plugin(home) : text_list();

        if (home)
            g_ptr_array_add(homes, g_build_filename(home, places->series, "epan", NULL));
        text_add_all(copies, found);
    }
}

int doctor_report(const char *prefix, GError **error)
{
    g_auto(places_t) places = {0};
    g_autofree char *complaints = NULL;
    g_autofree char *plugins = places_ask(&places, error) ? wireshark_ask("-G plugins", &complaints, error) : NULL;

    if (!plugins)
        return STATUS_FAILED;

    g_autofree char *version = text_captured(LOADED, plugins, 1);
    g_autofree char *path = text_captured(LOADED, plugins, 2);
    g_autofree char *extcaps = places_folder(&places, "(?:Global )?Extcap path");
    g_autoptr(GPtrArray) homes = text_list();
    g_autoptr(GPtrArray) copies = text_list();
    g_autoptr(GPtrArray) faults = text_list();
    output_t *output = output_open(NULL, error);

    find_copies(&places, homes, copies);
    output_print(output, "hydrowire: %s, in %s\ntshark:    %s, %s\n", HYDRO_VERSION, prefix, places.version,
                 places.tshark);
    if (path) {
        output_print(output, "plugin:    %s, loaded from %s\n", version, path);
        add_faults_of_loaded(faults, version, path, copies);
    } else {
        output_print(output, "plugin:    not loaded\n");
        g_ptr_array_add(faults, why_not_loaded(places.series, copies, homes, complaints));
    }
    /* Wireshark starts every extcap in that folder, which its installer for Windows makes only for its own. */
    if (extcaps && !g_file_test(extcaps, G_FILE_TEST_IS_DIR))
        output_print(output, "note:      serial capture needs the folder %s, even if it is empty\n", extcaps);
    for (unsigned i = 0; i < faults->len; i++)
        output_print(output, "problem:   %s\n", (const char *)faults->pdata[i]);
    return !output_close(output, true, error) ? STATUS_FAILED : faults->len > 0 ? STATUS_FOUND_FAULT : STATUS_GOOD;
}

int command_doctor(char **words, GError **error)
{
    g_autofree char *prefix = places_prefix();

    if (*words)
        fail(error, "doctor takes no argument");
    return *error ? STATUS_FAILED : doctor_report(prefix, error);
}
