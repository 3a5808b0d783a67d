/* Check codes, by their names in the CRC catalogue. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define HYDRO_CRC16_START 0xFFFF

/* CRC-16/MODBUS, continued from `crc`: HYDRO_CRC16_START, or the result for the bytes before. */
uint16_t hydro_crc16_modbus(uint16_t crc, const uint8_t *bytes, size_t length);

/* The CRC of HJ 212 (appendix A), which keeps only the high byte of its register between bytes. */
uint16_t hydro_crc16_hj212(const uint8_t *bytes, size_t length);

/* The CRC-8 of SZY206: polynomial E5, not reflected. It starts from 0. */
uint8_t hydro_crc8_e5(uint8_t crc, const uint8_t *bytes, size_t length);

/* The sum of the bytes, continued from `sum`. */
uint8_t hydro_sum8(uint8_t sum, const uint8_t *bytes, size_t length);

/* CRC-16/CMS: the same polynomial, not reflected. */
uint16_t hydro_crc16_cms(const uint8_t *bytes, size_t length);
