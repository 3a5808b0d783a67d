/* Takes our own options and the inputs out of a command line. The rest goes to tshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    OPTION_JSON = 1 << 0,
    OPTION_UNIQUE = 1 << 1,
    OPTION_STRICT = 1 << 2,
    OPTION_FOLLOW = 1 << 3,
    OPTION_OUTPUT = 1 << 4,
    OPTION_JUNIT = 1 << 5,
    OPTION_IGNORE = 1 << 6,
    OPTION_FILTER = 1 << 7,
    OPTION_INTERFACE = 1 << 8,
    OPTION_READ = 1 << 9,
    OPTION_PACKETS = 1 << 10, /* tshark's for the look of packets */
    OPTION_WINDOW = 1 << 11,  /* Wireshark's, in place of tshark's */
    OPTION_WIDE = 1 << 12,
    OPTION_EXPLAIN = 1 << 13,
} option_t;

typedef struct {
    const char *command;
    GPtrArray *words; /* those that are no option */
    GPtrArray *tshark;
    GPtrArray *settings; /* those of tshark's that bear on how a log is read */
    GPtrArray *interfaces;
    GPtrArray *ignored;
    unsigned given;
    char *filter; /* all that were given, as one */
    const char *output;
    const char *junit;
    bool prints;  /* tshark is asked to print packets, */
    bool writes;  /* to write them, */
    bool rereads; /* or to make two passes */
} options_t;

/* `accepted` has the command's options. It must be cleared in any case. */
bool options_parse(options_t *options, const char *command, unsigned accepted, char **words, GError **error);
void options_clear(options_t *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(options_t, options_clear)

/* The user's options and filter, after those for a -z report, which may be NULL. */
GPtrArray *options_for_tshark(const options_t *options, const char *report, bool has_two_passes);
