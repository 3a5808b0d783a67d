/* The frame of format I (7.3.4.2, G.1, G.2): header, parts, end character and CRC.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/format1.h"

#include "common/codecs/crc.h"
#include "common/links/learned_facts.h"
#include "common/links/transfer.h"
#include "plugins/sl812/address.h"
#include "plugins/sl812/body.h"
#include "plugins/sl812/continuation.h"
#include "plugins/sl812/control.h"
#include "plugins/sl812/framing.h"
#include "plugins/sl812/links.h"
#include "plugins/sl812/parts.h"
#include "tables/sl812_controls.h"

typedef struct {
    hydro_frame_t *frame;
    proto_tree *tree;
    tvbuff_t *tvb;
    const uint8_t *bytes;
    int length;
    sl812_header_t header;
    sl812_crc_t crc;
    int body_end;
    uint8_t closer; /* the end character, or 0 in a frame that breaks off before its CRC */
    bool has_trailer;
    bool is_whole; /* its body does not break off */
} envelope_t;

static const value_string encoding_vals[] = {{false, "HEX/BCD"}, {true, "ASCII"}, {0, NULL}};
static const value_string way_vals[] = {{0, "Up"}, {8, "Down"}, {0, NULL}};
static const value_string crc_vals[] = {
    {SL812_CRC_MODBUS, "CRC-16/MODBUS"},
    {SL812_CRC_CMS, "CRC-16/CMS"},
    {0, NULL},
};

static int hf_start;
static int hf_encoding;
static int hf_centre;
static int hf_password;
static int hf_way;
static int hf_length;
static int hf_opener;
static int hf_part_total;
static int hf_part_index;
static int hf_part_data;
static int hf_closer;
static int hf_checksum;
static int hf_algorithm;

static expert_field ei_centre;
static expert_field ei_order;
static expert_field ei_way;
static expert_field ei_length;
static expert_field ei_opener;
static expert_field ei_part;
static expert_field ei_closer;
static expert_field ei_more;
static expert_field ei_nak;
static expert_field ei_swapped;

static void measure(envelope_t *envelope)
{
    const sl812_header_t *header = &envelope->header;
    int trailer = envelope->length - header->trailer_length;

    envelope->has_trailer =
        envelope->length == header->frame_length || (!envelope->frame->snapped && trailer >= header->header_length &&
                                                     sl812_is_end_character(envelope->bytes[trailer]));
    if (envelope->has_trailer) {
        envelope->crc = sl812_matching_crc(header, envelope->bytes, envelope->length);
        envelope->body_end = trailer;
        envelope->closer = envelope->bytes[trailer];
    } else {
        envelope->body_end = MIN(envelope->length, header->header_length + header->body_length);
    }
}

static void dissect_centre(sl812_reader_t *reader)
{
    proto_item *item = NULL;

    if (sl812_take_uint(reader, 1, hf_centre, &item) == 0)
        hydro_expert_format(reader->frame->pinfo, item, &ei_centre,
                            "The centre address is 0: expected 1 to 255 (table 18)");
}

/* A station's frames teach the six bytes in their order. One centre answers with them in that same order. */
static bool has_centre_first(const sl812_reader_t *reader, bool is_sound, hydro_direction_t direction)
{
    hydro_frame_t *frame = reader->frame;
    sl812_reader_t ahead = *reader;
    sl812_field_t both;

    if (!sl812_try_take(&ahead, 1 + SL812_ADDRESS_BYTES, &both))
        return direction == HYDRO_UP;

    uint64_t as_sent = (uint64_t)hydro_binary_value(both.bytes, 2) << 32 | hydro_binary_value(both.bytes + 2, 4);
    uint64_t as_meant = (as_sent & 0xFF) << 40 | as_sent >> 8;

    if (direction == HYDRO_UP && is_sound && !frame->site.untracked)
        hydro_learn(frame->pinfo, &frame->site, (hydro_subject_t){&ei_order, "", as_sent}, "", 1);
    return direction == HYDRO_UP || (!hydro_known(&frame->site, (hydro_subject_t){&ei_order, "", as_meant}).value &&
                                     hydro_known(&frame->site, (hydro_subject_t){&ei_order, "", as_sent}).value);
}

static void dissect_addresses(sl812_reader_t *reader, const envelope_t *envelope)
{
    const sl812_header_t *header = &envelope->header;
    hydro_direction_t direction = header->way & 8 ? HYDRO_DOWN : HYDRO_UP;
    hydro_frame_t *frame = reader->frame;
    bool is_centre_first = has_centre_first(reader, envelope->crc != SL812_CRC_NONE, direction);
    sl812_field_t address;

    if (is_centre_first)
        dissect_centre(reader);
    if (sl812_take(reader, SL812_ADDRESS_BYTES, "the station address", &address))
        hydro_frame_identify(frame, reader->tree, reader->tvb, address.at.offset, address.at.length,
                             sl812_add_own_address(frame, &address), direction,
                             sl812_function_title(frame, header->function));
    if (!is_centre_first)
        dissect_centre(reader);
    else if (direction == HYDRO_DOWN)
        hydro_expert(frame->pinfo, reader->tree, &ei_order);
}

static void dissect_length(const envelope_t *envelope, hydro_place_t at)
{
    const sl812_header_t *header = &envelope->header;
    proto_item *way = hydro_add_uint(at, hf_way, header->way);
    proto_item *length = hydro_add_uint(at, hf_length, (uint32_t)header->body_length);

    if (!try_val_to_str(header->way, way_vals))
        hydro_expert_format(envelope->frame->pinfo, way, &ei_way,
                            "The direction mark is %X: expected 0 or 8 (7.3.4.2.7)", header->way);
    if (!envelope->has_trailer)
        hydro_flag_truncated(envelope->frame, length, envelope->length, header->frame_length, "7.3.4.2.7");
    else if (envelope->length != header->frame_length)
        hydro_frame_fault(envelope->frame, length, &ei_length,
                          "The length field says %d: expected %d, the bytes before the end character (7.3.4.2.7)",
                          header->body_length, envelope->body_end - header->header_length);
}

static void dissect_header(const envelope_t *envelope)
{
    const sl812_header_t *header = &envelope->header;
    int start = header->ascii ? 1 : 2;
    int opener = header->header_length - 1;
    sl812_reader_t reader = sl812_reader(envelope->frame, envelope->tree, envelope->tvb, start, opener, header->ascii);
    sl812_field_t field;

    proto_tree_add_item(reader.tree, hf_start, reader.tvb, 0, start, ENC_BIG_ENDIAN);
    proto_item_set_generated(hydro_add_uint(sl812_place(&reader, 0, start), hf_encoding, header->ascii));
    dissect_addresses(&reader, envelope);
    sl812_take_uint(&reader, 2, hf_password, NULL);
    if (sl812_take(&reader, 1, "the function", &field))
        sl812_add_function(envelope->frame, field.at, header->function);
    dissect_length(envelope, sl812_place(&reader, reader.offset, opener));

    proto_item *item = proto_tree_add_item(reader.tree, hf_opener, reader.tvb, opener, 1, ENC_NA);

    if (header->opener != SL812_STX && header->opener != SL812_SYN)
        hydro_expert_format(envelope->frame->pinfo, item, &ei_opener,
                            "The body starts after %02X: expected STX or SYN (table 20)", header->opener);
}

/* 7.3.4.2.8. Fails if the numbers make no sense. */
static bool dissect_part_numbers(sl812_reader_t *reader, hydro_part_t *part)
{
    sl812_field_t field;

    if (!sl812_take(reader, 3, "the part numbers", &field))
        return false;

    uint32_t numbers = hydro_binary_value(field.bytes, 3);

    part->total = numbers >> 12;
    part->index = numbers & 0xFFF;
    hydro_add_uint(field.at, hf_part_total, part->total);
    proto_item *item = hydro_add_uint(field.at, hf_part_index, part->index);

    hydro_frame_detail(reader->frame, "part %u of %u", part->index, part->total);
    if (part->index >= 1 && part->index <= part->total)
        return true;
    hydro_frame_fault(reader->frame, item, &ei_part, "Part %u of %u: expected a number from 1 to the total (7.3.4.2.8)",
                      part->index, part->total);
    return false;
}

static void dissect_part(const envelope_t *envelope, sl812_reader_t *reader, sl812_message_t *message)
{
    hydro_frame_t *frame = envelope->frame;
    hydro_part_t part = {.key = sl812_transfer_key(message->function, frame->direction)};
    int numbers_end = MIN(reader->end, reader->offset + (reader->ascii ? 6 : 3));
    /* A reader of their own: in ASCII, a space after the numbers belongs to the data. */
    sl812_reader_t numbers = sl812_reader_of(reader, reader->tree, reader->offset, numbers_end);
    bool numbered = dissect_part_numbers(&numbers, &part);
    hydro_place_t data = sl812_place(reader, numbers_end, reader->end);

    message->in_parts = true;
    reader->offset = numbers_end;
    if (message->acknowledges) {
        if (envelope->closer == SL812_NAK)
            hydro_expert_format(frame->pinfo, reader->tree, &ei_nak, "The centre asks for part %u again (table G.8)",
                                part.index);
        if (!sl812_at_end(reader))
            sl812_dissect_body(reader, message);
        return;
    }
    if (data.length > 0)
        proto_tree_add_item(data.tree, hf_part_data, data.tvb, data.offset, data.length, ENC_NA);
    if (!numbered || envelope->crc == SL812_CRC_NONE)
        return;

    part.ends = envelope->closer != SL812_ETB;
    if (part.index == 1) { /* one firmware sends it again with a new time */
        part.loose = SL812_SERIAL_BYTES << reader->ascii;
        part.loose_end = SL812_STAMP_BYTES << reader->ascii;
    }

    hydro_whole_t whole = hydro_transfer_add(frame, data, &part);

    if (whole.tvb) {
        sl812_reader_t joined = sl812_join_parts(reader, &whole, message->function);

        sl812_dissect_body(&joined, message);
    }
}

static bool suits_direction(const envelope_t *envelope)
{
    uint8_t closer = envelope->closer;

    if (envelope->frame->direction == HYDRO_UP)
        return closer == SL812_ETX || closer == SL812_ETB || closer == SL812_EOT;
    return sl812_is_end_character(closer) && closer != SL812_ETX &&
           (closer != SL812_ETB || envelope->header.opener == SL812_SYN);
}

static void dissect_closer(const envelope_t *envelope)
{
    packet_info *pinfo = envelope->frame->pinfo;
    proto_item *item = proto_tree_add_item(envelope->tree, hf_closer, envelope->tvb, envelope->body_end, 1, ENC_NA);
    uint8_t closer = envelope->bytes[envelope->body_end];

    if (!envelope->has_trailer)
        return;
    if (!suits_direction(envelope))
        hydro_expert_format(pinfo, item, &ei_closer, "The end character is %02X: expected %s", closer,
                            envelope->frame->direction == HYDRO_UP ? _("ETX, ETB or EOT (table 18)")
                                                                   : _("ENQ, ACK, NAK, EOT or ESC (table 19)"));
    else if (envelope->header.opener == SL812_STX && closer == SL812_ETB && envelope->is_whole)
        hydro_expert_format(pinfo, item, &ei_more, "ETB ends a whole message: more reports follow (table 20)");
    else if (envelope->header.opener == SL812_STX && closer == SL812_NAK)
        hydro_expert_format(pinfo, item, &ei_nak, "The centre asks for the message again (table 20)");
}

static void dissect_crc(const envelope_t *envelope)
{
    hydro_frame_t *frame = envelope->frame;
    int covered = envelope->body_end + 1;
    hydro_place_t at = {envelope->tree, envelope->tvb, covered, envelope->length - covered};
    uint16_t stated;

    if (!envelope->has_trailer) {
        hydro_add_undecoded(at);
        hydro_add_unverified(frame, at.tree, at.tvb);
        return;
    }
    if (!sl812_stated_crc(&envelope->header, envelope->bytes, envelope->length, &stated)) {
        hydro_add_bad_value(frame, at, "Checksum", "four hex digits (table G.1)");
        hydro_add_checksum_status(frame, at, PROTO_CHECKSUM_E_BAD);
        return;
    }

    uint16_t computed =
        envelope->crc ? stated : hydro_crc16_modbus(HYDRO_CRC16_START, envelope->bytes, (size_t)covered);
    proto_item *item = envelope->header.ascii ? hydro_add_read_checksum(frame, at, hf_checksum, stated, computed)
                                              : hydro_add_checksum(frame, at, hf_checksum, computed);

    if (envelope->crc)
        proto_item_set_generated(hydro_add_uint(at, hf_algorithm, envelope->crc));
    else if (stated == GUINT16_SWAP_LE_BE(computed))
        hydro_expert_format(frame->pinfo, item, &ei_swapped,
                            "The CRC is sent low byte first: expected the high byte first (7.3.4.2.10)");
}

void sl812_add_implied_header(proto_tree *tree, tvbuff_t *tvb, int centre, bool ascii)
{
    proto_item_set_generated(proto_tree_add_uint(tree, hf_encoding, tvb, 0, 0, ascii));
    if (centre >= 0)
        proto_item_set_generated(proto_tree_add_uint(tree, hf_centre, tvb, 0, 0, (uint32_t)centre));
}

void sl812_dissect_format1(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    int length = (int)tvb_captured_length(tvb);
    envelope_t envelope = {.frame = frame,
                           .tree = tree,
                           .tvb = tvb,
                           .bytes = tvb_get_ptr(tvb, 0, length),
                           .length = length,
                           .is_whole = true};
    const sl812_header_t *header = &envelope.header;

    if (!sl812_read_header(envelope.bytes, length, &envelope.header))
        DISSECTOR_ASSERT_NOT_REACHED(); /* the probe read it */
    measure(&envelope);
    dissect_header(&envelope);

    uint8_t closer = envelope.closer;
    sl812_reader_t reader = sl812_reader(frame, tree, tvb, header->header_length, envelope.body_end, header->ascii);
    sl812_message_t message = {.function = header->function,
                               .cut = !envelope.has_trailer,
                               .sound = envelope.crc != SL812_CRC_NONE,
                               .serial = -1,
                               .sent = HYDRO_NO_TIME};

    reader.not_sl651 = envelope.crc == SL812_CRC_CMS;
    message.may_command = closer == SL812_ETX && header->opener == SL812_STX;
    message.acknowledges =
        frame->direction == HYDRO_DOWN && (closer == SL812_ACK || closer == SL812_NAK || closer == SL812_EOT ||
                                           closer == SL812_ESC || message.may_command);
    if (header->opener == SL812_SYN)
        dissect_part(&envelope, &reader, &message);
    else if (frame->direction == HYDRO_UP && !sl812_is_control(header->function))
        envelope.is_whole = sl812_dissect_continued(&reader, &message, closer == SL812_ETB, hf_part_data);
    else
        sl812_dissect_body(&reader, &message);
    if (message.acknowledges)
        hydro_frame_detail(frame, "%.3s", val_to_str_const(closer, sl812_controls_vals, ""));

    if (envelope.body_end < length)
        dissect_closer(&envelope);
    dissect_crc(&envelope);
    if (frame->checksum != PROTO_CHECKSUM_E_GOOD)
        return;
    message.awaits_answer = closer != SL812_EOT;
    message.digest += 2 * header->centre; /* the same report to a second centre is no resend */
    if (message.acknowledges && closer == SL812_NAK)
        hydro_transfer_keep_open(frame, sl812_transfer_key(header->function, HYDRO_UP));
    sl812_link(frame, tree, tvb, &message);
    if (message.acknowledges && (closer == SL812_EOT || closer == SL812_ESC))
        hydro_transfer_close(frame, sl812_transfer_key(header->function, HYDRO_UP));
}

void sl812_register_format1(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_start, {"Start mark", "sl812.start", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_encoding, {"Encoding", "sl812.encoding", FT_UINT8, BASE_DEC, VALS(encoding_vals), 0, NULL, HFILL}},
        {&hf_centre, {"Centre address", "sl812.centre", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_password, {"Password", "sl812.password", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_way, {"Direction mark", "sl812.direction", FT_UINT8, BASE_HEX, VALS(way_vals), 0, NULL, HFILL}},
        {&hf_length, {"Body length", "sl812.length", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_opener, {"Body start", "sl812.body_start", FT_UINT8, BASE_HEX, VALS(sl812_controls_vals), 0, NULL, HFILL}},
        {&hf_part_total, {"Parts in all", "sl812.part.total", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_part_index, {"Part number", "sl812.part.index", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_part_data, {"Part data", "sl812.part.data", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_closer, {"End character", "sl812.end", FT_UINT8, BASE_HEX, VALS(sl812_controls_vals), 0, NULL, HFILL}},
        {&hf_checksum, {"Checksum", "sl812.checksum", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_algorithm,
         {"Checksum algorithm", "sl812.checksum.algorithm", FT_UINT8, BASE_DEC, VALS(crc_vals), 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_centre, {"sl812.centre.zero", PI_PROTOCOL, PI_WARN, "Centre address 0", EXPFILL}},
        {&ei_order,
         {"sl812.address.order", PI_PROTOCOL, PI_WARN,
          "The centre puts its own address first: expected the station's first (table 19)", EXPFILL}},
        {&ei_way, {"sl812.direction.invalid", PI_PROTOCOL, PI_WARN, "Invalid direction mark", EXPFILL}},
        {&ei_length, {"sl812.length.wrong", PI_PROTOCOL, PI_ERROR, "Wrong length", EXPFILL}},
        {&ei_opener, {"sl812.body_start.invalid", PI_PROTOCOL, PI_WARN, "Invalid body start", EXPFILL}},
        {&ei_part, {"sl812.part.invalid", PI_PROTOCOL, PI_ERROR, "Invalid part number", EXPFILL}},
        {&ei_closer, {"sl812.end.invalid", PI_PROTOCOL, PI_WARN, "Invalid end character", EXPFILL}},
        {&ei_more, {"sl812.end.more", PI_SEQUENCE, PI_NOTE, "More reports follow", EXPFILL}},
        {&ei_nak, {"sl812.end.nak", PI_SEQUENCE, PI_NOTE, "Resend requested", EXPFILL}},
        {&ei_swapped, {"sl812.checksum.swapped", PI_CHECKSUM, PI_WARN, "CRC bytes swapped", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
