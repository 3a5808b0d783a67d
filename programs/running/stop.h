/* What Ctrl-C and SIGTERM do. They end an input that has no end of its own, and otherwise the command.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>

void stop_watch(void);

/* Between a call with true and one with false, the first signal only interrupts a live capture and is noted. */
void stop_gently(bool begins);
bool stop_is_asked(void);
