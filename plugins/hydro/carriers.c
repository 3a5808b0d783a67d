/* Ties the stream layer to the carriers.
 *
 * The dissector "hydro" detects the protocol. One named after a protocol reads that protocol alone. USER link types
 * and exported PDUs reach them by these names.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hydro/carriers.h"

#include "common/stream/deframer.h"
#include "plugins/dtu/codings.h"
#include "plugins/dtu/dtu.h"
#include "plugins/hydro/messages.h"
#include "plugins/hydro/protocols.h"

#include <epan/conversation.h>

#define RTAC_EVENT 8
#define RTAC_TRANSMIT 1

static const char *const decode_as_tables[] = {"tcp.port", "udp.port", "rtacser.data"};

static dissector_handle_t hydro_handle;
static hydro_choice_t alone[HYDRO_MAX_PROBES];

static int dissect_stream(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    /* Wireshark's dissector of these records keeps their direction to itself. */
    if (pinfo->rec->rec_header.packet_header.pkt_encap == WTAP_ENCAP_RTAC_SERIAL)
        pinfo->p2p_dir = tvb_get_uint8(tvb_get_ds_tvb(tvb), RTAC_EVENT) == RTAC_TRANSMIT ? P2P_DIR_SENT : P2P_DIR_RECV;
    return hydro_stream_dissect(choice, tvb, pinfo, tree);
}

static int dissect_hydro(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    if (pinfo->ptype != PT_TCP && pinfo->ptype != PT_UDP)
        return dissect_stream(&hydro_on_lines, tvb, pinfo, tree);

    const char *coding = dtu_coding_of(&hydro_on_networks, tvb, pinfo, true);

    if (coding &&
        hydro_bare_dissect(&hydro_on_networks, &dtu_protocol, tvb, pinfo, tree, (hydro_route_t){.path = coding}))
        return (int)tvb_captured_length(tvb);
    return dissect_stream(&hydro_on_networks, tvb, pinfo, tree);
}

/* Wireshark 4.0 gives a dissector no data of its own, but it does say in whose name it calls. */
static int dissect_one_protocol(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    for (size_t i = 0; hydro_protocols[i]; i++)
        if (strcmp(pinfo->current_proto, hydro_protocols[i]->column) == 0)
            return dissect_stream(&alone[i], tvb, pinfo, tree);
    return 0;
}

/* From the packet that claims it on, a conversation goes to dissect_hydro. UDP brings that one packet here again. */
static hydro_bool_t dissect_hydro_heur(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    if (PINFO_FD_VISITED(pinfo)) {
        conversation_t *conversation = find_conversation_pinfo(pinfo, 0);

        if (!conversation || conversation_get_dissector(conversation, pinfo->num) != hydro_handle)
            return false;
    } else if ((hydro_stream_detect(&hydro_on_networks, tvb, pinfo) ||
                dtu_coding_of(&hydro_on_networks, tvb, pinfo, false)) &&
               !hydro_is_message(tvb, pinfo)) {
        conversation_set_dissector_from_frame_number(find_or_create_conversation(pinfo), pinfo->num, hydro_handle);
    } else {
        return false;
    }
    dissect_hydro(tvb, pinfo, tree, data);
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
    heur_dissector_add("tcp", dissect_hydro_heur, "Monitoring stations over TCP", "hydro_tcp", hydro->proto,
                       HEURISTIC_ENABLE);
    heur_dissector_add("udp", dissect_hydro_heur, "Monitoring stations over UDP", "hydro_udp", hydro->proto,
                       HEURISTIC_ENABLE);
}
