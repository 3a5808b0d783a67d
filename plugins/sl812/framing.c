/* Where a frame of format I starts and ends (7.3.4.2). 7E is not escaped, so only the length delimits it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/framing.h"

#include "common/codecs/clock.h"
#include "common/codecs/crc.h"
#include "common/codecs/number.h"
#include "common/tables/table.h"
#include "plugins/sl812/marks.h"
#include "tables/sl812_functions.h"

#define FIELD_BYTES 11 /* addresses, password, function and length */
#define HEX_HEADER (2 + FIELD_BYTES + 1)
#define ASCII_HEADER (1 + 2 * FIELD_BYTES + 1)
#define MAX_BODY 4095

bool sl812_is_end_character(uint8_t byte)
{
    return (byte >= SL812_ETX && byte <= SL812_ACK) || byte == SL812_NAK || byte == SL812_ETB || byte == SL812_ESC;
}

/* Whether the bytes agree with a header as far as they go. */
static bool starts_header(const uint8_t *bytes, int length)
{
    if (bytes[0] == SL812_MARK)
        return length < 2 || bytes[1] == SL812_MARK;
    for (int i = 1; i < MIN(length, ASCII_HEADER - 1); i++)
        if (!g_ascii_isxdigit(bytes[i]))
            return false;
    return bytes[0] == SL812_SOH;
}

bool sl812_read_header(const uint8_t *bytes, int length, sl812_header_t *header)
{
    bool ascii = bytes[0] == SL812_SOH;
    int header_length = ascii ? ASCII_HEADER : HEX_HEADER;
    uint8_t decoded[FIELD_BYTES];
    const uint8_t *fields = ascii ? decoded : bytes + 2;

    if (length < header_length || (ascii && !hydro_bytes_from_hex(bytes + 1, FIELD_BYTES, decoded)))
        return false;
    header->ascii = ascii;
    header->header_length = header_length;
    header->trailer_length = ascii ? 5 : 3;
    header->function = fields[8];
    header->way = fields[9] >> 4;
    header->centre = fields[header->way & 8 ? 5 : 0];
    header->body_length = (int)hydro_binary_value(fields + 9, 2) & MAX_BODY;
    header->frame_length = header_length + header->body_length + header->trailer_length;
    header->opener = bytes[header_length - 1];
    return true;
}

bool sl812_stated_crc(const sl812_header_t *header, const uint8_t *bytes, int length, uint16_t *crc)
{
    uint8_t decoded[2];

    if (header->ascii && !hydro_bytes_from_hex(bytes + length - 4, 2, decoded))
        return false;
    *crc = (uint16_t)hydro_binary_value(header->ascii ? decoded : bytes + length - 2, 2);
    return true;
}

sl812_crc_t sl812_matching_crc(const sl812_header_t *header, const uint8_t *bytes, int length)
{
    size_t covered = (size_t)length - (size_t)header->trailer_length + 1;
    uint16_t stated;

    if (length < header->header_length + header->trailer_length || !sl812_stated_crc(header, bytes, length, &stated))
        return SL812_CRC_NONE;
    if (stated == hydro_crc16_modbus(HYDRO_CRC16_START, bytes, covered))
        return SL812_CRC_MODBUS;
    return stated == hydro_crc16_cms(bytes, covered) ? SL812_CRC_CMS : SL812_CRC_NONE;
}

static bool ends_at(const sl812_header_t *header, const uint8_t *bytes, int length)
{
    int end = length - header->trailer_length;

    return end >= header->header_length && sl812_is_end_character(bytes[end]);
}

/* Some devices declare a wrong length and cover it with a good CRC. Gives the true length from `least` on, or 0. */
static int search_end(const sl812_header_t *header, const uint8_t *bytes, int least, int most)
{
    uint16_t crc = HYDRO_CRC16_START;
    int covered = 0;

    for (int length = least; length <= most; length++) {
        uint16_t stated;

        if (!ends_at(header, bytes, length) || !sl812_stated_crc(header, bytes, length, &stated))
            continue;
        int more = length - header->trailer_length + 1 - covered;
        crc = hydro_crc16_modbus(crc, bytes + covered, (size_t)more);
        covered += more;
        if (crc == stated)
            return length;
    }
    return 0;
}

/* A known function and a valid send time make chance about one in 10^9, given the start mark. */
static bool is_certain(const sl812_header_t *header, const uint8_t *bytes, int length)
{
    int time_offset = HEX_HEADER + (header->opener == SL812_SYN ? 3 : 0) + 2;
    hydro_clock_t clock;

    if (header->ascii)
        return true;
    if (!hydro_table_find(&sl812_functions, header->function))
        return false;
    return (length == header->frame_length && ends_at(header, bytes, length)) ||
           (length >= time_offset + 6 && !hydro_clock_from_bcd(bytes + time_offset, 6, &clock));
}

static hydro_match_t matched(hydro_verdict_t verdict, int length, bool certain)
{
    hydro_strength_t otherwise = verdict == HYDRO_DAMAGED ? HYDRO_WEAK : HYDRO_FAIR;

    return (hydro_match_t){.verdict = verdict, .length = length, .strength = certain ? HYDRO_CERTAIN : otherwise};
}

/* For a sound header whose frame does not verify at the declared length. */
static hydro_match_t measure_damaged(const sl812_header_t *header, const uint8_t *bytes, int length, bool final)
{
    int declared = header->frame_length;
    int longest = header->header_length + MAX_BODY + header->trailer_length;
    bool certain = is_certain(header, bytes, length);
    int found = 0;

    final = final || length >= longest;
    length = MIN(length, longest);
    /* While a frame may still be arriving, each place tried is a chance to cut it short by accident. */
    if (final || length >= declared)
        found = search_end(header, bytes, 0, length);
    else if (header->opener == SL812_STX && header->function != SL812_PICTURE)
        found = search_end(header, bytes, length, length);

    if (found)
        return matched(HYDRO_DAMAGED, found, certain);
    if (length >= declared && ends_at(header, bytes, declared))
        return matched(HYDRO_DAMAGED, declared, certain);
    if (!final)
        return matched(HYDRO_NEED_MORE, declared, certain);
    return matched(HYDRO_DAMAGED, ends_at(header, bytes, length) ? length : MIN(length, declared), certain);
}

hydro_match_t sl812_probe_format1(const uint8_t *bytes, int length, bool final, const hydro_site_t *site _U_)
{
    const hydro_match_t undecided = {.verdict = final ? HYDRO_NO_FRAME : HYDRO_NEED_MORE, .has_mark = length >= 2};
    const hydro_match_t no_frame = {.verdict = HYDRO_NO_FRAME};
    sl812_header_t header;

    if (!starts_header(bytes, length))
        return no_frame;
    if (!sl812_read_header(bytes, length, &header))
        return undecided;

    int declared = header.frame_length;
    bool good_way = header.way == 0 || header.way == 8;
    bool good_opener = header.opener == SL812_STX || header.opener == SL812_SYN;

    if (!good_way && !good_opener)
        return no_frame;
    if (length >= declared && sl812_matching_crc(&header, bytes, declared) != SL812_CRC_NONE)
        return matched(HYDRO_VERIFIED, declared, good_way && good_opener && ends_at(&header, bytes, declared));
    if (good_way && good_opener)
        return measure_damaged(&header, bytes, length, final);

    /* One damaged byte in the header: a frame only if all else fits. */
    if (!hydro_table_find(&sl812_functions, header.function))
        return no_frame;
    if (length < declared)
        return undecided;
    return ends_at(&header, bytes, declared) ? matched(HYDRO_DAMAGED, declared, false) : no_frame;
}
