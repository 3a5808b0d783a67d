/* Builds the blocks of a pcapng file, with the low byte first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/pcapng.h"

#include <string.h>

static void put_short(GByteArray *block, uint16_t number)
{
    number = GUINT16_TO_LE(number);
    g_byte_array_append(block, (const uint8_t *)&number, sizeof number);
}

static void put_word(GByteArray *block, uint32_t number)
{
    put_short(block, (uint16_t)number);
    put_short(block, (uint16_t)(number >> 16));
}

static void put_padded(GByteArray *block, const void *bytes, size_t length)
{
    g_byte_array_append(block, bytes, (unsigned)length);
    g_byte_array_append(block, (const uint8_t *)"\0\0\0", (unsigned)(-length % 4));
}

static void put_option(GByteArray *block, uint16_t code, const void *value, size_t length)
{
    put_short(block, code);
    put_short(block, (uint16_t)length);
    put_padded(block, value, length);
}

static void begin(GByteArray *block, uint32_t type)
{
    put_word(g_byte_array_set_size(block, 0), type);
    put_word(block, 0);
}

static void end(GByteArray *block)
{
    put_word(block, block->len + 4);
    pcapng_set_word(block->data + 4, block->len);
}

uint32_t pcapng_word(const uint8_t *bytes)
{
    uint32_t word;

    memcpy(&word, bytes, sizeof word);
    return GUINT32_FROM_LE(word);
}

void pcapng_set_word(uint8_t *bytes, uint32_t word)
{
    word = GUINT32_TO_LE(word);
    memcpy(bytes, &word, sizeof word);
}

void pcapng_section(GByteArray *block)
{
    begin(block, PCAPNG_SECTION);
    put_word(block, PCAPNG_BYTE_ORDER);
    put_word(block, 1);          /* version 1.0 */
    put_word(block, UINT32_MAX); /* of no stated length */
    put_word(block, UINT32_MAX);
    end(block);
}

void pcapng_interface(GByteArray *block, uint16_t link_type, const char *name, uint8_t decimals)
{
    begin(block, PCAPNG_INTERFACE);
    put_word(block, link_type);
    put_word(block, 0); /* no snap length */
    if (name)
        put_option(block, PCAPNG_NAME, name, MIN(strlen(name), UINT16_MAX));
    put_option(block, PCAPNG_RESOLUTION, &decimals, 1);
    put_word(block, 0);
    end(block);
}

void pcapng_packet(GByteArray *block, uint64_t ticks, const uint8_t *bytes, uint32_t length, uint32_t original_length)
{
    begin(block, PCAPNG_PACKET);
    put_word(block, 0);
    put_word(block, (uint32_t)(ticks >> 32));
    put_word(block, (uint32_t)ticks);
    put_word(block, length);
    put_word(block, original_length);
    put_padded(block, bytes, length);
    end(block);
}

void pcapng_describe(GByteArray *block, GBytes *interface, const char *description)
{
    size_t length;
    const uint8_t *bytes = g_bytes_get_data(interface, &length);

    g_byte_array_append(g_byte_array_set_size(block, 0), bytes, PCAPNG_INTERFACE_OPTIONS);
    put_option(block, PCAPNG_DESCRIPTION, description, strlen(description));
    g_byte_array_append(block, bytes + PCAPNG_INTERFACE_OPTIONS, (unsigned)(length - PCAPNG_INTERFACE_OPTIONS - 4));
    end(block);
}
