/* Modbus ASCII: a colon, hex digits with an LRC, and CR LF.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/modbus/ascii.h"

#include "common/codecs/crc.h"
#include "plugins/modbus/message.h"
#include "plugins/modbus/stock.h"

#define MIN_DIGITS 6
#define MAX_DIGITS (2 * (MODBUS_MAX_MESSAGE + 1))
#define AROUND 3

static int hf_start;
static int hf_address;
static int hf_pdu;
static int hf_checksum;
static int hf_end;

static modbus_ids_t own;

/* The line has seven bits and even parity (table 6). An adapter that is set to eight shows it as the top bit. */
static char character(uint8_t byte)
{
    return (char)(byte & 0x7F);
}

static void decode(const uint8_t *digits, size_t count, uint8_t *bytes)
{
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)(16 * g_ascii_xdigit_value(character(digits[2 * i])) +
                             g_ascii_xdigit_value(character(digits[2 * i + 1])));
}

static hydro_match_t probe(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    uint8_t decoded[MAX_DIGITS / 2];
    int end = 1;

    while (end < MIN(length, 1 + MAX_DIGITS) && g_ascii_isxdigit(character(bytes[end])))
        end++;
    for (int i = 0; i < MIN(length - end, 2); i++)
        if (character(bytes[end + i]) != "\r\n"[i])
            return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    if (length < end + 2)
        return (hydro_match_t){.verdict = final ? HYDRO_NO_FRAME : HYDRO_NEED_MORE};

    size_t count = (size_t)(end - 1) / 2;

    if (end - 1 < MIN_DIGITS || end % 2 == 0)
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    decode(bytes + 1, count, decoded);
    if (hydro_sum8(0, decoded, count) == 0)
        return (hydro_match_t){.verdict = HYDRO_VERIFIED, .length = end + 2, .strength = HYDRO_CERTAIN};
    /* A modem's "ID:12345678" is no damaged frame. */
    return (hydro_match_t){.verdict =
                               site->follows_noise && !modbus_last_request(site) ? HYDRO_NO_FRAME : HYDRO_DAMAGED,
                           .length = end + 2};
}

static void dissect(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    int length = (int)tvb_captured_length(tvb);
    int count = (length - AROUND) / 2 - 1; /* without the LRC */
    uint8_t *bytes = wmem_alloc(frame->pinfo->pool, (size_t)count + 1);

    decode(tvb_get_ptr(tvb, 1, length - 1), (size_t)count + 1, bytes);

    tvbuff_t *message = tvb_new_child_real_data(tvb, bytes, (unsigned)count, count);
    uint8_t lrc = (uint8_t)-hydro_sum8(0, bytes, (size_t)count);

    add_new_data_source(frame->pinfo, message, "Modbus message");
    proto_tree_add_item(tree, hf_start, tvb, 0, 1, ENC_ASCII);
    proto_tree_add_uint(tree, hf_address, tvb, 1, 2, bytes[0]);
    proto_tree_add_bytes_with_length(tree, hf_pdu, tvb, 3, 2 * count - 2, bytes + 1, count - 1);
    modbus_dissect_message(frame, &own, message, (hydro_place_t){tree, tvb, 1, 2}, lrc == bytes[count]);
    hydro_add_read_checksum(frame, (hydro_place_t){tree, tvb, length - 4, 2}, hf_checksum, bytes[count], lrc);
    proto_tree_add_item(tree, hf_end, tvb, length - 2, 2, ENC_NA);
}

static void register_fields(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_start, {"Start mark", "mbascii.start", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_address, {"Address", "mbascii.address", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_pdu, {"PDU", "mbascii.pdu", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_checksum, {"LRC", "mbascii.checksum", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_end, {"End mark", "mbascii.end", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
    };

    hydro_register_fields(ids, fields);
    modbus_register_ids(ids, &own);
}

hydro_protocol_t mbascii_protocol = {
    .title = N_("Modbus ASCII"),
    .column = "MB-ASCII",
    .filter = "mbascii",
    .first_bytes = ":",
    .strength = HYDRO_CERTAIN,
    .serial_only = true,
    .checksum_clause = "7.2.2",
    .probe = probe,
    .dissect = dissect,
    .register_fields = register_fields,
    .handoff = modbus_handoff,
};
