/* Wireshark with our dissectors and reports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "test/fuzz/session.h"

#include "plugins/reports/check.h"
#include "plugins/reports/page.h"
#include "plugins/reports/readings.h"
#include "plugins/reports/stations.h"
#include "test/fuzz/target.h"
#include "test/harness/start.h"

#include <epan/column-info.h>
#include <epan/column.h>
#include <epan/epan_dissect.h>
#include <epan/prefs.h>
#include <epan/tap.h>

/* Opening a capture costs as much as thousands of packets, so inputs share one. */
#define PACKETS_A_CAPTURE 50000

static const char *const preferences[] = {
    "gui.column.format:\"Info\",\"%i\"",
    "tcp.try_heuristic_first:TRUE",
    "udp.try_heuristic_first:TRUE",
    "uat:hj212_keys:\"*\",\"0123456789ABCDEFFEDCBA9876543210\"",
    "uat:hydro_registers:\"*\",\"holding\",\"0\",\"i16\",\"0.1\",\"PT\",\"\",\"mm\"",
    "uat:hydro_registers:\"*\",\"holding\",\"2\",\"u32\",\"-0.001\",\"Z\",\"\",\"m\"",
    "uat:hydro_registers:\"*\",\"input\",\"0x10\",\"f32\",\"1000\",\"V\",\"\",\"m/s\"",
};
static const hydro_run_t reports[] = {{.report = &hydro_readings_report},
                                      {.report = &hydro_readings_report, .words = HYDRO_JSON},
                                      {.report = &hydro_stations_report},
                                      {.report = &hydro_check_report},
                                      {.report = &hydro_page_report}};

static hydro_run_t runs[G_N_ELEMENTS(reports)];
static size_t run_count;
static column_info columns;
static epan_t *session;
static epan_dissect_t *dissections[2]; /* without a tree, and with one */

/* The faults of other dissectors are not what we look for. */
static void disable_if_foreign(const char *table _U_, struct heur_dtbl_entry *entry, void *data _U_)
{
    entry->enabled = g_str_has_prefix(entry->short_name, "hydro");
}

int LLVMFuzzerInitialize(int *count _U_, char ***arguments)
{
    char *error = NULL;

    test_start_wireshark((*arguments)[0]);
    epan_load_settings();
    for (size_t i = 0; i < G_N_ELEMENTS(preferences); i++)
        if (prefs_set_pref(wmem_strdup(wmem_epan_scope(), preferences[i]), &error) != PREFS_SET_OK)
            g_error("%s: %s", preferences[i], error);
    prefs_apply_all();
    heur_dissector_table_foreach("tcp", disable_if_foreign, NULL);
    heur_dissector_table_foreach("udp", disable_if_foreign, NULL);
    build_column_format_array(&columns, 1, true);
    return 0;
}

static const nstime_t *time_of(struct packet_provider_data *data _U_, uint32_t number _U_)
{
    static const nstime_t any;

    return &any;
}

static void open_capture(void)
{
    static const struct packet_provider_funcs provider = {.get_frame_ts = time_of};

    session = epan_new(NULL, &provider);
    for (size_t i = 0; i < G_N_ELEMENTS(dissections); i++)
        dissections[i] = epan_dissect_new(session, i > 0, i > 0);
    for (size_t i = 0; i < run_count; i++) {
        runs[i] = reports[i];
        runs[i].kept = g_string_new("");
        g_assert_null(hydro_run_start(&runs[i], NULL, NULL));
    }
}

static void close_capture(void)
{
    for (size_t i = 0; i < run_count; i++) {
        hydro_run_finish(&runs[i]);
        hydro_run_remove(&runs[i]);
        g_string_free(runs[i].kept, true);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(dissections); i++)
        epan_dissect_free(dissections[i]);
    epan_free(g_steal_pointer(&session));
}

GArray *fuzz_begin(const uint8_t *input, size_t size, bool all_reports)
{
    static uint32_t count;

    run_count = all_reports ? G_N_ELEMENTS(runs) : 1;
    if (count > PACKETS_A_CAPTURE) {
        close_capture();
        count = 0;
    }
    if (!session)
        open_capture();
    for (size_t i = 0; i < run_count; i++)
        g_string_truncate(runs[i].kept, 0);

    GArray *packets = fuzz_packets(input, size, count + 1);

    count += packets->len;
    return packets;
}

static void fill_label(proto_node *node, void *label)
{
    if (PNODE_FINFO(node))
        proto_item_fill_label(PNODE_FINFO(node), label, NULL);
    proto_tree_children_foreach(node, fill_label, label);
}

const char *fuzz_dissect(fuzz_packet_t *packet, bool with_tree)
{
    static char summary[COL_MAX_INFO_LEN];
    epan_dissect_t *dissection = dissections[with_tree];
    unsigned length = packet->bytes->len;
    uint8_t *bytes = g_memdup2(packet->bytes->data, length); /* with no slack behind them */
    char label[ITEM_LABEL_LENGTH];

    hydro_dissect_record(dissection, &packet->record, bytes, length, &packet->frame, &columns);
    if (with_tree)
        fill_label(dissection->tree, label);
    g_strlcpy(summary, get_column_text(&columns, 0), sizeof summary);
    epan_dissect_reset(dissection);
    g_free(bytes);
    return summary;
}
