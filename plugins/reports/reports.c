/* The -z options of the reports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/reports.h"

#include "common/links/losses.h"
#include "plugins/reports/check.h"
#include "plugins/reports/images.h"
#include "plugins/reports/presence.h"
#include "plugins/reports/progress.h"
#include "plugins/reports/readings.h"
#include "plugins/reports/station_tree.h"
#include "plugins/reports/stations.h"

#include <stdlib.h>

#include <epan/stat_tap_ui.h>
#include <wsutil/report_message.h>

/* The exit status of tshark for a bad option. */
#define INVALID_OPTION 1

static const hydro_report_t *const reports[] = {&hydro_readings_report, &hydro_stations_report, &hydro_check_report,
                                                &hydro_images_report,   &hydro_presence_report, &hydro_progress_report};

static tap_packet_status on_frame(void *data, packet_info *pinfo _U_, epan_dissect_t *edt _U_, const void *frame,
                                  tap_flags_t flags _U_)
{
    hydro_run_t *run = data;

    if (run->report->frame)
        run->report->frame(run, frame);
    return TAP_PACKET_DONT_REDRAW;
}

static tap_packet_status on_expert(void *data, packet_info *pinfo, epan_dissect_t *edt _U_, const void *expert,
                                   tap_flags_t flags _U_)
{
    hydro_run_t *run = data;

    run->report->expert(run, pinfo, expert);
    return TAP_PACKET_DONT_REDRAW;
}

/* Once, however many reports there are. */
static void tell_losses(void)
{
    static bool is_told;
    char *losses = is_told ? NULL : hydro_describe_losses();

    if (losses)
        report_warning("hydro: %s", losses);
    g_free(losses);
    is_told = true;
}

static void on_end(void *data)
{
    hydro_run_t *run = data;

    if (run->report->finish)
        run->report->finish(run);
    if (!run->report->is_for_command)
        tell_losses();
}

static void listen_to(const char *tap, hydro_run_t *run, const char *filter, tap_packet_cb packet, tap_draw_cb draw)
{
    GString *error = register_tap_listener(tap, run, filter, TL_REQUIRES_NOTHING, NULL, packet, draw, NULL);

    if (error) {
        report_failure("-z %s: %s", run->report->option, error->str);
        g_string_free(error, true);
        exit(INVALID_OPTION);
    }
}

/* The filter "json" alone can be written as "(json)". */
static bool take_word(const char **rest, const char *word)
{
    size_t length = strlen(word);
    bool found = strncmp(*rest, word, length) == 0 && ((*rest)[length] == '\0' || (*rest)[length] == ',');

    *rest += found ? length : 0;
    return found;
}

/* A comma in it is written %2C, and a percent sign %25. */
static char *take_folder(const char **rest)
{
    const char *start = *rest + (**rest == ',');
    const char *end = start + strcspn(start, ",");

    if (**rest != ',' || end == start)
        return NULL;
    *rest = end;
    return g_uri_unescape_segment(start, end, NULL);
}

static hydro_report_start_t start_report(const char *argument, void *data)
{
    hydro_run_t *run = wmem_new0(wmem_epan_scope(), hydro_run_t);

    run->report = data;

    const char *rest = argument + strlen(run->report->option);

    if (run->report->has_folder)
        run->folder = take_folder(&rest);
    for (int i = 0; i < 2 && !run->report->has_folder; i++) { /* in either order */
        run->json = run->json || take_word(&rest, ",json");
        run->unique = run->unique || (run->report->has_unique && take_word(&rest, ",unique"));
    }
    if ((*rest != '\0' && *rest != ',') || (run->report->has_folder && !run->folder)) {
        report_failure("Invalid -z argument \"%s\": expected %s%s%s[,FILTER]", argument, run->report->option,
                       run->report->has_folder ? ",FOLDER" : "[,json]", run->report->has_unique ? "[,unique]" : "");
        exit(INVALID_OPTION);
    }
    run->is_filtered = *rest != '\0';
    listen_to(run->report->tap ? run->report->tap : HYDRO_TAP, run, *rest ? rest + 1 : NULL, on_frame, on_end);
    if (run->report->expert)
        listen_to("expert", run, *rest ? rest + 1 : NULL, on_expert, NULL);
    if (run->report->start)
        run->report->start(run);
    return HYDRO_REPORT_STARTED; /* NOLINT(readability-redundant-control-flow): it is empty before 4.6 */
}

void hydro_reports_register(void)
{
    static stat_tap_ui options[G_N_ELEMENTS(reports)];

    for (size_t i = 0; i < G_N_ELEMENTS(reports); i++) {
        options[i] = (stat_tap_ui){REGISTER_STAT_GROUP_GENERIC, NULL, reports[i]->option, start_report, 0, NULL};
        register_stat_tap_ui(&options[i], (void *)reports[i]);
    }
    hydro_station_tree_register();
}
