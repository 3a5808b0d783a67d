/* Modbus RTU. A capture has lost the silences between frames, so they are found by their lengths and CRCs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/modbus/rtu.h"

#include "common/codecs/crc.h"
#include "plugins/modbus/message.h"
#include "plugins/modbus/stock.h"

#define CRC_BYTES 2
#define MIN_FRAME (2 + CRC_BYTES)
#define READ_FRAME (MODBUS_HEAD + CRC_BYTES)
#define MAX_FRAME (MODBUS_MAX_MESSAGE + CRC_BYTES)

static int hf_address;
static int hf_pdu;
static int hf_checksum;

static modbus_ids_t own;

typedef struct {
    const uint8_t *bytes;
    int length;
    bool final;
    const hydro_site_t *site;
    bool familiar; /* the link has spoken Modbus, and no noise goes before */
} input_t;

/* With its own CRC behind it, a message has the CRC 0. */
static bool verifies(const uint8_t *bytes, int length)
{
    return hydro_crc16_modbus(HYDRO_CRC16_START, bytes, (size_t)length) == 0;
}

/* ":A" is also unit 58 and a maker's function, and a search may find a CRC within an ASCII frame. */
static bool starts_as_ascii(const input_t *input)
{
    return input->length >= MIN_FRAME && input->bytes[0] == ':' && g_ascii_isxdigit(input->bytes[2]) &&
           g_ascii_isxdigit(input->bytes[3]);
}

/* Most text starts as a maker's function does, so on a strange link such a frame must be all that came. */
static hydro_match_t search_end(const input_t *input)
{
    uint16_t crc = HYDRO_CRC16_START;
    int most = MIN(input->length, MAX_FRAME);

    if (starts_as_ascii(input))
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    if (!input->site->follows_noise && input->length == most && most >= MIN_FRAME && verifies(input->bytes, most))
        return (hydro_match_t){.verdict = HYDRO_VERIFIED, .length = most};
    if (!input->familiar)
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    for (int end = 1; end <= most; end++) {
        crc = hydro_crc16_modbus(crc, input->bytes + end - 1, 1);
        if (crc == 0 && end >= MIN_FRAME)
            return (hydro_match_t){.verdict = HYDRO_VERIFIED, .length = end};
    }
    return (hydro_match_t){.verdict = input->final || most == MAX_FRAME ? HYDRO_NO_FRAME : HYDRO_NEED_MORE};
}

static hydro_match_t match_size(const input_t *input, int size)
{
    int length = size + CRC_BYTES;

    if (size == MODBUS_ANY_LENGTH)
        return search_end(input);
    if (size == 0 || length > MAX_FRAME || (input->final && input->length < length))
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    if (input->length < length)
        return (hydro_match_t){.verdict = HYDRO_NEED_MORE, .length = length};
    if (verifies(input->bytes, length))
        return (hydro_match_t){.verdict = HYDRO_VERIFIED, .length = length, .strength = HYDRO_FAIR};
    return (hydro_match_t){.verdict = HYDRO_DAMAGED, .length = length};
}

static hydro_match_t match_as(const input_t *input, hydro_direction_t direction)
{
    hydro_match_t usual = match_size(input, modbus_length(input->bytes, input->length, direction));

    if (usual.verdict != HYDRO_DAMAGED)
        return usual;

    hydro_match_t longer = match_size(input, modbus_long_form(input->bytes));

    return longer.verdict == HYDRO_VERIFIED || longer.verdict == HYDRO_NEED_MORE ? longer : usual;
}

/* Bytes are cut into frames before any is dissected, so a read just before them is not known yet. */
static const modbus_request_t *request_before(const uint8_t *bytes, const hydro_site_t *site, modbus_request_t *read)
{
    const uint8_t *head = site->behind < READ_FRAME ? NULL : bytes - READ_FRAME;

    if (!head || !modbus_reads_registers(head[1]) || !verifies(head, READ_FRAME))
        return modbus_last_request(site);
    *read = (modbus_request_t){.open = true};
    memcpy(read->head, head, MODBUS_HEAD);
    return read;
}

static hydro_match_t probe(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    if (length > 1 && !modbus_is_function(bytes[1]))
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};

    modbus_request_t read;
    const modbus_request_t *last = request_before(bytes, site, &read);

    if (length < 2)
        return (hydro_match_t){.verdict = final || (site->follows_noise && !last) ? HYDRO_NO_FRAME : HYDRO_NEED_MORE};

    input_t input = {bytes, length, final, site, last && !site->follows_noise};
    hydro_direction_t direction = modbus_due_direction(site, last, bytes, length);
    hydro_match_t due = match_as(&input, direction);

    if (due.verdict == HYDRO_VERIFIED)
        return due;

    hydro_match_t other = match_as(&input, direction == HYDRO_UP ? HYDRO_DOWN : HYDRO_UP);

    /* A frame whose CRC ends in 00 verifies one byte early too, so the reading that is due gets that byte. */
    if (other.verdict == HYDRO_VERIFIED)
        return due.verdict == HYDRO_NEED_MORE && due.length == other.length + 1 ? due : other;
    if (due.verdict == HYDRO_DAMAGED && input.familiar && last->head[0] == bytes[0] &&
        (other.verdict != HYDRO_NEED_MORE || due.length == length))
        return due;

    bool waits = due.verdict == HYDRO_NEED_MORE || other.verdict == HYDRO_NEED_MORE;

    /* Noise often starts like a long reply, and to wait for that would hold up the lines of SDI-12 behind it. */
    if (site->follows_noise)
        waits = due.verdict == HYDRO_NEED_MORE && (direction == HYDRO_DOWN || modbus_may_answer(last, bytes));
    return (hydro_match_t){.verdict = waits ? HYDRO_NEED_MORE : HYDRO_NO_FRAME};
}

/* Only a read, or its reply, that is all of a packet opens a link: chance makes one once in billions. */
static bool crosses_network(const uint8_t *bytes, int length, const hydro_site_t *site)
{
    static bool is_heard; /* on any link so far; until then none is looked up */
    int size = length - CRC_BYTES;
    bool is_read = length > MIN_FRAME && bytes[0] != 0 && modbus_reads_registers(bytes[1]) &&
                   ((size == modbus_length(bytes, length, HYDRO_DOWN) && modbus_may_ask(bytes, length)) ||
                    (size == modbus_length(bytes, length, HYDRO_UP) && bytes[2] % 2 == 0 && bytes[2] > 0)) &&
                   verifies(bytes, length);

    is_heard = is_heard || is_read;
    return is_read || (is_heard && modbus_last_request(site));
}

static void dissect(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    int length = (int)tvb_captured_length(tvb) - CRC_BYTES;
    uint16_t crc = hydro_crc16_modbus(HYDRO_CRC16_START, tvb_get_ptr(tvb, 0, length), (size_t)length);
    uint16_t stated = tvb_get_letohs(tvb, length);

    proto_tree_add_item(tree, hf_address, tvb, 0, 1, ENC_NA);
    proto_tree_add_item(tree, hf_pdu, tvb, 1, length - 1, ENC_NA);
    modbus_dissect_message(frame, &own, tvb_new_subset_length(tvb, 0, length), (hydro_place_t){tree, tvb, 0, 1},
                           stated == crc);
    hydro_add_read_checksum(frame, (hydro_place_t){tree, tvb, length, CRC_BYTES}, hf_checksum, stated, crc);
}

static void register_fields(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_address, {"Address", "mbserial.address", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_pdu, {"PDU", "mbserial.pdu", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_checksum, {"Checksum", "mbserial.checksum", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
    };

    hydro_register_fields(ids, fields);
    modbus_register_ids(ids, &own);
}

/* The name mbrtu is Wireshark's, whose dissector needs a frame a packet. */
hydro_protocol_t mbserial_protocol = {
    .title = N_("Modbus RTU on a serial line"),
    .column = "MB-RTU",
    .filter = "mbserial",
    .strength = HYDRO_FAIR,
    .serial_only = true,
    .checksum_clause = "7.2.2",
    .probe = probe,
    .crosses_network = crosses_network,
    .dissect = dissect,
    .register_fields = register_fields,
    .handoff = modbus_handoff,
};
