/* Follows TCP connections, and says which bytes of ours each segment brings.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/tcp_order.h"

typedef struct hydro_connection hydro_connection_t;

typedef struct {
    hydro_segment_t segment; /* its `seq` is that of the header */
    uint32_t ack;
    bool has_ack;
    bool syn;
    bool reset;
    bool is_exported; /* from a file that has no retransmissions */
} hydro_tcp_header_t;

/* What a segment brings. */
typedef struct {
    hydro_arrival_t arrival;
    bool overflows;
    const hydro_chunk_t *chunks;
    unsigned count;
} hydro_delivery_t;

void hydro_connections_register(void);

/* The connection of a packet. In the first pass it is made if need be, and anew if the ports are used again. Else it
 * may be NULL. */
hydro_connection_t *hydro_connection_of(packet_info *pinfo, const hydro_tcp_header_t *header);

/* The protocols that it is read as at that packet, or NULL if it is not ours. */
const hydro_choice_t *hydro_connection_choice(const hydro_connection_t *connection, const packet_info *pinfo);
void hydro_connection_claim(hydro_connection_t *connection, const packet_info *pinfo, const hydro_choice_t *choice);

/* Whose the bytes of a connection that is not ours have turned out to be. */
typedef enum {
    HYDRO_UNDECIDED,
    HYDRO_NOBODY,
    HYDRO_ANOTHER, /* dissector's. It is then ceded, and not followed */
} hydro_owner_t;

void hydro_connection_set_owner(hydro_connection_t *connection, hydro_owner_t owner);
bool hydro_connection_is_ceded(const hydro_connection_t *connection);

/* For the first pass. It must follow for each segment of a connection that is ours or may be. */
hydro_delivery_t hydro_connection_take(hydro_connection_t *connection, packet_info *pinfo,
                                       const hydro_tcp_header_t *header, const hydro_choice_t *choice);

/* For a connection that is ours: keeps the first pass's delivery for the later ones, or gives it back. */
void hydro_connection_settle(hydro_connection_t *connection, packet_info *pinfo, const hydro_tcp_header_t *header,
                             uint32_t index, hydro_delivery_t *delivery);

/* It is another's, whose bytes reach us as those of `link`. From now on, the second function counts its holes. */
void hydro_connection_watch(hydro_connection_t *connection, uint32_t link);
void hydro_connection_count(hydro_connection_t *connection, packet_info *pinfo, const hydro_tcp_header_t *header);
