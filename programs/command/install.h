/* hydrowire install and uninstall: a package for one user.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

int command_install(char **words, GError **error);
int command_uninstall(char **words, GError **error);
