/* -z hydro,progress: asks for the lines of common/frame/progress.c.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/progress.h"

#include "common/frame/progress.h"

static int dissect_progress(tvbuff_t *tvb _U_, packet_info *pinfo, proto_tree *tree _U_, void *data _U_)
{
    hydro_tell_progress(PINFO_FD_VISITED(pinfo) ? 2 : 1, pinfo->num, pinfo->fd->file_off);
    return 0;
}

/* No tap runs in the first of two passes. */
static void start(hydro_run_t *run _U_)
{
    hydro_tells_progress = true;
    register_postdissector(create_dissector_handle(dissect_progress, proto_get_id_by_filter_name("hydro")));
}

const hydro_report_t hydro_progress_report = {.option = "hydro,progress", .is_for_command = true, .start = start};
