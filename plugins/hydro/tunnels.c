/* Tells the datagrams of a tunnel: VXLAN, GTP-U, Geneve, L2TP, TZSP, or any other.
 *
 * Whatever its own header, an IP packet fills the rest of the datagram, and Wireshark has a dissector for its port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hydro/tunnels.h"

#include "common/codecs/number.h"

#include <epan/ipproto.h>

#define LONGEST_HEADERS 320 /* Geneve with all its options, and Ethernet with tags */
#define IPV4_HEADER 20
#define IPV6_HEADER 40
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

bool hydro_is_tunnel(tvbuff_t *tvb, const packet_info *pinfo)
{
    dissector_table_t ports = find_dissector_table("udp.port");
    int searched = MIN((int)tvb_captured_length(tvb), LONGEST_HEADERS + IPV4_HEADER);

    if (searched < IPV4_HEADER ||
        (!dissector_get_uint_handle(ports, pinfo->srcport) && !dissector_get_uint_handle(ports, pinfo->destport)))
        return false;

    const uint8_t *bytes = tvb_get_ptr(tvb, 0, searched);

    for (int offset = 0; offset + IPV4_HEADER <= searched; offset++)
        if (starts_ip_packet(bytes + offset, (int)tvb_reported_length(tvb) - offset))
            return true;
    return false;
}
