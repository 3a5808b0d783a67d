/* hydrowire check: the findings on each input apart, as a gate for CI.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/command/options.h"

int command_check(options_t *options, GError **error);
