/* What a user's account has: the folders for programs and settings, the PATH, and a list of programs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The file at the top of a package that installs it. */
extern const char account_installer[];

/* Of a personal install. */
char *account_prefix(void);

/* Where Wireshark keeps the user's settings, unless WIRESHARK_CONFIG_DIR says otherwise. */
char *account_settings(void);

/* Makes an installation known, as far as the system has a way. Gives a line for the user, or NULL. */
char *account_enter(const char *prefix, GError **error);
bool account_leave(const char *prefix, GError **error);
