/* Reads the packets of a pcap or pcapng file with the low byte first, as blocks of pcapng.
 *
 * Libwiretap would tie the command to one version of Wireshark, and mergecap ends at the first file that is cut short.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/capture.h"

#include "programs/base/failure.h"
#include "programs/base/pcapng.h"
#include "programs/base/system.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <math.h>

#define BUFFER 32768
#define LONGEST_BLOCK (128U << 20)
#define PCAP_MICROSECONDS 0xA1B2C3D4
#define PCAP_NANOSECONDS 0xA1B23C4D
#define PCAP_HEADER 24
#define PCAP_RECORD 16
#define BLOCK_FRAME 12 /* a type, and a length twice */
#define PACKET_DATA 28
#define POWER_OF_TWO 0x80

static void free_interface(void *data)
{
    g_bytes_unref(((capture_interface_t *)data)->block);
}

/* Thousands of files may be open at once, so none keeps a descriptor. */
static bool read_bytes(capture_t *capture, uint8_t *bytes, size_t length, GError **error)
{
    while (length > 0) {
        int64_t start = capture->offset - capture->buffer_offset;

        if (start < 0 || start >= capture->buffered) {
            int file = system_open(capture->path, O_RDONLY, 0);

            capture->buffer_offset = capture->offset;
            capture->buffered = file < 0 ? -1 : system_read_at(file, capture->buffer, BUFFER, capture->offset);
            if (capture->buffered < 0)
                fail_to(error, "read", capture->name);
            if (file >= 0)
                g_close(file, NULL);
            if (capture->buffered <= 0)
                return false;
            continue;
        }

        size_t count = MIN(length, (size_t)(capture->buffered - start));

        memcpy(bytes, capture->buffer + start, count);
        capture->offset += (int64_t)count;
        bytes += count;
        length -= count;
    }
    return true;
}

static bool is_damaged(const capture_t *capture, GError **error)
{
    return fail(error, "%s is cut short or damaged at byte %.0f; the packets before that are read", capture->name,
                (double)capture->block_offset);
}

/* False without an error at the end of the file. */
static bool read_header(capture_t *capture, uint8_t *header, size_t length, GError **error)
{
    capture->block_offset = capture->offset;
    if (capture->offset == capture->end)
        return false;
    return read_bytes(capture, header, length, error) ||
           (capture->offset > capture->block_offset && is_damaged(capture, error));
}

static void add_interface(capture_t *capture)
{
    const uint8_t *option = capture->block->data + PCAPNG_INTERFACE_OPTIONS;
    const uint8_t *end = capture->block->data + capture->block->len - 4;
    capture_interface_t interface = {g_bytes_new(capture->block->data, capture->block->len), 1e-6, 0};

    while (end - option >= 8) {
        uint32_t code = pcapng_word(option) & 0xFFFF;
        uint32_t length = pcapng_word(option) >> 16;

        if (code == PCAPNG_RESOLUTION)
            interface.tick = pow(option[4] & POWER_OF_TWO ? 2 : 10, -(option[4] & ~POWER_OF_TWO));
        if (code == PCAPNG_TIME_OFFSET && end - option >= 12)
            interface.start = (double)(int64_t)((uint64_t)pcapng_word(option + 8) << 32 | pcapng_word(option + 4));
        option += MIN(4 + (length + 3) / 4 * 4, (size_t)(end - option));
    }
    g_array_append_val(capture->interfaces, interface);
}

static bool read_record(capture_t *capture, GError **error)
{
    uint8_t header[PCAP_RECORD];

    if (!read_header(capture, header, sizeof header, error))
        return false;

    uint32_t length = pcapng_word(header + 8);
    g_autofree uint8_t *bytes = length <= LONGEST_BLOCK ? g_malloc(length + 1) : NULL;

    if (!bytes || !read_bytes(capture, bytes, length, error))
        return is_damaged(capture, error);
    pcapng_packet(capture->block, pcapng_word(header) * capture->pcap_ticks + pcapng_word(header + 4), bytes, length,
                  pcapng_word(header + 12));
    return true;
}

static bool read_block(capture_t *capture, GError **error)
{
    GByteArray *block = g_byte_array_set_size(capture->block, BLOCK_FRAME);

    if (!read_header(capture, block->data, BLOCK_FRAME, error))
        return false;

    uint32_t length = (pcapng_word(block->data + 4) + 3) / 4 * 4;

    if (length < BLOCK_FRAME || length > LONGEST_BLOCK ||
        !read_bytes(capture, g_byte_array_set_size(block, length)->data + BLOCK_FRAME, length - BLOCK_FRAME, error) ||
        pcapng_word(block->data + length - 4) != pcapng_word(block->data + 4))
        return is_damaged(capture, error);
    return true;
}

static bool take_packet(capture_t *capture, GError **error)
{
    const uint8_t *bytes = capture->block->data;

    if (capture->block->len < PACKET_DATA + 4 || pcapng_word(bytes + 20) > capture->block->len - PACKET_DATA - 4)
        return is_damaged(capture, error);
    capture->interface =
        capture->first_interface + (pcapng_word(bytes + 8) & (*bytes == PCAPNG_PACKET ? UINT32_MAX : 0xFFFF));
    if (capture->end > 0)
        capture->interface = 0;
    if (capture->interface >= capture->interfaces->len || capture->interface < capture->first_interface)
        return is_damaged(capture, error);

    const capture_interface_t *interface = &g_array_index(capture->interfaces, capture_interface_t, capture->interface);

    capture->time = (double)((uint64_t)pcapng_word(bytes + 12) << 32 | pcapng_word(bytes + 16)) * interface->tick +
                    interface->start;
    capture->is_packet = true;
    pcapng_set_word(capture->block->data, PCAPNG_PACKET);
    return true;
}

/* It has no time. */
static bool take_simple_packet(capture_t *capture, GError **error)
{
    g_autoptr(GByteArray) simple = g_byte_array_append(g_byte_array_new(), capture->block->data, capture->block->len);

    if (simple->len < BLOCK_FRAME + 4)
        return is_damaged(capture, error);
    pcapng_packet(capture->block, 0, simple->data + 12,
                  MIN(pcapng_word(simple->data + 8), simple->len - BLOCK_FRAME - 4), pcapng_word(simple->data + 8));
    return take_packet(capture, error);
}

bool capture_next(capture_t *capture, GError **error)
{
    capture->is_packet = false;
    while ((capture->pcap_ticks > 0 ? read_record : read_block)(capture, error)) {
        switch (pcapng_word(capture->block->data)) {
        case PCAPNG_SECTION:
            capture->first_interface = capture->interfaces->len;
            break;
        case PCAPNG_INTERFACE:
            if (capture->block->len < PCAPNG_INTERFACE_OPTIONS + 4)
                return is_damaged(capture, error);
            add_interface(capture);
            break;
        case PCAPNG_PACKET:
        case PCAPNG_OLD_PACKET:
            return take_packet(capture, error);
        case PCAPNG_SIMPLE_PACKET:
            return take_simple_packet(capture, error);
        case PCAPNG_NAMES:
        case PCAPNG_SECRETS:
            return true;
        default:
            break;
        }
    }
    return false;
}

static capture_t *new_capture(const char *path, const char *name)
{
    capture_t *capture = g_malloc0(sizeof *capture + BUFFER);

    *capture =
        (capture_t){path, name, g_byte_array_new(), g_array_new(false, false, sizeof(capture_interface_t)), .end = -1};
    g_array_set_clear_func(capture->interfaces, free_interface);
    return capture;
}

capture_t *capture_open(const char *path, const char *name)
{
    capture_t *capture = new_capture(path, name);
    uint8_t header[PCAP_HEADER] = {0};

    read_bytes(capture, header, sizeof header, NULL);

    uint32_t magic = pcapng_word(header);

    if (magic == PCAPNG_SECTION && pcapng_word(header + 8) == PCAPNG_BYTE_ORDER) {
        capture->offset = 0;
    } else if ((magic == PCAP_MICROSECONDS || magic == PCAP_NANOSECONDS) && pcapng_word(header + 20) <= UINT16_MAX) {
        capture->pcap_ticks = magic == PCAP_MICROSECONDS ? 1000000 : 1000000000;
        pcapng_interface(capture->block, (uint16_t)pcapng_word(header + 20), NULL,
                         magic == PCAP_MICROSECONDS ? PCAPNG_MICROSECONDS : PCAPNG_NANOSECONDS);
        add_interface(capture);
    } else {
        g_clear_pointer(&capture, capture_close);
    }
    return capture;
}

capture_t *capture_open_span(const char *path, const char *name, int64_t start, int64_t end)
{
    capture_t *capture = new_capture(path, name);

    capture->offset = start;
    capture->end = end;
    pcapng_interface(capture->block, PCAPNG_EXPORTED_PDU, NULL, PCAPNG_MICROSECONDS);
    add_interface(capture);
    return capture;
}

void capture_close(capture_t *capture)
{
    g_byte_array_unref(capture->block);
    g_array_unref(capture->interfaces);
    g_free(capture);
}
