/* The -z options of the reports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/reports.h"

#include "common/links/losses.h"
#include "plugins/reports/check.h"
#include "plugins/reports/images.h"
#include "plugins/reports/menu.h"
#include "plugins/reports/page.h"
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
                                                &hydro_page_report,     &hydro_images_report,   &hydro_presence_report,
                                                &hydro_progress_report};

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

    hydro_run_finish(run);
    if (!run->report->is_for_command)
        tell_losses();
}

/* In any order. A filter that is one of these words can be written in brackets. */
static void take_words(hydro_run_t *run, const char **rest, GString *usage)
{
    static const char *const words[] = {",json",       ",unique", ",wide", ",csv",
                                        ",translated", ",batch",  ",twice"}; /* by their bits */

    for (size_t round = 0; round < G_N_ELEMENTS(words); round++) {
        for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
            size_t length = strlen(words[i]);

            if (!(run->report->words & 1U << i))
                continue;
            if (round == 0)
                g_string_append_printf(usage, "[%s]", words[i]);
            if (!(run->words & 1U << i) && g_str_has_prefix(*rest, words[i]) && strchr(",", (*rest)[length])) {
                run->words |= 1U << i;
                *rest += length;
            }
        }
    }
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
    GString *usage = g_string_new(run->report->has_folder ? ",FOLDER" : "");

    if (run->report->has_folder)
        run->folder = take_folder(&rest);
    take_words(run, &rest, usage);
    if ((*rest != '\0' && *rest != ',') || (run->report->has_folder && !run->folder)) {
        report_failure("Invalid -z argument \"%s\": expected %s%s[,FILTER]", argument, run->report->option, usage->str);
        exit(INVALID_OPTION);
    }
    g_string_free(usage, true);

    /* tshark has reports drawn at the end. The window does so every few seconds, whatever it has read by then. */
    GString *error = hydro_run_start(run, *rest ? rest + 1 : NULL, hydro_has_window() ? NULL : on_end);

    if (error) {
        report_failure("-z %s: %s", run->report->option, error->str);
        exit(INVALID_OPTION);
    }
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
    hydro_menu_register();
}
