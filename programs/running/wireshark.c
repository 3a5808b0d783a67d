/* Starts tshark, or Wireshark, so that it loads the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/running/wireshark.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/files.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/running/process.h"
#include "programs/running/search.h"

#define NOBODY "setpriv --reuid=65534 --regid=65534 --clear-groups --pdeathsig=keep"
/* Without the secure bit, access() hides root's files, and an export would overwrite them. */
#define NOBODY_WITH(rights) NOBODY " --inh-caps=" rights " --ambient-caps=" rights " --securebits=+no_setuid_fixup"

/* As root, tshark ignores WIRESHARK_PLUGIN_DIR. Each of these runs it under another user ID. */
static const char *const disguises[] = {
    "unshare --user", /* reaches root's own files, and what it writes is root's */
    NOBODY_WITH("+dac_override"),
    NOBODY,
    NULL,
};

/* A user namespace has no right to the network's interfaces. */
static const char *const disguises_to_capture[] = {
    NOBODY_WITH("+dac_override,+net_raw,+net_admin"),
    NOBODY_WITH("+dac_override,+net_raw"),
    "unshare --user",
    NOBODY_WITH("+dac_override"),
    NOBODY,
    NULL,
};

static char *preferred;
static char *language_option;

static void add_words(GPtrArray *words, const char *line)
{
    g_auto(GStrv) parts = g_strsplit(line, " ", 0);

    for (char **part = parts; *part; part++)
        text_add(words, *part, NULL);
}

static bool add_disguise(GPtrArray *words, const char *const *choices, const GPtrArray *files, GError **error)
{
    for (; *choices; choices++) {
        g_autoptr(GPtrArray) trial = text_list();

        add_words(trial, *choices);
        add_words(trial, "head --bytes=0 --");
        text_add_all(trial, files);
        if (process_ask(trial, NULL, NULL, NULL) == 0) {
            add_words(words, *choices);
            return true;
        }
    }

    g_autofree char *names = text_join(files, _(" and "));

    return fail(error, "tshark loads no plugin as root, and no other user can read %s", names);
}

void wireshark_speak(const char *language)
{
    language_option = g_strconcat("hydro.language:", language, NULL);
}

bool wireshark_prefer(const char *folder)
{
    g_autofree char *tshark = search_in(folder, "tshark");

    g_free(preferred);
    preferred = tshark ? g_strdup(folder) : NULL;
    return tshark;
}

char *wireshark_find(const char *name, GError **error)
{
    char *program = preferred ? search_in(preferred, name) : search_everywhere(name);

    if (!program && preferred)
        fail(error, "%s is not in %s", name, preferred);
    if (!program)
        fail(error, "%s is not installed, or %s", name, _(search_failure));
    return program;
}

GPtrArray *wireshark_copies_of_plugin(const char *folder)
{
    g_autoptr(GPtrArray) files = text_list();
    GPtrArray *copies = text_list();

    files_find(folder, files);
    for (unsigned i = 0; i < files->len; i++)
        if (text_matches("(^|[/\\\\])hydrowire\\.(so|dll)$", files->pdata[i]))
            g_ptr_array_add(copies, g_build_filename(folder, files->pdata[i], NULL));
    return copies;
}

/* For a plugin that is not installed. */
static bool use_plugins(wireshark_t *program, const char *plugins, const GPtrArray *arguments, GError **error)
{
    g_autoptr(GPtrArray) files = wireshark_copies_of_plugin(plugins);
    g_autofree char *whole = g_canonicalize_filename(plugins, NULL);
    g_autofree char *build = g_path_get_dirname(whole);
    g_autofree char *extcap = g_build_filename(build, "extcap", NULL);
    bool captures = false;

    if (files->len == 0)
        return fail(error, "the plugin is not in %s", plugins);
    for (unsigned i = 0; i < arguments->len; i++) {
        const char *word = arguments->pdata[i];

        captures = captures || text_matches("^(-[2lnpqQVxk]*[iDL]|--interface)", word);
        if (i > 0 && strcmp(arguments->pdata[i - 1], "-r") == 0 && g_file_test(word, G_FILE_TEST_IS_REGULAR) &&
            !g_str_has_prefix(word, "/dev/"))
            text_add(files, word, NULL);
    }
    program->environment = g_environ_setenv(program->environment, "WIRESHARK_PLUGIN_DIR", plugins, true);
    if (g_file_test(extcap, G_FILE_TEST_IS_DIR))
        program->environment = g_environ_setenv(program->environment, "WIRESHARK_EXTCAP_DIR", extcap, false);
    return !system_is_root() || add_disguise(program->words, captures ? disguises_to_capture : disguises, files, error);
}

bool wireshark_prepare(wireshark_t *program, const char *name, const GPtrArray *arguments, GError **error)
{
    g_autofree char *path = wireshark_find(name, error);
    const char *plugins = g_getenv(WIRESHARK_OUR_PLUGINS);

    *program = (wireshark_t){text_list(), g_get_environ()};
    if (!path || (plugins && *plugins && !use_plugins(program, plugins, arguments, error)))
        return false;
    text_add(program->words, path, NULL);
    /* -G must come first, and what asks about tshark itself must work without the plugin. */
    if (language_option && arguments->len > 0 && !text_matches("^(-G|--version|--help)$", arguments->pdata[0]))
        text_add(program->words, "-o", language_option, NULL);
    text_add_all(program->words, arguments);
    return true;
}

void wireshark_clear(wireshark_t *program)
{
    g_clear_pointer(&program->words, g_ptr_array_unref);
    g_clear_pointer(&program->environment, g_strfreev);
}

char *wireshark_ask(const char *question, char **complaints, GError **error)
{
    g_autoptr(GPtrArray) arguments = text_list();
    g_auto(wireshark_t) tshark = {0};
    char *answer = NULL;

    add_words(arguments, question);
    if (wireshark_prepare(&tshark, "tshark", arguments, error))
        process_ask(tshark.words, tshark.environment, &answer, complaints);
    return answer;
}
