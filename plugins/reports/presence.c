/* -z hydro,presence: complains if a capture has no frame of ours. The hydrowire command relies on it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/presence.h"

#include <wsutil/report_message.h>

static void note_frame(hydro_run_t *run, const hydro_frame_t *frame)
{
    if (frame->sure || frame->answers != HYDRO_NO_REQUEST)
        run->state = run;
}

static void finish(hydro_run_t *run)
{
    /* The command looks for these words. */
    if (!run->state)
        report_failure("hydro: no frame found");
}

const hydro_report_t hydro_presence_report = {
    .option = "hydro,presence", .is_for_command = true, .frame = note_frame, .finish = finish};
