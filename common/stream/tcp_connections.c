/* Follows TCP connections.
 *
 * Wireshark's own TCP keeps retransmissions from us, and joins segments either across a late one or not after a lost
 * one. It also takes a connection with the ports and the first sequence number of the last for the same.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/tcp_connections.h"

#include "common/frame/limits.h"
#include "common/frame/sources.h"
#include "common/links/losses.h"
#include "common/links/pass_state.h"
#include "common/stream/flows.h"

#define FIRST_LINK 0x80000000U /* beyond the numbers of Wireshark's conversations */
#define FARTHEST (16 << 20)    /* that a segment lies from the rest of its connection */
#define COPY_SECONDS 1         /* within which a SYN that comes again after data is a copy */
#define RETRY_SECONDS 240      /* after which TCP has long given up sending a segment again */

typedef struct {
    address addresses[2]; /* by side */
    uint32_t ports[2];
} ends_t;

struct hydro_connection {
    hydro_order_t orders[2];
    uint32_t link;
    uint32_t first_in;
    uint32_t claimed_in;
    const hydro_choice_t *choice;
    hydro_owner_t owner;
    bool is_watched;
    bool has_acknowledged[2];
    double opened; /* in seconds */
    double last_new[2];
    time_t last_seen;
    unsigned counted_missing[2];
    unsigned counted_waiting;
    struct hydro_connection *earlier; /* between the same ends */
    struct hydro_connection *skip;    /* one further back, so that a long chain is not walked */
    bool has_left_earlier;
};

static wmem_map_t *connections;
static uint32_t links;

static unsigned hash_ends(const void *pointer)
{
    const ends_t *ends = pointer;

    return add_address_to_hash(ends->ports[0] * 65599 + ends->ports[1], &ends->addresses[1]);
}

static gboolean equal_ends(const void *first, const void *second)
{
    const ends_t *a = first;
    const ends_t *b = second;

    return a->ports[0] == b->ports[0] && a->ports[1] == b->ports[1] &&
           addresses_equal(&a->addresses[0], &b->addresses[0]) && addresses_equal(&a->addresses[1], &b->addresses[1]);
}

static double now_of(const packet_info *pinfo)
{
    return nstime_to_sec(&pinfo->abs_ts);
}

static uint32_t first_byte_of(const hydro_tcp_header_t *header)
{
    return header->segment.seq + header->syn;
}

/* A module that is powered for each report may use the same port and the same first number each time. */
static bool starts_anew(const hydro_connection_t *connection, const packet_info *pinfo,
                        const hydro_tcp_header_t *header)
{
    uint32_t side = hydro_side_of(pinfo);
    const hydro_order_t *order = &connection->orders[side];
    int32_t ahead = hydro_seq_ahead(first_byte_of(header), order->next);

    if (!order->started)
        return false;
    if (header->syn)
        return first_byte_of(header) != order->first ||
               ((order->next != order->first || order->closed) && now_of(pinfo) - connection->opened > COPY_SECONDS);
    if (header->segment.length <= 1)
        return false;
    if (hydro_order_is_foreign(order, &header->segment))
        return true;
    return ahead > FARTHEST || ahead < -FARTHEST ||
           (ahead + header->segment.length <= 0 &&
            (header->is_exported || now_of(pinfo) - connection->last_new[side] > RETRY_SECONDS));
}

static hydro_connection_t *open_connection(const ends_t *ends, const packet_info *pinfo, hydro_connection_t *earlier)
{
    hydro_connection_t *connection = wmem_new(wmem_file_scope(), hydro_connection_t);
    ends_t *key = (ends_t *)ends; /* a map keeps the key that it has */
    double now = now_of(pinfo);

    *connection = (hydro_connection_t){.link = FIRST_LINK + links++,
                                       .first_in = pinfo->num,
                                       .opened = now,
                                       .last_new = {now, now},
                                       .last_seen = pinfo->abs_ts.secs,
                                       .earlier = earlier};
    if (earlier) {
        connection->choice = earlier->choice;
        connection->skip = connection->link % 64 == 0 || !earlier->skip ? earlier : earlier->skip;
    } else {
        key = wmem_memdup(wmem_file_scope(), ends, sizeof *ends);
        for (int side = 0; side < 2; side++)
            copy_address_wmem(wmem_file_scope(), &key->addresses[side], &ends->addresses[side]);
    }
    wmem_map_insert(connections, key, connection);
    return connection;
}

hydro_connection_t *hydro_connection_of(packet_info *pinfo, const hydro_tcp_header_t *header)
{
    uint32_t side = hydro_side_of(pinfo);
    ends_t ends;

    ends.addresses[side] = pinfo->src;
    ends.ports[side] = pinfo->srcport;
    ends.addresses[!side] = pinfo->dst;
    ends.ports[!side] = pinfo->destport;

    hydro_connection_t *connection = wmem_map_lookup(connections, &ends);

    if (!PINFO_FD_VISITED(pinfo))
        return connection && !starts_anew(connection, pinfo, header) ? connection
                                                                     : open_connection(&ends, pinfo, connection);
    while (connection && connection->first_in > pinfo->num)
        connection =
            connection->skip && connection->skip->first_in > pinfo->num ? connection->skip : connection->earlier;
    return connection;
}

const hydro_choice_t *hydro_connection_choice(const hydro_connection_t *connection, const packet_info *pinfo)
{
    return connection && connection->claimed_in <= pinfo->num ? connection->choice : NULL;
}

void hydro_connection_claim(hydro_connection_t *connection, const packet_info *pinfo, const hydro_choice_t *choice)
{
    if (connection && !connection->choice && !PINFO_FD_VISITED(pinfo)) {
        connection->choice = choice;
        connection->claimed_in = pinfo->num;
    }
}

/* Bytes that nobody knew, and then some that another heuristic takes, may well be the pieces of a frame. */
void hydro_connection_set_owner(hydro_connection_t *connection, hydro_owner_t owner)
{
    if (connection->owner == HYDRO_NOBODY || connection->is_watched)
        return;
    /* What was held of it must not be joined to what we see next. */
    if (owner == HYDRO_ANOTHER && (connection->orders[0].started || connection->orders[1].started)) {
        connection->orders[0].started = connection->orders[1].started = false;
        connection->link = FIRST_LINK + links++;
    }
    connection->owner = owner;
}

bool hydro_connection_is_ceded(const hydro_connection_t *connection)
{
    return connection->owner == HYDRO_ANOTHER;
}

static void label(wmem_array_t *chunks, unsigned *labelled, uint32_t link, uint32_t side)
{
    for (; *labelled < wmem_array_get_count(chunks); ++*labelled) {
        hydro_chunk_t *chunk = wmem_array_index(chunks, *labelled);

        chunk->link = link;
        chunk->side = side;
    }
}

/* What is missing counts as lost until it comes. */
static void count_losses(hydro_connection_t *connection, const packet_info *pinfo, const hydro_delivery_t *delivery)
{
    unsigned waiting = 0;

    for (uint32_t side = 0; side < 2; side++) {
        hydro_order_t *order = &connection->orders[side];
        unsigned missing = hydro_order_missing(order);
        int64_t change = (int64_t)missing - connection->counted_missing[side] - hydro_order_recovered(order);

        for (const hydro_chunk_t *chunk = delivery->chunks; chunk && chunk < delivery->chunks + delivery->count;
             chunk++)
            change += chunk->link == connection->link && chunk->side == side ? chunk->hole : 0;
        hydro_count_loss(pinfo, HYDRO_LOST_BYTES, change);
        hydro_change_lack(pinfo, connection->link, side, change, connection->last_seen);
        connection->counted_missing[side] = missing;
        waiting += hydro_order_waiting(order);
    }
    hydro_count_loss(pinfo, HYDRO_STUCK_BYTES, (int64_t)waiting - connection->counted_waiting);
    connection->counted_waiting = waiting;
    connection->last_seen = pinfo->abs_ts.secs;
}

static void end_connection(hydro_connection_t *connection, wmem_array_t *chunks, unsigned *labelled)
{
    for (uint32_t side = 0; side < 2; side++) {
        hydro_order_give_up(&connection->orders[side], true, chunks);
        label(chunks, labelled, connection->link, side);
    }
}

hydro_delivery_t hydro_connection_take(hydro_connection_t *connection, packet_info *pinfo,
                                       const hydro_tcp_header_t *header, const hydro_choice_t *choice)
{
    uint32_t side = hydro_side_of(pinfo);
    hydro_order_t *order = &connection->orders[side];
    hydro_order_t *other = &connection->orders[!side];
    hydro_segment_t segment = header->segment;
    wmem_array_t *chunks = wmem_array_sized_new(pinfo->pool, sizeof(hydro_chunk_t), 1);
    hydro_delivery_t delivery = {.arrival = HYDRO_IN_TURN};
    unsigned labelled = 0;

    if (connection->earlier && !connection->has_left_earlier && connection->choice)
        end_connection(connection->earlier, chunks, &labelled);
    connection->has_left_earlier = true;
    if (header->has_ack && !other->started)
        hydro_order_start(other, header->ack, header->syn);
    else if (header->has_ack && hydro_seq_ahead(header->ack, other->next) < FARTHEST)
        hydro_order_acknowledge(other, header->ack, chunks);
    label(chunks, &labelled, connection->link, !side);

    segment.seq = first_byte_of(header);
    if (!order->started && (header->syn || segment.length > 0))
        hydro_order_start(order, segment.seq, header->syn);
    if (order->started && !header->reset && (segment.length > 0 || segment.fin)) {
        uint32_t next = order->next;
        bool was_waiting = hydro_order_waiting(order) > 0 || hydro_order_missing(order) > 0;

        delivery.arrival = hydro_order_take(order, &segment, choice, chunks);
        delivery.overflows = hydro_order_waiting(order) > hydro_early_limit.most;
        if (delivery.overflows ||
            (was_waiting && order->next == next && now_of(pinfo) - connection->last_new[side] > RETRY_SECONDS))
            hydro_order_give_up(order, false, chunks);
        if (order->next != next || (!was_waiting && delivery.arrival == HYDRO_EARLY))
            connection->last_new[side] = now_of(pinfo);
        if (segment.length <= 1 && delivery.arrival != HYDRO_IN_TURN) /* a keep-alive, or a FIN */
            delivery.arrival = segment.length == 1 && delivery.arrival == HYDRO_EARLY ? HYDRO_EARLY : HYDRO_IN_TURN;
    }
    label(chunks, &labelled, connection->link, side);
    if (header->reset)
        end_connection(connection, chunks, &labelled);
    delivery.chunks = wmem_array_get_raw(chunks);
    delivery.count = wmem_array_get_count(chunks);
    return delivery;
}

/* What nearly every segment brings, and so need not be kept. */
static hydro_delivery_t usual_delivery(const hydro_connection_t *connection, packet_info *pinfo,
                                       const hydro_tcp_header_t *header, hydro_chunk_t *chunk)
{
    const hydro_segment_t *segment = &header->segment;

    *chunk = (hydro_chunk_t){.captured = segment->captured,
                             .length = segment->length,
                             .closes = segment->fin,
                             .side = hydro_side_of(pinfo),
                             .link = connection->link};
    return (hydro_delivery_t){.arrival = HYDRO_IN_TURN, .chunks = chunk, .count = segment->length > 0 || segment->fin};
}

static bool is_usual(const hydro_delivery_t *delivery, const hydro_delivery_t *usual)
{
    const hydro_chunk_t *a = delivery->chunks;
    const hydro_chunk_t *b = usual->chunks;

    return delivery->arrival == HYDRO_IN_TURN && !delivery->overflows && delivery->count == usual->count &&
           (usual->count == 0 || (!a->bytes && !a->hole && !a->breaks && a->length == b->length &&
                                  a->closes == b->closes && a->side == b->side && a->link == b->link));
}

void hydro_connection_settle(hydro_connection_t *connection, packet_info *pinfo, const hydro_tcp_header_t *header,
                             uint32_t index, hydro_delivery_t *delivery)
{
    hydro_delivery_t usual = usual_delivery(connection, pinfo, header, wmem_new(pinfo->pool, hydro_chunk_t));

    if (PINFO_FD_VISITED(pinfo)) {
        const hydro_delivery_t *known = hydro_recall(pinfo, index, HYDRO_STATE_SEGMENT);

        *delivery = known ? *known : usual;
        return;
    }
    connection->has_acknowledged[hydro_side_of(pinfo)] |= header->has_ack;
    if (connection->has_acknowledged[0] && connection->has_acknowledged[1])
        hydro_hear_both_ends();
    if (!is_usual(delivery, &usual)) {
        delivery->chunks =
            delivery->count ? wmem_memdup(wmem_file_scope(), delivery->chunks, delivery->count * sizeof(hydro_chunk_t))
                            : NULL;
        hydro_remember(pinfo, index, HYDRO_STATE_SEGMENT, wmem_memdup(wmem_file_scope(), delivery, sizeof *delivery));
        if (connection->earlier && connection->earlier->choice)
            count_losses(connection->earlier, pinfo, delivery);
    }
    count_losses(connection, pinfo, delivery);
}

void hydro_connection_watch(hydro_connection_t *connection, uint32_t link)
{
    if (connection->is_watched || connection->choice)
        return;
    connection->is_watched = true;
    connection->owner = HYDRO_ANOTHER;
    connection->link = link;
    connection->orders[0].started = connection->orders[1].started = false;
}

void hydro_connection_count(hydro_connection_t *connection, packet_info *pinfo, const hydro_tcp_header_t *header)
{
    static const hydro_choice_t none;

    if (connection->is_watched && !PINFO_FD_VISITED(pinfo)) {
        hydro_delivery_t delivery = hydro_connection_take(connection, pinfo, header, &none);

        count_losses(connection, pinfo, &delivery);
    }
}

static void reset(void)
{
    links = 0;
}

void hydro_connections_register(void)
{
    connections = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), hash_ends, equal_ends);
    register_init_routine(reset);
}
