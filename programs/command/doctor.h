/* hydrowire doctor: whether tshark loads the plugin, and if not, why.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

/* For the command under a prefix. Each gives the exit status. */
int doctor_report(const char *prefix, GError **error);
int command_doctor(char **words, GError **error);
