/* Makes packets of a fuzzer's input.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "test/fuzz/packets.h"

#include "test/fuzz/seals.h"

#define MARKER "\xF5\xA9"
#define HEADER 4
#define MAX_PACKETS 200
#define INTERFACES 0x10000
#define START 1716163200
/* So that what an earlier input left open has timed out. */
#define SECONDS_A_PACKET 601

typedef enum {
    TCP,
    UDP,
    SERIAL,
    TAP,
    MQTT,
    COAP,
    CARRIERS
} carrier_t;

typedef struct {
    GArray *packets;
    uint32_t first;
    carrier_t carrier;
    bool up;
    unsigned link;
    time_t now;
    uint32_t sequence[2][2]; /* by link and direction */
} maker_t;

static void put(GByteArray *bytes, uint32_t value, int count)
{
    while (count-- > 0)
        g_byte_array_append(bytes, &(uint8_t){(uint8_t)(value >> 8 * count)}, 1);
}

static void put_text(GByteArray *bytes, const char *text)
{
    g_byte_array_append(bytes, (const uint8_t *)text, (unsigned)strlen(text));
}

static void put_exported_pdu(const maker_t *maker, GByteArray *bytes)
{
    put(bytes, 12 << 16 | 8, 4);
    g_byte_array_append(bytes, (const uint8_t *)"hydro\0\0", 8);
    if (maker->carrier == SERIAL) {
        put(bytes, 35 << 16 | 4, 4);
        put(bytes, maker->up, 4);
    }
    put(bytes, 0, 4);
}

/* Its topic or path is that of a timed report, or of its acknowledgement. */
static void put_message_header(const maker_t *maker, GByteArray *bytes, unsigned length)
{
    const char *topic = maker->up ? "1A/0031504270/32" : "0031504270/1A/32";
    unsigned rest = 2 + (unsigned)strlen(topic) + length;

    if (maker->carrier == MQTT) {
        put(bytes, 0x308000 | (rest & 0x7F) << 8 | rest >> 7, 3);
        put(bytes, (uint32_t)strlen(topic), 2);
        put_text(bytes, topic);
    } else if (maker->carrier == COAP) {
        put(bytes, 0x50020000 | maker->packets->len, 4);
        put_text(bytes, maker->up ? "\2621A\0120031504270\00232\377" : "\2720031504270\0021A\00232\377");
    }
}

static void put_ip(maker_t *maker, GByteArray *bytes, unsigned length)
{
    bool is_tcp = maker->carrier == TCP || maker->carrier == MQTT;
    uint32_t addresses[] = {0xC0000201, 0x0A000000 + 2 * maker->first + maker->link};
    uint32_t ports[] = {maker->carrier == MQTT ? 1883 : maker->carrier == COAP ? 5683 : 8651, 50000};
    uint32_t *sequence = maker->sequence[maker->link];

    put(bytes, 0x45000000 | (20 + (is_tcp ? 20 : 8) + length), 4);
    put(bytes, 0x4000, 4);
    put(bytes, is_tcp ? 0x40060000 : 0x40110000, 4);
    put(bytes, addresses[maker->up], 4);
    put(bytes, addresses[!maker->up], 4);
    put(bytes, ports[maker->up] << 16 | ports[!maker->up], 4);
    if (!is_tcp) {
        put(bytes, (8 + length) << 16, 4);
        return;
    }
    put(bytes, 1000 + sequence[maker->up], 4);
    put(bytes, 1000 + sequence[!maker->up], 4);
    put(bytes, 0x5018FFFF, 4);
    put(bytes, 0, 4);
    sequence[maker->up] += length;
}

static void add_packet(maker_t *maker, const uint8_t *content, unsigned length)
{
    bool is_serial = maker->carrier == SERIAL || maker->carrier == TAP;
    fuzz_packet_t packet = {.bytes = g_byte_array_new()};
    wtap_packet_header *header = &packet.record.rec_header.packet_header;
    GByteArray *payload = g_byte_array_new();

    put_message_header(maker, payload, length);
    g_byte_array_append(payload, content, length);
    if (is_serial)
        put_exported_pdu(maker, packet.bytes);
    else
        put_ip(maker, packet.bytes, payload->len);
    g_byte_array_append(packet.bytes, payload->data, payload->len);
    g_byte_array_unref(payload);

    packet.record.rec_type = REC_TYPE_PACKET;
    packet.record.presence_flags = WTAP_HAS_TS | WTAP_HAS_CAP_LEN | WTAP_HAS_INTERFACE_ID;
    header->interface_id = (2 * maker->first + maker->link) % INTERFACES;
    packet.record.ts.secs = maker->now;
    header->pkt_encap = is_serial ? WTAP_ENCAP_WIRESHARK_UPPER_PDU : WTAP_ENCAP_RAW_IP4;
    header->caplen = header->len = packet.bytes->len;
    frame_data_init(&packet.frame, maker->first + maker->packets->len, &packet.record, 0, 0);
    g_array_append_val(maker->packets, packet);
}

static void add_message(maker_t *maker, const uint8_t *header, unsigned length)
{
    static const int pauses[] = {0, 0, 1, 2, 11, 61, 241, 86400 * 20};
    uint8_t *content = g_memdup2(header + HEADER, length);
    unsigned most = header[3] ? header[3] : length;

    maker->up = header[2] >> 3 & 1;
    maker->link = header[2] >> 4 & 1;
    maker->now += pauses[header[2] >> 5];
    fuzz_seal(header[2], content, (int)length);
    for (unsigned offset = 0; offset < length && maker->packets->len < MAX_PACKETS; offset += most)
        add_packet(maker, content + offset, MIN(most, length - offset));
    g_free(content);
}

static size_t next_marker(const uint8_t *input, size_t size, size_t offset)
{
    while (offset + HEADER <= size && memcmp(input + offset, MARKER, strlen(MARKER)) != 0)
        offset++;
    return offset + HEADER <= size ? offset : size;
}

static void clear_packet(void *pointer)
{
    fuzz_packet_t *packet = pointer;

    g_byte_array_unref(packet->bytes);
    frame_data_destroy(&packet->frame);
    g_free(packet->summary);
}

GArray *fuzz_packets(const uint8_t *input, size_t size, uint32_t first)
{
    maker_t maker = {.packets = g_array_new(false, true, sizeof(fuzz_packet_t)),
                     .first = first,
                     .carrier = size > 0 ? input[0] % CARRIERS : TCP,
                     .now = START + first * SECONDS_A_PACKET};

    g_array_set_clear_func(maker.packets, clear_packet);
    for (size_t start = next_marker(input, size, 1), end; start < size; start = end) {
        end = next_marker(input, size, start + HEADER);
        add_message(&maker, input + start, (unsigned)(end - start - HEADER));
    }
    return maker.packets;
}

uint8_t *fuzz_stream(const uint8_t *input, size_t size, int *length)
{
    uint8_t *bytes = g_malloc(size);

    *length = 0;
    for (size_t start = next_marker(input, size, 1), end; start < size; start = end) {
        end = next_marker(input, size, start + HEADER);

        int count = (int)(end - start - HEADER);

        memcpy(bytes + *length, input + start + HEADER, (size_t)count);
        fuzz_seal(input[start + 2], bytes + *length, count);
        *length += count;
    }
    return g_realloc(bytes, (size_t)*length);
}

size_t fuzz_keep_whole(uint8_t *input, size_t size, unsigned count)
{
    size_t start = next_marker(input, size, 1);

    for (; start < size && count > 0; start = next_marker(input, size, start + HEADER), count--)
        input[start + HEADER - 1] = 0;
    return start;
}
