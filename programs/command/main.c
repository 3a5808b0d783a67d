/* The hydrowire command, which drives tshark with the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/command/check.h"
#include "programs/command/doctor.h"
#include "programs/command/install.h"
#include "programs/command/launch.h"
#include "programs/command/places.h"
#include "programs/command/reports.h"
#include "programs/command/usage.h"
#include "programs/running/output.h"
#include "programs/running/stop.h"
#include "programs/running/terminal.h"
#include "programs/running/wireshark.h"

#define READING (OPTION_FILTER | OPTION_INTERFACE | OPTION_FOLLOW)

typedef struct {
    const char *name;
    int (*with_options)(options_t *options, GError **error);
    unsigned accepted;
    int (*with_words)(char **words, GError **error);
} command_t;

static const command_t commands[] = {
    {"decode", command_decode, READING | OPTION_OUTPUT | OPTION_PACKETS, NULL},
    {"readings", command_readings, READING | OPTION_OUTPUT | OPTION_JSON | OPTION_UNIQUE, NULL},
    {"stations", command_stations, READING | OPTION_OUTPUT | OPTION_JSON | OPTION_WIDE, NULL},
    {"check", command_check,
     READING | OPTION_OUTPUT | OPTION_JSON | OPTION_STRICT | OPTION_IGNORE | OPTION_JUNIT | OPTION_EXPLAIN, NULL},
    {"report", command_report, READING | OPTION_OUTPUT, NULL},
    {"images", command_images, READING, NULL},
    {"convert", command_convert, OPTION_FILTER, NULL},
    {"gui", command_gui, OPTION_WINDOW, NULL},
    {"tshark", .with_words = command_tshark},
    {"doctor", .with_words = command_doctor},
    {"install", .with_words = command_install},
    {"uninstall", .with_words = command_uninstall},
};

static int print(const char *text, GError **error)
{
    output_t *output = output_open(NULL, error);

    output_print(output, "%s", text);
    return output_close(output, true, error) ? STATUS_GOOD : STATUS_FAILED;
}

static bool asks_for_help(const char *const *words)
{
    return g_strv_contains(words, "-h") || g_strv_contains(words, "--help");
}

static int run_command(const command_t *command, char **words, GError **error)
{
    g_auto(options_t) options = {0};

    if (command->with_words != command_tshark && asks_for_help((const char *const *)words))
        return print(usage_text(), error);
    if (command->with_words)
        return command->with_words(words, error);
    return options_parse(&options, command->name, command->accepted, words, error)
               ? command->with_options(&options, error)
               : STATUS_FAILED;
}

static int run(char **words, GError **error)
{
    const char *name = *words ? *words : "";
    g_autofree char *safe = text_printable(name);

    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (strcmp(name, commands[i].name) == 0)
            return run_command(&commands[i], words + 1, error);
    if (strcmp(name, "help") == 0 || strcmp(name, "/?") == 0 || asks_for_help((const char *[]){name, NULL}))
        return print(usage_text(), error);
    if (strcmp(name, "--version") == 0)
        return print("hydrowire " HYDRO_VERSION "\n", error);
    if (*name)
        fail(error, "unknown command '%s'; `hydrowire --help` lists them", safe);
    else
        fail(error, "no command given\n%.*s", (int)strlen(usage_text()) - 1, usage_text());
    return STATUS_FAILED;
}

/* It may stand anywhere before "--", for every command. Takes it out of the words. */
static bool choose_language(char **words, GError **error)
{
    const char *language = NULL;
    bool are_options = true;
    char **kept = words;

    for (char **word = words; *word; word++) {
        are_options = are_options && strcmp(*word, "--") != 0;
        if (are_options && strcmp(*word, "--lang") == 0)
            language = word[1] ? *++word : "";
        else if (are_options && g_str_has_prefix(*word, "--lang="))
            language = *word + strlen("--lang=");
        else
            *kept++ = *word;
    }
    *kept = NULL;
    hydro_choose_chinese(hydro_system_is_chinese());
    if (language && strcmp(language, "en") != 0 && strcmp(language, "zh") != 0)
        return fail(error, "--lang takes en or zh");
    if (language) {
        hydro_choose_chinese(strcmp(language, "zh") == 0);
        wireshark_speak(language);
    }
    return true;
}

int main(int count G_GNUC_UNUSED, char **arguments)
{
    g_autoptr(GError) error = NULL;
    char **words = system_start(arguments);

    places_start(words[0]);
    terminal_start();
    stop_watch();

    int status = choose_language(words + 1, &error) ? run(words + 1, &error) : STATUS_FAILED;

    if (error)
        terminal_tell("%s", error->message);
    return error ? STATUS_FAILED : status;
}
