/* Ties the stream layer to the carriers.
 *
 * The dissector "hydro" detects the protocol. One named after a protocol reads that protocol alone. USER link types
 * and exported PDUs reach them by these names.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hydro/carriers.h"

#include "common/links/learned_facts.h"
#include "common/stream/deframer.h"
#include "plugins/hydro/network.h"
#include "plugins/hydro/protocols.h"
#include "plugins/hydro/tcp.h"
#include "plugins/hydro/tunnels.h"
#include "plugins/hydro/usb.h"
#include "plugins/logs/logs.h"

#define RTAC_EVENT 8
#define RTAC_TRANSMIT 1

static const char *const decode_as_tables[] = {"tcp.port", "udp.port", "tls.port", "rtacser.data"};

static dissector_handle_t hydro_handle;
static hydro_choice_t alone[HYDRO_MAX_PROBES];

static int dissect_stream(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    hydro_input_t input;

    if (pinfo->ptype == PT_USB)
        return hydro_usb_dissect(choice, tvb, pinfo, tree);
    if (hydro_tcp_dissect(choice, tvb, pinfo, tree, data))
        return (int)tvb_captured_length(tvb);
    /* Wireshark's dissector of these records keeps their direction to itself. */
    if (pinfo->rec->rec_header.packet_header.pkt_encap == WTAP_ENCAP_RTAC_SERIAL)
        pinfo->p2p_dir = tvb_get_uint8(tvb_get_ds_tvb(tvb), RTAC_EVENT) == RTAC_TRANSMIT ? P2P_DIR_SENT : P2P_DIR_RECV;
    if (!hydro_input_of(choice, tvb, pinfo, tree, true, &input))
        return 0;
    input.is_last = hydro_log_ends_stream();
    if (input.is_last)
        input.end = HYDRO_CLOSED_END;
    hydro_network_dissect(&input);
    return (int)tvb_captured_length(tvb);
}

static int dissect_hydro(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    bool is_networked = pinfo->ptype == PT_TCP || pinfo->ptype == PT_UDP;

    return dissect_stream(is_networked ? &hydro_on_networks : &hydro_on_lines, tvb, pinfo, tree, data);
}

/* Wireshark 4.0 gives a dissector no data of its own, but it does say in whose name it calls. */
static int dissect_one_protocol(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    for (size_t i = 0; hydro_protocols[i]; i++)
        if (strcmp(pinfo->current_proto, hydro_protocols[i]->column) == 0)
            return dissect_stream(&alone[i], tvb, pinfo, tree, data);
    return 0;
}

/* For bytes that come in order: from the packet that claims it on, a conversation is ours. */
static bool claims(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const void *carrier)
{
    hydro_input_t input;

    if (!hydro_input_of(&hydro_on_networks, tvb, pinfo, tree, true, &input))
        return false;

    hydro_subject_t subject = {carrier, "", input.flow.link};

    if (!hydro_known(&(hydro_site_t){.packet = pinfo->num + 1}, subject).value) {
        if (PINFO_FD_VISITED(pinfo) || !hydro_network_detect(&input))
            return false;
        hydro_learn(pinfo, &(hydro_site_t){.packet = pinfo->num}, subject, "", 1);
    }
    hydro_network_dissect(&input);
    return true;
}

static hydro_bool_t dissect_tcp_heur(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    bool is_ours;

    return hydro_tcp_detect(tvb, pinfo, tree, data, &is_ours) ? is_ours : claims(tvb, pinfo, tree, &hydro_handle);
}

/* UDP brings the packet that claimed a conversation here again, and the later ones to dissect_hydro. */
static hydro_bool_t dissect_udp_heur(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    hydro_tunnel_t tunnel = hydro_open_tunnel(tvb, pinfo, tree);

    if (tunnel != HYDRO_NO_TUNNEL)
        return tunnel == HYDRO_OPENED_TUNNEL;
    if (!claims(tvb, pinfo, tree, &hydro_handle))
        return false;
    if (!PINFO_FD_VISITED(pinfo))
        conversation_set_dissector_from_frame_number(find_or_create_conversation(pinfo), pinfo->num, hydro_handle);
    return true;
}

/* The conversation stays that of TLS. */
static hydro_bool_t dissect_tls_heur(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    if (!claims(tvb, pinfo, proto_tree_get_root(tree), decode_as_tables))
        return false;
    hydro_tcp_watch(pinfo);
    return true;
}

void hydro_carriers_register(const hydro_protocol_ids_t *hydro)
{
    hydro_handle = register_dissector("hydro", dissect_hydro, hydro->proto);
    for (size_t i = 0; hydro_protocols[i]; i++) {
        alone[i].carried = &hydro_in_modems;
        hydro_choice_add(&alone[i], hydro_protocols[i]);
        register_dissector(hydro_protocols[i]->filter, dissect_one_protocol, hydro_protocols[i]->ids.proto);
    }
    register_init_routine(hydro_choose_enabled);
}

void hydro_carriers_handoff(const hydro_protocol_ids_t *hydro)
{
    for (size_t table = 0; table < G_N_ELEMENTS(decode_as_tables); table++) {
        dissector_add_for_decode_as(decode_as_tables[table], hydro_handle);
        for (size_t i = 0; hydro_protocols[i]; i++)
            dissector_add_for_decode_as(decode_as_tables[table], find_dissector(hydro_protocols[i]->filter));
    }
    heur_dissector_add("tcp", dissect_tcp_heur, "Monitoring stations over TCP", HYDRO_TCP_HEURISTIC, hydro->proto,
                       HEURISTIC_ENABLE);
    heur_dissector_add("tls", dissect_tls_heur, "Monitoring stations over TLS", "hydro_tls", hydro->proto,
                       HEURISTIC_ENABLE);
    heur_dissector_add("udp", dissect_udp_heur, "Monitoring stations over UDP", "hydro_udp", hydro->proto,
                       HEURISTIC_ENABLE);
}
