/* TCP as a carrier.
 *
 * Wireshark's TCP gives a dissector neither retransmissions nor bare acknowledgements. So we stand before it in IP's
 * table, and see every segment. It still decides whose a connection is: we leave one that it gives to another.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hydro/tcp.h"

#include "common/frame/items.h"
#include "common/frame/limits.h"
#include "common/stream/deframer.h"
#include "common/stream/show_pieces.h"
#include "common/stream/tcp_connections.h"
#include "plugins/hydro/network.h"
#include "plugins/hydro/protocols.h"

#include <epan/dissectors/packet-tcp.h>
#include <epan/exceptions.h>
#include <epan/ipproto.h>
#include <epan/proto_data.h>

#define SHORTEST_HEADER 20
#define CURRENT_SEGMENT 1 /* the key of a packet's own data */

/* A segment while it is dissected. */
typedef struct {
    hydro_tcp_header_t header;
    tvbuff_t *payload;
    hydro_connection_t *connection;
    hydro_delivery_t delivery;
    bool is_taken; /* by the first pass */
    bool is_shown;
} visit_t;

static int proto_hydro;
static int proto_tcp;
static int proto_segments;
static int proto_exported;
static int proto_data;
static const heur_dtbl_entry_t *heuristic;
static dissector_handle_t tcp_handle;
static dissector_handle_t hydro_handle;

static expert_field ei_hole;
static expert_field ei_copy;
static expert_field ei_early;

static tvbuff_t *tvb_of(const visit_t *visit, const hydro_chunk_t *chunk)
{
    if (chunk->length == 0)
        return tvb_new_subset_length(visit->payload, 0, 0);
    if (chunk->bytes)
        return tvb_new_child_real_data(visit->payload, wmem_array_get_raw(chunk->bytes), (unsigned)chunk->captured,
                                       chunk->length);
    if (chunk->offset == 0)
        return visit->payload;
    return chunk->captured > 0 ? tvb_new_subset_remaining(visit->payload, chunk->offset)
                               : tvb_new_child_real_data(visit->payload, (const uint8_t *)"", 0, chunk->length);
}

/* The input of a chunk's bytes, or with `before` that which ends the bytes before them. */
static hydro_input_t input_of(const visit_t *visit, const hydro_chunk_t *chunk, packet_info *pinfo, bool before)
{
    hydro_input_t input = {.choice = &hydro_on_networks,
                           .tvb = before ? tvb_new_subset_length(visit->payload, 0, 0) : tvb_of(visit, chunk),
                           .pinfo = pinfo,
                           .flow = {chunk->link, chunk->side, chunk->out_of_turn},
                           .reversed = chunk->side != hydro_side_of(pinfo)};

    if (before)
        input.end = chunk->hole > 0 || chunk->out_of_turn ? HYDRO_LOST_END : HYDRO_CLOSED_END;
    else
        input.end = chunk->captured < chunk->length ? HYDRO_LOST_END
                    : chunk->closes                 ? HYDRO_CLOSED_END
                                                    : HYDRO_OPEN_END;
    return input;
}

/* The chunks before the one that claims a connection have no frame. Those of a hole are kept, to tell of it. */
static void claim_from(visit_t *visit, packet_info *pinfo, unsigned first)
{
    while (first > 0 && visit->delivery.chunks[first - 1].hole > 0)
        first--;
    visit->delivery.chunks += first;
    visit->delivery.count -= first;
    hydro_connection_claim(visit->connection, pinfo, &hydro_on_networks);
    conversation_set_dissector_from_frame_number(find_or_create_conversation(pinfo), pinfo->num, hydro_handle);
}

static void take(visit_t *visit, packet_info *pinfo)
{
    const hydro_choice_t *choice = hydro_connection_choice(visit->connection, pinfo);

    if (visit->is_taken || PINFO_FD_VISITED(pinfo))
        return;
    visit->is_taken = true;
    if (!choice && (hydro_connection_is_ceded(visit->connection) || !heuristic->enabled))
        return;
    visit->delivery =
        hydro_connection_take(visit->connection, pinfo, &visit->header, choice ? choice : &hydro_on_networks);
    for (unsigned i = 0; !choice && i < visit->delivery.count; i++) {
        const hydro_chunk_t *chunk = &visit->delivery.chunks[i];
        hydro_input_t input = input_of(visit, chunk, pinfo, chunk->length == 0 && !chunk->closes);

        if (chunk->breaks && chunk->length > 0) {
            hydro_input_t end = input_of(visit, chunk, pinfo, true);

            hydro_stream_detect(&end);
        }
        if (hydro_network_detect(&input)) {
            claim_from(visit, pinfo, i);
            return;
        }
        /* Whoever takes the first piece of what may be a frame, the rest must still be seen. */
        if (chunk->captured > 0 && hydro_hold_length(hydro_flow_get(input.flow).held) >= chunk->captured)
            hydro_connection_set_owner(visit->connection, HYDRO_NOBODY);
    }
}

static proto_item *add_note(const visit_t *visit, proto_tree *tree)
{
    return proto_tree_add_item(tree, proto_hydro, visit->payload, 0, (int)tvb_captured_length(visit->payload), ENC_NA);
}

static void show_chunk(const visit_t *visit, const hydro_chunk_t *chunk, const hydro_choice_t *choice,
                       packet_info *pinfo, proto_tree *tree)
{
    if (chunk->hole > 0)
        hydro_expert_format(pinfo, add_note(visit, tree), &ei_hole,
                            "The capture lacks %u byte%s that TCP carried %s this packet's sender", chunk->hole,
                            plurality(chunk->hole, "", "s"), chunk->side == hydro_side_of(pinfo) ? _("from") : _("to"));
    for (int before = chunk->hole > 0 || chunk->breaks; before >= (chunk->length == 0 && !chunk->closes); before--) {
        hydro_input_t input = input_of(visit, chunk, pinfo, before);

        input.choice = choice;
        input.tree = tree;
        if (!before && chunk->bytes && chunk->captured > 0)
            add_new_data_source(pinfo, input.tvb, "TCP in order");
        hydro_network_dissect(&input);
    }
    for (unsigned i = 0; chunk->packets && i < wmem_array_get_count(chunk->packets); i++) {
        uint32_t packet = *(const uint32_t *)wmem_array_index(chunk->packets, i);

        if (packet < pinfo->num)
            hydro_depend_on(pinfo, packet);
    }
}

static void show(visit_t *visit, packet_info *pinfo, proto_tree *tree)
{
    const hydro_choice_t *choice = hydro_connection_choice(visit->connection, pinfo);
    hydro_delivery_t *delivery = &visit->delivery;

    if (!choice || visit->is_shown)
        return;
    visit->is_shown = true;
    hydro_connection_settle(visit->connection, pinfo, &visit->header, hydro_tally_of(pinfo)->segments++, delivery);
    if (delivery->arrival != HYDRO_IN_TURN)
        hydro_expert(pinfo, add_note(visit, tree), delivery->arrival == HYDRO_COPY ? &ei_copy : &ei_early);
    if (delivery->overflows)
        hydro_flag_limit(pinfo, add_note(visit, tree), &hydro_early_limit);
    for (unsigned i = 0; i < delivery->count; i++)
        show_chunk(visit, &delivery->chunks[i], choice, pinfo, tree);
}

static void open_visit(visit_t *visit, tvbuff_t *payload, packet_info *pinfo)
{
    hydro_segment_t *segment = &visit->header.segment;

    visit->payload = payload;
    segment->captured = (int)tvb_captured_length(payload);
    segment->length = (int)tvb_reported_length(payload);
    segment->bytes = hydro_bytes_of(payload, segment->captured);
    segment->packet = pinfo->num;
    visit->connection = hydro_connection_of(pinfo, &visit->header);
}

/* For a segment that TCP may not have offered us. */
static void follow(visit_t *visit, packet_info *pinfo, proto_tree *tree)
{
    int taker = GPOINTER_TO_INT(wmem_list_frame_data(wmem_list_tail(pinfo->layers)));

    p_set_proto_data(pinfo->pool, pinfo, proto_hydro, CURRENT_SEGMENT, NULL);
    if (!visit->connection)
        return;
    if (!PINFO_FD_VISITED(pinfo) && !hydro_connection_choice(visit->connection, pinfo) && taker != proto_tcp)
        hydro_connection_set_owner(visit->connection, taker == proto_data ? HYDRO_NOBODY : HYDRO_ANOTHER);
    hydro_connection_count(visit->connection, pinfo, &visit->header);
    take(visit, pinfo);
    show(visit, pinfo, tree);
}

static int dissect_segment(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    const uint8_t *bytes = tvb_captured_length(tvb) >= SHORTEST_HEADER ? tvb_get_ptr(tvb, 0, SHORTEST_HEADER) : NULL;
    unsigned header = bytes ? 4U * (bytes[12] >> 4) : 0;

    /* An ICMP error quotes a segment that was dissected already. */
    if (header < SHORTEST_HEADER || header > tvb_captured_length(tvb) || pinfo->flags.in_error_pkt ||
        !proto_is_protocol_enabled(find_protocol_by_id(proto_hydro)))
        return call_dissector_only(tcp_handle, tvb, pinfo, tree, data);

    visit_t *visit = wmem_new0(pinfo->pool, visit_t);

    visit->header =
        (hydro_tcp_header_t){.segment = {.seq = hydro_binary_value(bytes + 4, 4), .fin = bytes[13] & TH_FIN},
                             .ack = hydro_binary_value(bytes + 8, 4),
                             .has_ack = bytes[13] & TH_ACK,
                             .syn = bytes[13] & TH_SYN,
                             .reset = bytes[13] & TH_RST};
    pinfo->srcport = hydro_binary_value(bytes, 2);
    pinfo->destport = hydro_binary_value(bytes + 2, 2);
    open_visit(visit, tvb_new_subset_remaining(tvb, (int)header), pinfo);
    p_set_proto_data(pinfo->pool, pinfo, proto_hydro, CURRENT_SEGMENT, visit);

    volatile int taken = 0;

    /* TCP's own reassembly throws where segments overlap. */
    /* clang-format off */
    TRY {
        taken = call_dissector_only(tcp_handle, tvb, pinfo, tree, data);
    } FINALLY {
        follow(visit, pinfo, tree);
    } ENDTRY;
    /* clang-format on */
    return taken;
}

/* The segment whose payload a dissector is given, or NULL. An exported one has its sequence number alone. */
static visit_t *visit_of(tvbuff_t *tvb, packet_info *pinfo, const struct tcpinfo *info)
{
    wmem_list_frame_t *layer = wmem_list_frame_prev(wmem_list_tail(pinfo->layers));
    int caller = layer ? GPOINTER_TO_INT(wmem_list_frame_data(layer)) : -1;
    visit_t *visit = p_get_proto_data(pinfo->pool, pinfo, proto_hydro, CURRENT_SEGMENT);

    /* TCP may call again in one packet, after the layers of our frames. */
    if (visit && (caller == proto_tcp || caller == proto_data || hydro_is_ours(caller)))
        return visit;
    if ((caller != proto_tcp && caller != proto_exported) || !info || pinfo->flags.in_error_pkt)
        return NULL;
    visit = wmem_new0(pinfo->pool, visit_t);
    visit->header = (hydro_tcp_header_t){.segment.seq = info->seq, .is_exported = caller == proto_exported};
    open_visit(visit, tvb, pinfo);
    return visit;
}

bool hydro_tcp_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    visit_t *visit = pinfo->ptype == PT_TCP ? visit_of(tvb, pinfo, data) : NULL;

    if (!visit)
        return false;
    hydro_connection_claim(visit->connection, pinfo, choice);
    take(visit, pinfo);
    show(visit, pinfo, tree);
    return true;
}

bool hydro_tcp_detect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data, bool *is_ours)
{
    visit_t *visit = visit_of(tvb, pinfo, data);

    if (!visit)
        return false;
    if (!PINFO_FD_VISITED(pinfo))
        hydro_connection_set_owner(visit->connection, HYDRO_UNDECIDED);
    take(visit, pinfo);
    show(visit, pinfo, tree);
    *is_ours = hydro_connection_choice(visit->connection, pinfo);
    return true;
}

void hydro_tcp_watch(packet_info *pinfo)
{
    const visit_t *visit = p_get_proto_data(pinfo->pool, pinfo, proto_hydro, CURRENT_SEGMENT);
    hydro_flow_t flow;

    if (visit && !PINFO_FD_VISITED(pinfo) && pinfo->ptype == PT_TCP && hydro_flow_of(pinfo, false, &flow))
        hydro_connection_watch(visit->connection, flow.link);
}

void hydro_tcp_register(const hydro_protocol_ids_t *hydro)
{
    static ei_register_info experts[] = {
        {&ei_hole, {"hydro.capture.hole", PI_SEQUENCE, PI_WARN, "The capture lacks bytes", EXPFILL}},
        {&ei_copy, {"hydro.capture.copy", PI_SEQUENCE, PI_CHAT, "These bytes were read in an earlier packet", EXPFILL}},
        {&ei_early, {"hydro.capture.early", PI_SEQUENCE, PI_CHAT, "Bytes before these are still to come", EXPFILL}},
    };

    proto_hydro = hydro->proto;
    proto_tcp = proto_get_id_by_filter_name("tcp");
    /* In name only, so that it leaves no trace in a packet; and TCP's, so that TCP stays when ours is disabled. */
    proto_segments = proto_register_protocol_in_name_only("TCP, followed for monitoring stations (为监测站跟踪的 TCP)",
                                                          "TCP for HYDRO", "hydro.tcp", proto_tcp, FT_BYTES);
    hydro_register_experts(hydro, experts);
    hydro_connections_register();
}

void hydro_tcp_handoff(void)
{
    proto_exported = proto_get_id_by_filter_name("exported_pdu");
    proto_data = proto_get_id_by_filter_name("data");
    heuristic = find_heur_dissector_by_unique_short_name(HYDRO_TCP_HEURISTIC);
    hydro_handle = find_dissector("hydro");
    tcp_handle = dissector_get_uint_handle(find_dissector_table("ip.proto"), IP_PROTO_TCP);
    if (tcp_handle)
        dissector_add_uint("ip.proto", IP_PROTO_TCP, create_dissector_handle(dissect_segment, proto_segments));
}
