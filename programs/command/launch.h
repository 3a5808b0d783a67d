/* hydrowire gui and hydrowire tshark: Wireshark's own programs, with the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/command/options.h"

int command_gui(options_t *options, GError **error);
int command_tshark(char **words, GError **error);
