/* One direction of one link, and the bytes of it that a later packet may make a frame of.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"
#include "common/frame/probe.h"

/* In the lane of bytes that came out of turn. */
#define HYDRO_OUT_OF_TURN 1U

typedef struct {
    uint32_t link; /* the connection, the conversation or the serial bus */
    uint32_t side; /* the two of a link differ in the lowest bit */
    uint32_t lane; /* bytes are joined only within one. Its bits above HYDRO_OUT_OF_TURN tell senders apart */
} hydro_flow_t;

/* Bytes that may start a frame. A hold is kept to the end of the capture, for packets that are dissected again. */
typedef struct {
    wmem_array_t *buffer; /* shared with the hold that this one is the rest of */
    int start;
    int length;
    wmem_array_t *packets; /* that gave its bytes */
    uint32_t first_in;
    uint32_t last_in;
    uint32_t released_in; /* the packet that showed them, or 0 */
    int left_out;         /* of a spare: its first bytes, which were no part of the frame that was then made */
    bool starts_packet;   /* its first byte was the first of a packet's */
    bool is_frame;        /* it surely starts one */
} hydro_hold_t;

/* For the first pass only. */
typedef struct {
    hydro_hold_t *held;  /* bytes that are not shown yet */
    hydro_hold_t *spare; /* bytes that are, as the end of a datagram or of a damaged frame; with `held` behind them */
    bool adrift;         /* bytes were lost, and no frame has verified since */
} hydro_flow_state_t;

void hydro_flows_register(void);

/* Without `create`, fails for a packet whose conversation does not exist yet. */
bool hydro_flow_of(packet_info *pinfo, bool create, hydro_flow_t *flow);

/* The side of a link with ports that the packet comes from. */
uint32_t hydro_side_of(const packet_info *pinfo);

hydro_flow_state_t hydro_flow_get(hydro_flow_t flow);
void hydro_flow_set(hydro_flow_t flow, hydro_flow_state_t state);

/* A hold of `bytes` from `offset` on, or NULL if there are none. The bytes start with those of `earlier`, which may
 * be NULL. It becomes that hold itself if `offset` is 0; else its bytes are shared, not copied. */
hydro_hold_t *hydro_hold_from(hydro_hold_t *earlier, const packet_info *pinfo, const uint8_t *bytes, int length,
                              int offset);

const uint8_t *hydro_hold_bytes(const hydro_hold_t *hold);

/* 0 for NULL. */
int hydro_hold_length(const hydro_hold_t *hold);
