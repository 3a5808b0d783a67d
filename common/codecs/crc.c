/* Check codes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/crc.h"

#include "common/compat.h"

#include <wsutil/crc16-plain.h>

uint16_t hydro_crc16_modbus(uint16_t crc, const uint8_t *bytes, size_t length)
{
    return (uint16_t)crc16_plain_update(crc, bytes, length);
}

uint16_t hydro_crc16_hj212(const uint8_t *bytes, size_t length)
{
    static uint16_t steps[256]; /* eight shifts of each byte, which Wireshark's table of CRC-16/MODBUS has */
    uint16_t crc = HYDRO_CRC16_START;

    if (steps[1] == 0)
        for (unsigned byte = 0; byte < G_N_ELEMENTS(steps); byte++)
            steps[byte] = hydro_crc16_modbus(0, &(uint8_t){(uint8_t)byte}, 1);
    for (size_t i = 0; i < length; i++)
        crc = steps[crc >> 8 ^ bytes[i]];
    return crc;
}

uint8_t hydro_crc8_e5(uint8_t crc, const uint8_t *bytes, size_t length)
{
    /* Wireshark has no routine for this polynomial. These are the remainders of the sixteen nibbles. */
    static const uint8_t nibbles[] = {0x00, 0xE5, 0x2F, 0xCA, 0x5E, 0xBB, 0x71, 0x94,
                                      0xBC, 0x59, 0x93, 0x76, 0xE2, 0x07, 0xCD, 0x28};

    for (size_t i = 0; i < length; i++) {
        crc ^= bytes[i];
        crc = (uint8_t)(crc << 4 ^ nibbles[crc >> 4]);
        crc = (uint8_t)(crc << 4 ^ nibbles[crc >> 4]);
    }
    return crc;
}

uint8_t hydro_sum8(uint8_t sum, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        sum += bytes[i];
    return sum;
}

/* Wireshark's routine for this polynomial starts from 0 and takes no other value. */
uint16_t hydro_crc16_cms(const uint8_t *bytes, size_t length)
{
    uint16_t crc = HYDRO_CRC16_START;

    for (size_t i = 0; i < length; i++) {
        uint8_t top = (uint8_t)(crc >> 8 ^ bytes[i]);
        crc = (uint16_t)(crc << 8 ^ crc16_8005_noreflect_noxor(&top, 1));
    }
    return crc;
}
