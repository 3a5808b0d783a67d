/* Where Wireshark's programs are looked for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

/* For an error: "NAME is not installed, or ..." */
extern const char search_failure[];

/* The path of a program in a folder, or NULL. */
char *search_in(const char *folder, const char *name);

/* In the places that are usual on this system, or NULL. */
char *search_everywhere(const char *name);
