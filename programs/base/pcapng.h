/* Builds the blocks of a pcapng file, with the low byte first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdint.h>

#define PCAPNG_BYTE_ORDER 0x1A2B3C4D
#define PCAPNG_EXPORTED_PDU 252     /* a link type */
#define PCAPNG_INTERFACE_OPTIONS 16 /* their offset */
#define PCAPNG_MICROSECONDS 6
#define PCAPNG_NANOSECONDS 9

/* Types of block. */
enum {
    PCAPNG_INTERFACE = 1,
    PCAPNG_OLD_PACKET,
    PCAPNG_SIMPLE_PACKET,
    PCAPNG_NAMES,
    PCAPNG_PACKET = 6,
    PCAPNG_SECRETS = 10,
    PCAPNG_SECTION = 0x0A0D0D0A
};

/* Options of an interface. */
enum {
    PCAPNG_NAME = 2,
    PCAPNG_DESCRIPTION,
    PCAPNG_RESOLUTION = 9,
    PCAPNG_TIME_OFFSET = 14
};

uint32_t pcapng_word(const uint8_t *bytes);
void pcapng_set_word(uint8_t *bytes, uint32_t word);

/* Each replaces what `block` holds. A packet is of the first interface, whose name may be NULL. */
void pcapng_section(GByteArray *block);
void pcapng_interface(GByteArray *block, uint16_t link_type, const char *name, uint8_t decimals);
void pcapng_packet(GByteArray *block, uint64_t ticks, const uint8_t *bytes, uint32_t length, uint32_t original_length);

/* The block of an interface, with this description in front of any that it has. */
void pcapng_describe(GByteArray *block, GBytes *interface, const char *description);
