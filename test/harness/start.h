/* Starts libwireshark with the plugin built in, for the test programs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

void test_start_wireshark(const char *program);
