/* Tells the datagrams of a tunnel, whose frames are for the dissectors within it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

typedef enum {
    HYDRO_NO_TUNNEL,
    HYDRO_LEFT_TUNNEL,   /* to Wireshark */
    HYDRO_OPENED_TUNNEL, /* Wireshark knows no dissector for its port, so we have called one */
} hydro_tunnel_t;

hydro_tunnel_t hydro_open_tunnel(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);
