/* Starts tshark, or Wireshark, so that it loads the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define WIRESHARK_OUR_PLUGINS "HYDROWIRE_PLUGIN_DIR"

/* Wireshark would take a log of JSON for a file of its own kind. */
#define WIRESHARK_AS_LOG "-X", "read_format:Log of monitoring stations"

typedef struct {
    GPtrArray *words;
    char **environment;
} wireshark_t;

/* From now on the plugin is told to speak "en" or "zh". */
void wireshark_speak(const char *language);

/* Takes Wireshark's programs from this folder, if it has a tshark. Gives whether it has. */
bool wireshark_prefer(const char *folder);

/* The path of one of Wireshark's programs. */
char *wireshark_find(const char *name, GError **error);

/* The paths, at any depth of a folder. */
GPtrArray *wireshark_copies_of_plugin(const char *folder);

bool wireshark_prepare(wireshark_t *program, const char *name, const GPtrArray *arguments, GError **error);
void wireshark_clear(wireshark_t *program);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(wireshark_t, wireshark_clear)

/* What tshark prints for options with spaces between them. `complaints` may be NULL. */
char *wireshark_ask(const char *question, char **complaints, GError **error);
