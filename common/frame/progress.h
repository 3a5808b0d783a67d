/* How far the work is, as lines on standard error. The hydrowire command shows them on a terminal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

extern bool hydro_tells_progress;

/* `pass` is 1 or 2, or 0 while a log is read. `offset` is in the file, once unpacked. */
void hydro_tell_progress(int pass, uint32_t packets, int64_t offset);
