/* How far the work is, as lines on standard error. The hydrowire command shows them on a terminal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/progress.h"

#include <stdio.h>

#define INTERVAL (G_USEC_PER_SEC / 5)

bool hydro_tells_progress;

void hydro_tell_progress(int pass, uint32_t packets, int64_t offset)
{
    static int64_t due;

    if (!hydro_tells_progress || g_get_monotonic_time() < due)
        return;
    due = g_get_monotonic_time() + INTERVAL;
    (void)fprintf(stderr, "hydro: progress %d %u %" G_GINT64_FORMAT "\n", pass, packets, offset);
    (void)fflush(stderr);
}
