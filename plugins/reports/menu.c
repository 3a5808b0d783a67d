/* Tools > Monitoring Stations: saves the readings or the page from the window.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/menu.h"

#include "common/codecs/language.h"
#include "plugins/reports/overview.h"
#include "plugins/reports/page.h"
#include "plugins/reports/readings.h"

#include <epan/funnel.h>
#include <epan/plugin_if.h>
#include <wsutil/report_message.h>

typedef struct {
    const char *menu;
    const hydro_report_t *report;
    const char *ending;
    const char *start; /* of the file */
} entry_t;

static const entry_t entries[] = {
    /* Excel needs the byte-order mark. */
    {"Monitoring Stations (监测站)/Save Readings (保存测值)…", &hydro_readings_report, ".csv", "\xEF\xBB\xBF"},
    {"Monitoring Stations (监测站)/Save Report (保存报告)…", &hydro_page_report, ".html", ""},
};

/* NULL if no file is open. */
static const ws_info_t *open_file(void)
{
    ws_info_t *window = NULL;

    plugin_if_get_ws_info(&window);
    if (window && window->cf_count > 0 && window->cf_filename)
        return window;
    report_failure("%s", P_("Open a capture or a log first."));
    return NULL;
}

/* NULL if the filter is faulty, or the user has stopped it. */
static GString *make(const entry_t *entry, const char *filter, uint32_t packets)
{
    const funnel_ops_t *window = funnel_get_funnel_ops();
    hydro_run_t run = {.report = entry->report, .kept = g_string_new(entry->start)};
    GString *error = hydro_run_start(&run, *filter ? filter : NULL, NULL);

    if (error) {
        report_failure("%s", error->str);
        g_string_free(error, true);
        g_string_free(run.kept, true);
        return NULL;
    }

    hydro_overview_t *overview = hydro_overview_new(false, NULL, NULL);

    window->retap_packets(window->ops_id);
    hydro_run_finish(&run);
    hydro_run_remove(&run);
    if (overview->packets < packets) {
        report_failure("%s", P_("Not all packets were read, so nothing is saved."));
        g_string_free(g_steal_pointer(&run.kept), true);
    }
    hydro_overview_free(overview);
    return run.kept;
}

/* The dialog cannot ask before it overwrites, so it does not. */
static void save(char **answers, void *entry)
{
    const char *path = g_strstrip(answers[0]);
    const ws_info_t *file = open_file();
    bool exists = g_file_test(path, G_FILE_TEST_EXISTS);
    GString *text = file && !exists ? make(entry, g_strstrip(answers[1]), file->cf_count) : NULL;
    GError *error = NULL;

    if (exists)
        report_failure(P_("%s is there already. Name a new file."), path);
    if (text && !g_file_set_contents(path, text->str, (gssize)text->len, &error))
        report_failure(P_("cannot write %s: %s"), path, error->message);
    if (text)
        g_string_free(text, true);
    g_clear_error(&error);
    g_strfreev(answers);
}

/* Beside the capture, unless that is a temporary file. */
static char *new_path(const char *capture, const char *ending)
{
    char *name = g_path_get_basename(capture);
    char *folder = g_str_has_prefix(name, "wireshark_") ? g_strdup(g_get_home_dir()) : g_path_get_dirname(capture);
    GString *path = g_string_new("");

    for (int copies = 0; copies == 0 || g_file_test(path->str, G_FILE_TEST_EXISTS); copies++) {
        g_string_printf(path, "%s" G_DIR_SEPARATOR_S "%s", folder, name);
        if (copies > 0)
            g_string_append_printf(path, "(%d)", copies);
        g_string_append(path, ending);
    }
    g_free(name);
    g_free(folder);
    return g_string_free(path, false);
}

static void ask(void *data)
{
    const entry_t *entry = data;
    const funnel_ops_t *window = funnel_get_funnel_ops();
    const ws_info_t *file = open_file();

    if (!file)
        return;

    char *path = new_path(file->cf_filename, entry->ending);
    const char *filter = window->get_filter(window->ops_id);

    window->new_dialog(window->ops_id, strchr(entry->menu, '/') + 1, (const char *[]){P_("File"), P_("Filter"), NULL},
                       (const char *[]){path, filter ? filter : "", NULL}, save, data, NULL);
    g_free(path);
}

bool hydro_has_window(void)
{
    return funnel_get_funnel_ops() && funnel_get_funnel_ops()->new_dialog;
}

void hydro_menu_register(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
        funnel_register_menu(entries[i].menu, REGISTER_TOOLS_GROUP_UNSORTED, ask, (void *)&entries[i], NULL, false);
}
