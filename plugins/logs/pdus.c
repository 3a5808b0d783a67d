/* A packet of a log as a record of Wireshark's: an exported PDU, with its line as its comment.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/pdus.h"

#include "common/frame/frame.h"

#include <wsutil/exported_pdu_tlvs.h>

static void put_tag(Buffer *record, unsigned tag, const void *value, size_t length)
{
    size_t padded = (length + 3) / 4 * 4;
    uint8_t bytes[4 + sizeof(log_peer_t)] = {0, (uint8_t)tag, 0, (uint8_t)padded};

    memcpy(bytes + 4, value, length);
    ws_buffer_append(record, bytes, 4 + padded);
}

static void put_number(Buffer *record, unsigned tag, uint32_t number)
{
    number = g_htonl(number);
    put_tag(record, tag, &number, sizeof number);
}

/* What makes each peer a conversation of its own. Logs do not give their own address. */
static void put_ends(Buffer *record, const log_origin_t *origin)
{
    static const log_peer_t here;
    const log_peer_t *source = origin->direction == P2P_DIR_SENT ? &here : &origin->peer;
    const log_peer_t *destination = origin->direction == P2P_DIR_SENT ? &origin->peer : &here;
    bool is_v4 = origin->peer.size == 4;

    put_tag(record, is_v4 ? EXP_PDU_TAG_IPV4_SRC : EXP_PDU_TAG_IPV6_SRC, source->address, origin->peer.size);
    put_tag(record, is_v4 ? EXP_PDU_TAG_IPV4_DST : EXP_PDU_TAG_IPV6_DST, destination->address, origin->peer.size);
    put_number(record, EXP_PDU_TAG_PORT_TYPE, EXP_PDU_PT_TCP);
    put_number(record, EXP_PDU_TAG_SRC_PORT, source->port);
    put_number(record, EXP_PDU_TAG_DST_PORT, destination->port);
}

/* With a peer's port, all that is not sent is from that peer. */
static int way_of(const log_origin_t *origin)
{
    return origin->peer.size > 0 && origin->peer.port > 0 ? origin->direction == P2P_DIR_SENT : origin->direction;
}

static unsigned hash_stream(const void *pointer)
{
    const log_origin_t *origin = pointer;
    unsigned hash = origin->peer.port;

    for (unsigned i = 0; i < origin->peer.size; i++)
        hash = hash * 257 + origin->peer.address[i];
    return hash;
}

static gboolean equal_streams(const void *first, const void *second)
{
    const log_origin_t *a = first;
    const log_origin_t *b = second;

    return way_of(a) == way_of(b) && a->peer.port == b->peer.port && a->peer.size == b->peer.size &&
           memcmp(a->peer.address, b->peer.address, a->peer.size) == 0;
}

void log_mark_ends(log_packets_t *packets)
{
    GHashTable *ended = g_hash_table_new(hash_stream, equal_streams);

    for (unsigned i = packets->list->len; i-- > 0;) {
        log_packet_t *packet = &g_array_index(packets->list, log_packet_t, i);

        packet->ends_stream = !packet->is_notice && g_hash_table_add(ended, &packet->origin);
    }
    g_hash_table_destroy(ended);
}

void log_fill_record(const log_packet_t *packet, const char *file, wtap_rec *record, Buffer *buffer)
{
    const log_origin_t *origin = &packet->origin;
    const char *dissector = packet->is_notice ? LOG_NOTICES : "hydro";

    ws_buffer_clean(buffer);
    put_tag(buffer, EXP_PDU_TAG_DISSECTOR_NAME, dissector, strlen(dissector));
    if (origin->direction != P2P_DIR_UNKNOWN)
        put_number(buffer, EXP_PDU_TAG_P2P_DIRECTION, (uint32_t)origin->direction);
    if (origin->peer.size == 4 && origin->peer.port == 0) /* which may be a serial server, so it stays a line */
        put_tag(buffer, EXP_PDU_TAG_IPV4_DST, origin->peer.address, origin->peer.size);
    else if (origin->peer.size > 0)
        put_ends(buffer, origin);
    else if (origin->peer.port > 0) /* each COM port is a line of its own */
        put_number(buffer, EXP_PDU_TAG_SRC_PORT, origin->peer.port);
    put_tag(buffer, EXP_PDU_TAG_END_OF_OPT, "", 0);
    ws_buffer_append(buffer, (uint8_t *)packet->bytes, packet->length);

    hydro_setup_packet(record, WTAP_ENCAP_WIRESHARK_UPPER_PDU);
    record->block = wtap_block_create(WTAP_BLOCK_PACKET);
    record->presence_flags = WTAP_HAS_TS;
    record->tsprec = WTAP_TSPREC_USEC;
    record->ts = (nstime_t){(time_t)(origin->time / G_USEC_PER_SEC), (int)(origin->time % G_USEC_PER_SEC) * 1000};
    record->rec_header.packet_header.caplen = record->rec_header.packet_header.len = (uint32_t)ws_buffer_length(buffer);
    if (origin->line > 0)
        wtap_block_add_string_option_format(record->block, OPT_COMMENT, HYDRO_LINE "%u%s%s", origin->line,
                                            file ? " of " : "", file ? file : "");
}
