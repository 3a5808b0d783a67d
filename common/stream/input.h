/* The next bytes of a flow, as a carrier gives them to the stream layer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/flows.h"
#include "common/stream/protocol_choice.h"

typedef enum {
    HYDRO_OPEN_END,     /* more may follow */
    HYDRO_DATAGRAM_END, /* this may well be all */
    HYDRO_CLOSED_END,   /* the sender has closed the connection */
    HYDRO_LOST_END,     /* the capture lacks what follows */
} hydro_end_t;

typedef struct {
    const hydro_choice_t *choice;
    tvbuff_t *tvb; /* may be empty */
    packet_info *pinfo;
    proto_tree *tree;
    hydro_flow_t flow;
    hydro_end_t end;
    bool is_last;      /* it is closed by the end of its file, not by its sender */
    bool reversed;     /* the bytes are of the packet's destination, and were kept until it came */
    bool is_message;   /* of MQTT or CoAP */
    const char *doubt; /* that the carrier casts on the readings, or NULL */
} hydro_input_t;
