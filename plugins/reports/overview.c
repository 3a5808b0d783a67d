/* What the whole capture shows, whatever a report's filter chooses.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/overview.h"

#include "common/frame/limits.h"
#include "plugins/reports/repeats.h"

#include <epan/dissectors/packet-tcp.h>
#include <epan/tap.h>

typedef struct {
    uint64_t route;
    hydro_refusals_t refusals;
} entry_t;

void hydro_overview_extend(hydro_overview_t *overview, const packet_info *pinfo)
{
    hydro_time_t time = hydro_capture_time(pinfo);

    overview->packets = MAX(overview->packets, pinfo->num);
    if (time != HYDRO_NO_TIME) {
        overview->start = MIN(overview->start, time);
        overview->end = MAX(overview->end, time);
    }
}

uint64_t hydro_route_of(const address *client, const address *server, uint32_t port)
{
    return hydro_mix(hydro_mix(port, client->data, (size_t)client->len), server->data, (size_t)server->len);
}

const hydro_refusals_t *hydro_overview_refusals(const hydro_overview_t *overview, uint64_t route)
{
    const entry_t *entry = g_hash_table_lookup(overview->refusals, &route);

    return entry ? &entry->refusals : NULL;
}

static tap_packet_status on_packet(void *overview, packet_info *pinfo, epan_dissect_t *edt _U_, const void *data _U_,
                                   tap_flags_t flags _U_)
{
    hydro_overview_extend(overview, pinfo);
    return TAP_PACKET_REDRAW;
}

/* RFC 9293, 3.10.7.1: a port that nobody listens on answers with RST, ACK and the sequence number 0. */
static tap_packet_status on_segment(void *table, packet_info *pinfo, epan_dissect_t *edt _U_, const void *data,
                                    tap_flags_t flags _U_)
{
    const struct tcpheader *header = data;
    GHashTable *refusals = *(GHashTable **)table;

    if ((header->th_flags & (TH_RST | TH_ACK)) != (TH_RST | TH_ACK) || header->th_rawseq != 0)
        return TAP_PACKET_DONT_REDRAW;

    uint64_t route = hydro_route_of(&header->ip_dst, &header->ip_src, header->th_sport);
    entry_t *entry = g_hash_table_lookup(refusals, &route);

    if (!entry && g_hash_table_size(refusals) < hydro_station_limit.most) {
        entry = g_memdup2(&(entry_t){.route = route}, sizeof *entry);
        g_hash_table_add(refusals, entry);
    }
    if (entry)
        entry->refusals = (hydro_refusals_t){entry->refusals.count + 1, hydro_capture_time(pinfo)};
    return TAP_PACKET_DONT_REDRAW;
}

static tap_packet_status on_frame(void *table, packet_info *pinfo _U_, epan_dissect_t *edt _U_, const void *data,
                                  tap_flags_t flags _U_)
{
    const hydro_frame_t *frame = data;

    if (frame->answers == HYDRO_REPORT && frame->station)
        g_hash_table_add(*(GHashTable **)table, g_strdup(frame->station));
    return TAP_PACKET_DONT_REDRAW;
}

static void draw(void *data)
{
    const hydro_overview_t *overview = data;

    if (overview->on_draw)
        overview->on_draw(overview->data);
}

/* At its end, tshark 4.6 frees every listener, the latest first, and then a statistics tree with its overview. */
static void finish(void *overview)
{
    ((hydro_overview_t *)overview)->is_listening = false;
}

/* Wireshark knows a listener by its data, so each has the address of another member. */
static void listen_to(const char *tap, void *member, tap_packet_cb packet, tap_draw_cb on_draw, tap_finish_cb on_finish)
{
    GString *error = register_tap_listener(tap, member, NULL, TL_REQUIRES_NOTHING, NULL, packet, on_draw, on_finish);

    g_assert(!error); /* the taps exist, and there is no filter */
}

hydro_overview_t *hydro_overview_new(bool is_filtered, void (*on_draw)(void *data), void *data)
{
    hydro_overview_t *overview = g_new(hydro_overview_t, 1);

    *overview = (hydro_overview_t){.start = INT64_MAX,
                                   .refusals = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
                                   .on_draw = on_draw,
                                   .data = data,
                                   .is_listening = true};
    listen_to("frame", overview, on_packet, draw, finish);
    listen_to("tcp", &overview->refusals, on_segment, NULL, NULL);
    if (is_filtered) {
        overview->acknowledged = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        listen_to(HYDRO_TAP, &overview->acknowledged, on_frame, NULL, NULL);
    }
    return overview;
}

void hydro_overview_free(hydro_overview_t *overview)
{
    if (overview->is_listening) {
        remove_tap_listener(overview);
        remove_tap_listener(&overview->refusals);
        if (overview->acknowledged)
            remove_tap_listener(&overview->acknowledged);
    }
    g_hash_table_destroy(overview->refusals);
    g_clear_pointer(&overview->acknowledged, g_hash_table_destroy);
    g_free(overview);
}
