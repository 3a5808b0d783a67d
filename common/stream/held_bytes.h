/* One direction of one link, and the bytes of an unfinished frame that it holds back.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"
#include "common/frame/probe.h"

/* Bytes that may start a frame. A hold is kept to the end of the capture, for packets that are dissected again. */
typedef struct {
    wmem_array_t *buffer; /* shared with the hold that this one is the rest of */
    int start;
    int length;
    uint32_t first_in; /* the packets that gave its bytes */
    uint32_t last_in;
    uint32_t released_in; /* the packet that showed them, or 0 */
    bool by_carrier;      /* TCP has the bytes too, and will put them before its next segment */
} hydro_hold_t;

typedef struct {
    uint32_t link; /* the conversation, or 0 for a serial line */
    uint32_t side; /* the two of a link differ in the lowest bit */
} hydro_flow_t;

void hydro_flow_register(void);

/* Without `create`, fails for a packet whose conversation does not exist yet. */
bool hydro_flow_of(packet_info *pinfo, bool create, hydro_flow_t *flow);

/* What the flow holds now, or NULL. For the first pass only. */
hydro_hold_t *hydro_flow_get(hydro_flow_t flow);
void hydro_flow_set(hydro_flow_t flow, hydro_hold_t *hold);

/* Adds bytes to a hold, or to a new one if `hold` is NULL. */
hydro_hold_t *hydro_hold_append(hydro_hold_t *hold, const packet_info *pinfo, const uint8_t *bytes, int length);
/* A new hold for the bytes of a flow's present one from `offset` on. They are not copied. */
hydro_hold_t *hydro_hold_rest(const hydro_hold_t *hold, const packet_info *pinfo, int offset);

const uint8_t *hydro_hold_bytes(const hydro_hold_t *hold);

/* 0 for NULL. */
int hydro_hold_length(const hydro_hold_t *hold);
