/* Where this installation and Wireshark keep their files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define PLACES_SHARE "share", "hydrowire"
#define PLACES_WIRESHARK "wireshark.txt" /* there: the folder that the user has named */

/* What tshark says of itself. */
typedef struct {
    char *tshark;
    char *version;
    char *series; /* x.y */
    char *folders;
} places_t;

void places_start(const char *first_argument);

char *places_above(const char *path, int levels);

/* The folder that has our bin and share. */
char *places_prefix(void);

/* The folder that an installation was told of, or NULL. */
char *places_named_wireshark(const char *prefix);

/* Where Wireshark keeps a user's settings. */
char *places_settings(void);

/* The x.y of the Wireshark that looks where a copy of the plugin is, or "" if none does. */
char *places_series_of(const char *copy);

/* It must be cleared in any case. */
bool places_ask(places_t *places, GError **error);
void places_clear(places_t *places);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(places_t, places_clear)

/* By Wireshark's own title for it, or NULL. Those of plugins are without their x.y. */
char *places_folder(const places_t *places, const char *title);
