/* What a report is. Reports listen on one tap, and know no protocol.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

#include <epan/tap.h>

/* One use of a report: -z OPTION[,json][,unique][,FILTER], or -z OPTION,FOLDER[,FILTER]. */
typedef struct {
    const struct hydro_report *report;
    bool json;
    bool unique;
    bool is_filtered;
    char *folder;
    void *state;
} hydro_run_t;

/* Each callback may be NULL. */
typedef struct hydro_report {
    const char *option;
    bool has_unique;
    bool has_folder;
    bool is_for_command; /* it says nothing of the capture to a user */
    const char *tap;     /* if not HYDRO_TAP */
    void (*start)(hydro_run_t *run);
    void (*frame)(hydro_run_t *run, const hydro_frame_t *frame);
    void (*expert)(hydro_run_t *run, const packet_info *pinfo, const expert_info_t *expert); /* before its frame */
    void (*finish)(hydro_run_t *run);
} hydro_report_t;

/* Ends tshark for a write that has failed. */
G_NORETURN void hydro_report_fail(const char *cause);

/* Writes the text to standard output at once, and empties it. */
void hydro_report_write(GString *text);
