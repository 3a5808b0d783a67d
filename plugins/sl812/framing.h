/* Where a frame of format I starts and ends (7.3.4.2). Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/probe.h"

/* Table 20 */
enum {
    SL812_SOH = 0x01,
    SL812_STX = 0x02,
    SL812_ETX = 0x03,
    SL812_EOT = 0x04,
    SL812_ENQ = 0x05,
    SL812_ACK = 0x06,
    SL812_NAK = 0x15,
    SL812_SYN = 0x16,
    SL812_ETB = 0x17,
    SL812_ESC = 0x1B,
    SL812_MARK = 0x7E,
};

typedef struct {
    bool ascii;
    int header_length;  /* from the start mark to STX or SYN */
    int trailer_length; /* the end character and the CRC */
    int body_length;    /* as declared */
    int frame_length;   /* as declared */
    unsigned centre;
    unsigned function;
    unsigned way; /* 0 up, 8 down */
    uint8_t opener;
} sl812_header_t;

typedef enum {
    SL812_CRC_NONE,
    SL812_CRC_MODBUS, /* what every known device sends */
    SL812_CRC_CMS,    /* the sane reading of C.3 */
} sl812_crc_t;

hydro_probe_t sl812_probe_format1;

/* Fails if the bytes do not start with a whole header. */
bool sl812_read_header(const uint8_t *bytes, int length, sl812_header_t *header);

bool sl812_is_end_character(uint8_t byte);

/* For a frame that ends after `length` bytes: the CRC that it states, and the algorithm that gives it. */
bool sl812_stated_crc(const sl812_header_t *header, const uint8_t *bytes, int length, uint16_t *crc);
sl812_crc_t sl812_matching_crc(const sl812_header_t *header, const uint8_t *bytes, int length);
