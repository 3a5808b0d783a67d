/* Tells the datagrams of a tunnel: VXLAN, GTP-U, Geneve, L2TP, TZSP, or any other.
 *
 * Whatever its own header, an IP packet fills the rest of the datagram.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hydro/tunnels.h"

#include "common/codecs/number.h"
#include "common/frame/items.h"
#include "plugins/hydro/protocols.h"

#include <epan/ipproto.h>

#define LONGEST_HEADERS 320 /* Geneve with all its options, and Ethernet with tags */
#define IPV4_HEADER 20
#define IPV6_HEADER 40
#define VXLAN_PORT 4789
#define VXLAN_START 0x08000000
#define LONGEST_TRAILER 22 /* Ethernet's padding and FCS */

static bool starts_ip_packet(const uint8_t *bytes, int left)
{
    bool is_v4 = bytes[0] >= 0x45 && bytes[0] <= 0x4F;

    if (!is_v4 && bytes[0] >> 4 != 6)
        return false;

    int length = is_v4 ? (int)hydro_binary_value(bytes + 2, 2) : IPV6_HEADER + (int)hydro_binary_value(bytes + 4, 2);
    uint8_t protocol = bytes[is_v4 ? 9 : 6];

    return length > IPV4_HEADER && length <= left && length >= left - LONGEST_TRAILER &&
           (protocol == IP_PROTO_TCP || protocol == IP_PROTO_UDP || protocol == IP_PROTO_ICMP ||
            protocol == IP_PROTO_GRE || protocol == IP_PROTO_FRAGMENT);
}

/* Its offset, or -1. */
static int find_ip_packet(tvbuff_t *tvb)
{
    int searched = MIN((int)tvb_captured_length(tvb), LONGEST_HEADERS + IPV4_HEADER);
    const uint8_t *bytes = hydro_bytes_of(tvb, searched);

    for (int offset = 0; offset + IPV4_HEADER <= searched; offset++)
        if (starts_ip_packet(bytes + offset, (int)tvb_reported_length(tvb) - offset))
            return offset;
    return -1;
}

hydro_tunnel_t hydro_open_tunnel(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    int offset = find_ip_packet(tvb);
    int length = (int)tvb_captured_length(tvb);
    hydro_piece_t piece;

    if (offset < 0 || hydro_starts_with_frame(&hydro_on_networks, tvb))
        return HYDRO_NO_TUNNEL;

    dissector_table_t ports = find_dissector_table("udp.port");

    if (dissector_get_uint_handle(ports, pinfo->srcport) || dissector_get_uint_handle(ports, pinfo->destport))
        return HYDRO_LEFT_TUNNEL;

    /* Linux has VXLAN on a port of its own, 8472. */
    dissector_handle_t vxlan =
        tvb_get_ntohl(tvb, 0) == VXLAN_START ? dissector_get_uint_handle(ports, VXLAN_PORT) : NULL;

    if (!vxlan && !hydro_find_frame(&hydro_on_networks, hydro_bytes_of(tvb, length), length, &piece))
        return HYDRO_LEFT_TUNNEL;
    call_dissector(vxlan ? vxlan : find_dissector("ip"), tvb_new_subset_remaining(tvb, vxlan ? 0 : offset), pinfo,
                   tree);
    return HYDRO_OPENED_TUNNEL;
}
