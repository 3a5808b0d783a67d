/* Our profile among the user's settings of Wireshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define PROFILE_NAME "hydrowire"

char *profile_folder(void);

/* From an installation. It is the user's from then on: a file that is there stays as it is. */
bool profile_install(const char *prefix, GError **error);

/* Whether it has nothing but the files of an installation, as they came. */
bool profile_is_untouched(const char *prefix);
