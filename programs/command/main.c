/* The hydrowire command, which drives tshark with the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/command/check.h"
#include "programs/command/doctor.h"
#include "programs/command/install.h"
#include "programs/command/launch.h"
#include "programs/command/places.h"
#include "programs/command/reports.h"
#include "programs/running/output.h"
#include "programs/running/stop.h"
#include "programs/running/terminal.h"

#define READING (OPTION_FILTER | OPTION_INTERFACE | OPTION_FOLLOW)

/* clang-format off */
static const char usage[] =
    "usage: hydrowire COMMAND ...\n"
    "\n"
    "  decode INPUT...              one line a packet; -V for the tree\n"
    "  readings INPUT...            every measured value as CSV\n"
    "      [--json] [--unique]\n"
    "  stations INPUT...            health per station, the worst first\n"
    "      [--json]\n"
    "  check INPUT...               departures from the standards, for each input\n"
    "      [--json] [--strict] [--ignore KIND] [--junit FILE]\n"
    "  images INPUT... DIR          saves the pictures\n"
    "  convert INPUT... OUT.pcapng  logs as a capture that opens with no settings\n"
    "  gui [INPUT...]               Wireshark with the plugin and our profile\n"
    "  tshark ...                   tshark with the plugin, and no other setting changed\n"
    "  doctor                       whether the plugin loads, and if not, why\n"
    "  install [FOLDER]             from an unpacked package, for you alone; FOLDER is\n"
    "                               that of Wireshark, if it is not found\n"
    "  uninstall                    takes that away again\n"
    "  --version\n"
    "\n"
    "INPUT is a capture, a log, a table, an archive, a folder, a wildcard, text with a\n"
    "frame in it, or - for standard input. Several are read as one, in the order of time.\n"
    "\n"
    "  -i INTERFACE                 in place of INPUT: a live capture, until Ctrl-C\n"
    "  --follow                     reads a log as it grows, until Ctrl-C\n"
    "  --filter FILTER, -Y FILTER   only the packets that match\n"
    "  --output FILE                in place of standard output\n"
    "\n"
    "Other options go to tshark. The exit status is 2 for bad usage, an input that cannot\n"
    "be read, no frame of ours, or a write that fails; and 1 if check finds an error or\n"
    "doctor a problem.\n"
    "\n"
    "examples:\n"
    "  hydrowire decode \"68 08 68 B0 32 01 15 07 00 02 F0 A5 16\" -V\n"
    "  hydrowire decode centre.pcapng -Y \"sl812.element.z > 12.5\"\n"
    "  hydrowire readings logs.zip --output levels.csv\n"
    "  hydrowire stations -i eth0 -a duration:3600\n"
    "  hydrowire check --strict --junit report.xml captures/*.pcapng\n";
/* clang-format on */

typedef struct {
    const char *name;
    int (*with_options)(options_t *options, GError **error);
    unsigned accepted;
    int (*with_words)(char **words, GError **error);
} command_t;

static const command_t commands[] = {
    {"decode", command_decode, READING | OPTION_OUTPUT | OPTION_PACKETS, NULL},
    {"readings", command_readings, READING | OPTION_OUTPUT | OPTION_JSON | OPTION_UNIQUE, NULL},
    {"stations", command_stations, READING | OPTION_OUTPUT | OPTION_JSON, NULL},
    {"check", command_check, READING | OPTION_OUTPUT | OPTION_JSON | OPTION_STRICT | OPTION_IGNORE | OPTION_JUNIT,
     NULL},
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
        return print(usage, error);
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
        return print(usage, error);
    if (strcmp(name, "--version") == 0)
        return print("hydrowire " HYDRO_VERSION "\n", error);
    if (*name)
        fail(error, "unknown command '%s'; `hydrowire --help` lists them", safe);
    else
        fail(error, "no command given\n%.*s", (int)strlen(usage) - 1, usage);
    return STATUS_FAILED;
}

int main(int count G_GNUC_UNUSED, char **arguments)
{
    g_autoptr(GError) error = NULL;
    char **words = system_start(arguments);

    places_start(words[0]);
    terminal_start();
    stop_watch();

    int status = run(words + 1, &error);

    if (error)
        terminal_tell("%s", error->message);
    return error ? STATUS_FAILED : status;
}
