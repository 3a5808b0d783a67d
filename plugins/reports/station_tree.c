/* Statistics > Monitoring Stations, and -z hydro_stations,tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/station_tree.h"

#include "common/tables/user_names.h"
#include "plugins/reports/station.h"

#include <math.h>

#include <epan/stats_tree.h>

/* A tree is not told when the capture ends, so a silent station's rates are brought up to date this often. */
#define REFRESH_SECONDS 300

static GHashTable *networks; /* by tree */

static void init(stats_tree *tree)
{
    g_hash_table_insert(networks, tree, hydro_network_new());
}

static void cleanup(stats_tree *tree)
{
    g_hash_table_remove(networks, tree);
}

typedef struct {
    const char *name;
    double value; /* NaN if there is none */
} node_t;

/* Wireshark shows a node's number as unsigned. */
static void set_nodes(stats_tree *tree, int parent, const node_t *nodes, size_t count)
{
    for (const node_t *node = nodes; node < nodes + count; node++)
        if (!isnan(node->value))
            stats_tree_manip_node_int(MN_SET, tree, node->name, parent, false, (int)CLAMP(node->value, 0, INT_MAX));
}

static void show(stats_tree *tree, const hydro_network_t *network, const hydro_station_t *station)
{
    hydro_rates_t rates = hydro_station_rates(network, station);
    const node_t counts[] = {
        {"Frames up", station->frames[HYDRO_UP]},
        {"Frames down", station->frames[HYDRO_DOWN]},
        {"Checksum failures", station->bad_checksums},
        {"Faulty frames", station->faulty},
        {"Resends", station->resends},
        {"Unanswered requests", rates.unanswered[HYDRO_DOWN]},
        {"Unacknowledged reports", rates.unanswered[HYDRO_UP]},
        {"Gaps in serial numbers", station->serial_gaps},
        {"Reconnects", station->reconnects},
        {"Incomplete transfers", rates.incomplete_transfers},
    };
    const node_t figures[] = {
        {"Availability, %", floor(rates.availability)},
        {"Completion of commands, %", floor(rates.completion)},
        {"Mean response time, ms", rates.response_mean * 1000},
        {"Clock fast by, s", station->clock_offset},
        {"Clock slow by, s", -station->clock_offset},
        {"Supply, mV", station->voltage ? round(g_ascii_strtod(station->voltage, NULL) * 1000) : NAN},
    };

    set_nodes(tree, station->node, counts, G_N_ELEMENTS(counts));
    /* Under a node that counts 0, so that Wireshark does not show them as percentages of the frames. */
    set_nodes(tree, zero_stat_node(tree, "Figures", station->node, true), figures, G_N_ELEMENTS(figures));
}

static tap_packet_status add_frame(stats_tree *tree, packet_info *pinfo, epan_dissect_t *edt _U_, const void *frame,
                                   tap_flags_t flags _U_)
{
    hydro_network_t *network = g_hash_table_lookup(networks, tree);
    hydro_time_t before = network->end;
    hydro_station_t *station = hydro_network_add(network, frame);
    GHashTableIter stations;
    void *other;

    if (!station)
        return TAP_PACKET_DONT_REDRAW;

    const char *name = hydro_station_name(station->address);

    station->node = tick_stat_node(tree,
                                   wmem_strdup_printf(pinfo->pool, "%s %s%s%s", station->protocol, station->address,
                                                      name ? " " : "", name ? name : ""),
                                   0, true);
    show(tree, network, station);
    g_hash_table_iter_init(&stations, network->stations);
    while (network->end / REFRESH_SECONDS != before / REFRESH_SECONDS &&
           g_hash_table_iter_next(&stations, &other, NULL))
        show(tree, network, other);
    return TAP_PACKET_REDRAW;
}

static void free_network(void *network)
{
    hydro_network_free(network);
}

void hydro_station_tree_register(void)
{
    networks = g_hash_table_new_full(NULL, NULL, NULL, free_network);
    stats_tree_register_plugin(HYDRO_TAP, "hydro_stations", "Monitoring Stations", 0, add_frame, init, cleanup);
}
