/* Statistics > Monitoring Stations, and -z hydro_stations,tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/station_tree.h"

#include "common/codecs/language.h"
#include "common/tables/user_names.h"
#include "plugins/reports/findings.h"

#include <math.h>

#include <epan/plugin_if.h>
#include <epan/stats_tree_priv.h>

typedef struct {
    stats_tree *tree;
    hydro_network_t *network;
    uint32_t packets; /* of the file in the window; 0 in tshark, which draws only at the end */
    bool is_shown;
} view_t;

typedef struct {
    const char *name;
    double value; /* NaN if there is none */
} node_t;

static GHashTable *views; /* by tree */

/* Wireshark shows a node's number as unsigned. */
static void set_nodes(stats_tree *tree, int parent, const node_t *nodes, size_t count)
{
    for (const node_t *node = nodes; node < nodes + count; node++)
        if (node->value >= 1)
            stats_tree_manip_node_int(MN_SET, tree, _(node->name), parent, false, (int)MIN(node->value, INT_MAX));
}

static void add_figures(stats_tree *tree, int parent, const hydro_station_t *station, const hydro_rates_t *rates)
{
    const node_t counts[] = {
        {N_("Frames up"), station->frames[HYDRO_UP]},
        {N_("Frames down"), station->frames[HYDRO_DOWN]},
        {N_("Checksum failures"), station->bad_checksums},
        {N_("Faulty frames"), station->faulty},
        {N_("Resends"), station->resends},
        {N_("Unanswered requests"), rates->unanswered[HYDRO_DOWN]},
        {N_("Unacknowledged reports"), rates->unanswered[HYDRO_UP]},
        {N_("Gaps in serial numbers"), rates->serial_gaps},
        {N_("Reconnects"), station->reconnects},
        {N_("Incomplete transfers"), rates->incomplete_transfers},
    };
    const node_t figures[] = {
        {N_("Availability, %"), floor(rates->availability)},
        {N_("Completion of commands, %"), floor(rates->completion)},
        {N_("Mean response time, ms"), rates->response_mean * 1000},
        {N_("Clock fast by, s"), station->clock_offset},
        {N_("Clock slow by, s"), -station->clock_offset},
        {N_("Supply, mV"), station->voltage ? round(g_ascii_strtod(station->voltage, NULL) * 1000) : NAN},
    };
    bool has_figure = false;

    set_nodes(tree, parent, counts, G_N_ELEMENTS(counts));
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        has_figure = has_figure || figures[i].value >= 1;
    if (has_figure) {
        /* Under a node that counts 0, so that Wireshark does not show them as percentages of the frames. */
        int group = zero_stat_node(tree, _("Figures"), parent, true);

        set_nodes(tree, group, figures, G_N_ELEMENTS(figures));
    }
}

/* The window sorts by name, descending, whatever a tree asks for. So a station's starts with its weight. */
static void add_station(stats_tree *tree, const hydro_health_row_t *row, int digits)
{
    const hydro_station_t *station = row->station;
    const char *name = hydro_station_name(station->address);
    GString *text = g_string_new("");

    g_string_printf(text, "[%0*.0f] %s %s%s%s", digits, ceil(row->weight), station->protocol ? station->protocol : "-",
                    station->address, name ? " " : "", name ? name : "");
    if (station->bus && station->peer) /* Wireshark would make one node of two with one name */
        g_string_append_printf(text, " (%s)", station->peer);

    int node = stats_tree_manip_node_int(MN_SET, tree, text->str, 0, true,
                                         (int)MIN(station->frames[HYDRO_UP] + station->frames[HYDRO_DOWN], INT_MAX));

    if (row->findings->len == 0)
        stat_node_set_flags(tree, text->str, 0, true, ST_FLG_DEF_NOEXPAND);
    for (unsigned i = 0; i < row->findings->len; i++) {
        g_string_printf(text, "! %s", g_array_index(row->findings, hydro_finding_t, i).words);
        tick_stat_node(tree, text->str, node, false);
        stat_node_set_flags(tree, text->str, node, false, ST_FLG_SORT_TOP);
    }
    add_figures(tree, node, station, &row->rates);
    g_string_free(text, true);
}

/* A node cannot be taken back, so none is made before the last packet. */
static void show(void *data)
{
    view_t *view = data;

    if (view->is_shown || view->network->overview->packets < view->packets)
        return;

    GArray *rows = hydro_judge(view->network);
    double most = rows->len > 0 ? g_array_index(rows, hydro_health_row_t, 0).weight : 0;
    int digits = (int)log10(MAX(ceil(most), 1)) + 1;

    for (unsigned i = 0; i < rows->len; i++)
        add_station(view->tree, &g_array_index(rows, hydro_health_row_t, i), digits);
    g_array_unref(rows);
    view->is_shown = true;
}

static void init(stats_tree *tree)
{
    view_t *view = g_new(view_t, 1);
    ws_info_t *window = NULL;

    hydro_want_readings(true);
    plugin_if_get_ws_info(&window);
    *view = (view_t){tree, hydro_network_new(hydro_overview_new(tree->filter && *tree->filter, show, view)),
                     window && window->ws_info_supported ? window->cf_count : 0, false};
    g_hash_table_insert(views, tree, view);
}

static void cleanup(stats_tree *tree)
{
    g_hash_table_remove(views, tree);
}

static tap_packet_status add_frame(stats_tree *tree, packet_info *pinfo _U_, epan_dissect_t *edt _U_, const void *frame,
                                   tap_flags_t flags _U_)
{
    const view_t *view = g_hash_table_lookup(views, tree);

    hydro_network_add(view->network, frame);
    return TAP_PACKET_REDRAW;
}

static void free_view(void *view)
{
    hydro_network_free(((view_t *)view)->network);
    g_free(view);
}

void hydro_station_tree_register(void)
{
    views = g_hash_table_new_full(NULL, NULL, NULL, free_view);
    stats_tree_register_plugin(HYDRO_TAP, "hydro_stations", "Monitoring Stations (监测站)",
                               ST_SORT_COL_NAME << ST_FLG_SRTCOL_SHIFT | ST_FLG_SORT_DESC, add_frame, init, cleanup);
}
