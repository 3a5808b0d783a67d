/* Where a packet ends (6.3.1), and whose CRC it has.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/probe.h"

#define HJ212_LENGTH_DIGITS 4
#define HJ212_CRC_DIGITS 4

/* Offsets in a packet. */
typedef struct {
    int declared;
    int data; /* the data segment, after ## and the length */
    int data_end;
    int crc; /* after any bytes that a modem put in; 0 if the packet breaks off */
    int crc_end;
    int end; /* after CR LF, or what there is of it */
    unsigned stated;
    bool illegible; /* what stands for the CRC is no hex number */
} hj212_shape_t;

typedef enum {
    HJ212_CRC_NONE,
    HJ212_CRC_STANDARD,
    HJ212_CRC_SWAPPED,
    HJ212_CRC_MODBUS,
    HJ212_CRC_MODBUS_SWAPPED,
    HJ212_CRC_ARC,
} hj212_crc_t;

hydro_probe_t hj212_probe;

/* The shape of a packet that the probe matched. */
hj212_shape_t hj212_shape_of(const uint8_t *bytes, int length);

hj212_crc_t hj212_matching_crc(const uint8_t *data, int length, unsigned stated);
