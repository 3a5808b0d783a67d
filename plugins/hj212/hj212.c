/* HJ 212: the packet around the data segment (6.3.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/hj212.h"

#include "common/codecs/crc.h"
#include "common/links/learned_facts.h"
#include "plugins/hj212/area.h"
#include "plugins/hj212/checks.h"
#include "plugins/hj212/cipher.h"
#include "plugins/hj212/codes.h"
#include "plugins/hj212/direction.h"
#include "plugins/hj212/ending.h"
#include "plugins/hj212/entries.h"
#include "plugins/hj212/factors.h"
#include "plugins/hj212/flags.h"
#include "plugins/hj212/header.h"
#include "plugins/hj212/information.h"
#include "plugins/hj212/links.h"
#include "plugins/hj212/parts.h"

#define MARK 2
#define MAX_SEGMENT 1024
#define MAX_AREA 950
#define MAX_AREA_2005 960

static const value_string crc_vals[] = {
    {HJ212_CRC_STANDARD, "HJ 212"},      {HJ212_CRC_SWAPPED, N_("HJ 212 with its bytes swapped")},
    {HJ212_CRC_MODBUS, "CRC-16/MODBUS"}, {HJ212_CRC_MODBUS_SWAPPED, N_("CRC-16/MODBUS with its bytes swapped")},
    {HJ212_CRC_ARC, "CRC-16/ARC"},       {0, NULL},
};

static int hf_start;
static int hf_length;
static int hf_segment;
static int hf_insert;
static int hf_checksum;
static int hf_algorithm;

static int ett_segment;

static expert_field ei_digits;
static expert_field ei_length;
static expert_field ei_characters;
static expert_field ei_long;
static expert_field ei_insert;
static expert_field ei_algorithm;
static expert_field ei_lower_case;
static expert_field ei_unpadded;

static void dissect_length(const hj212_packet_t *packet, tvbuff_t *tvb)
{
    hydro_frame_t *frame = packet->frame;
    const hj212_shape_t *shape = &packet->shape;
    hydro_place_t segment = {NULL, packet->text.tvb, shape->data, shape->data_end - shape->data};
    int expected = shape->data + shape->declared + HJ212_CRC_DIGITS + 2;
    bool is_right =
        shape->declared == segment.length || (shape->declared > 0 && shape->declared == hj212_length(packet->printed));
    int max_area = packet->edition == HJ212_2005 ? MAX_AREA_2005 : MAX_AREA;
    proto_item *item =
        proto_tree_add_uint(packet->tree, hf_length, tvb, MARK, shape->data - MARK, (uint32_t)shape->declared);

    if (shape->data - MARK != HJ212_LENGTH_DIGITS)
        hydro_expert_format(frame->pinfo, item, &ei_digits, "The length has %d digits: expected 4 (table 2)",
                            shape->data - MARK);
    if (shape->crc == 0 && shape->end < expected)
        hydro_flag_truncated(frame, item, shape->end, expected, "table 2");
    else if (shape->crc == 0)
        hydro_frame_fault(frame, item, &ei_length,
                          "The length says %d: expected && and a CRC after that many bytes (table 2)", shape->declared);
    else if (!is_right && g_utf8_strlen(hydro_get_text(frame, segment), -1) == shape->declared)
        hydro_expert_format(frame->pinfo, item, &ei_characters,
                            "The length %d counts characters: expected %d, the bytes (table 2)", shape->declared,
                            segment.length);
    else if (!is_right)
        hydro_frame_fault(frame, item, &ei_length,
                          "The length says %d: expected %d, the bytes of the data segment (table 2)", shape->declared,
                          segment.length);
    if (segment.length > MAX_SEGMENT)
        hydro_expert_format(frame->pinfo, item, &ei_long,
                            "The data segment has %d bytes: expected at most 1024, and a split packet (table 2)",
                            segment.length);
    else if (hj212_length(packet->area) > max_area)
        hydro_expert_format(frame->pinfo, item, &ei_long,
                            "The data area has %d bytes: expected at most %d, and a split packet (table 3)",
                            hj212_length(packet->area), max_area);
}

/* The CRC has only 256 values. If a device that counts right has a wrong length, bytes were lost or added. */
static void doubt_length(const hj212_packet_t *packet)
{
    hydro_frame_t *frame = packet->frame;
    hydro_subject_t subject = {&ei_length, frame->station, frame->direction};
    const bool *counted_right = hydro_known(&frame->site, subject).value;
    bool counts_right = frame->fault != &ei_length;

    if (packet->crc == HJ212_CRC_NONE || (counted_right && (!*counted_right || counts_right)))
        return;
    if (counted_right)
        hydro_frame_doubt(frame,
                          "The length is wrong, though the device counted right before: bytes may be lost (table 2)");
    else
        hydro_learn(frame->pinfo, &frame->site, subject, &counts_right, sizeof counts_right);
}

/* The packet is damaged, though not by a comparison of two CRCs. */
static void flag_damage(hydro_frame_t *frame, hydro_place_t at, proto_item *item, const char *message)
{
    expert_field bad = frame->protocol->ids.ei_checksum_bad;

    hydro_expert_format(frame->pinfo, item, &bad, "%s", _(message));
    hydro_add_checksum_status(frame, at, PROTO_CHECKSUM_E_BAD);
}

static void dissect_crc(const hj212_packet_t *packet, tvbuff_t *tvb)
{
    hydro_frame_t *frame = packet->frame;
    const hj212_shape_t *shape = &packet->shape;
    const uint8_t *bytes = (const uint8_t *)packet->text.bytes;
    hydro_place_t at = {packet->tree, tvb, shape->crc, shape->crc_end - shape->crc};
    bool lower_case = false;
    proto_item *item;

    if (shape->illegible) {
        const char *word = hj212_word(&packet->text, (hj212_span_t){shape->crc, shape->crc_end});

        flag_damage(
            frame, at, hydro_add_undecoded(at),
            wmem_strdup_printf(frame->pinfo->pool, _("The CRC is \"%s\": expected four hex digits (table 2)"), word));
        return;
    }
    if (packet->garbled) {
        item = hydro_add_uint(at, hf_checksum, shape->stated);
        flag_damage(frame, at, item, "A block of the ciphertext is damaged: expected it to decrypt to text (6.3)");
    } else if (packet->encrypted) { /* the CRC is that of the plain text */
        item = hydro_add_uint(at, hf_checksum, shape->stated);
        hydro_add_unverified(frame, at.tree, tvb);
    } else {
        item = hydro_add_read_checksum(
            frame, at, hf_checksum, shape->stated,
            packet->crc ? shape->stated
                        : hydro_crc16_hj212(bytes + shape->data, (size_t)(shape->data_end - shape->data)));
    }
    if (packet->crc)
        proto_item_set_generated(hydro_add_uint(at, hf_algorithm, packet->crc));
    if (packet->crc > HJ212_CRC_STANDARD)
        hydro_expert_format(frame->pinfo, item, &ei_algorithm,
                            "The CRC is %s: expected the standard's own (appendix A)",
                            _(val_to_str_const(packet->crc, crc_vals, "")));
    for (int i = shape->crc; i < shape->crc_end; i++)
        lower_case = lower_case || g_ascii_islower(bytes[i]);
    if (lower_case)
        hydro_expert(frame->pinfo, item, &ei_lower_case);
    if (at.length < HJ212_CRC_DIGITS)
        hydro_expert(frame->pinfo, item, &ei_unpadded);
}

static void dissect_trailer(const hj212_packet_t *packet, tvbuff_t *tvb)
{
    packet_info *pinfo = packet->frame->pinfo;
    const hj212_shape_t *shape = &packet->shape;
    proto_tree *tree = packet->tree;

    if (shape->crc == 0) {
        hydro_add_unverified(packet->frame, tree, tvb);
        return;
    }
    if (shape->crc > shape->data_end)
        hydro_expert(pinfo,
                     proto_tree_add_item(tree, hf_insert, tvb, shape->data_end, shape->crc - shape->data_end, ENC_NA),
                     &ei_insert);
    dissect_crc(packet, tvb);
    hj212_dissect_end(packet, tvb);
}

static void identify(const hj212_packet_t *packet, tvbuff_t *tvb)
{
    hydro_frame_t *frame = packet->frame;
    hj212_span_t mn = packet->values[HJ212_MN];
    const char *title = packet->command  ? packet->command->label
                        : packet->cn < 0 ? "No command"
                                         : wmem_strdup_printf(frame->pinfo->pool, "Command %d", packet->cn);

    hydro_frame_identify(frame, packet->tree, tvb, mn.start, hj212_length(mn), hj212_station(packet),
                         hj212_direction(packet), title);
    if (frame->direction == HYDRO_UP)
        frame->health.edition = packet->edition == HJ212_2005   ? "2005"
                                : packet->edition == HJ212_2017 ? "2017"
                                                                : "2025";
    if (packet->parts > 1)
        hydro_frame_detail(frame, "part %d of %d", packet->part, packet->parts);
}

/* The items of the data segment go under an item of their own, which also covers its stray separators. */
static void dissect_segment(hj212_packet_t *packet)
{
    proto_tree *tree = packet->tree;
    hydro_place_t at = hj212_place(&packet->text, tree, (hj212_span_t){packet->shape.data, packet->shape.data_end});

    packet->tree = proto_item_add_subtree(
        proto_tree_add_bytes_format(tree, hf_segment, at.tvb, at.offset, at.length, NULL, "Data segment (数据段)"),
        ett_segment);
    hj212_dissect_header(packet, packet->header[0]);
    hj212_dissect_area(packet);
    hj212_dissect_header(packet, packet->header[1]);
    hj212_flag_oddities(&packet->text, packet->tree);
    packet->tree = tree;
    hj212_check_header(packet);
    hj212_check_area(packet);
}

/* A program that writes its ciphertext out may take its length and its CRC from that text. */
static hj212_crc_t matching_crc(const hj212_packet_t *packet, const uint8_t *sent)
{
    const hj212_shape_t *shape = &packet->shape;
    const uint8_t *plain = (const uint8_t *)packet->text.bytes;
    hj212_crc_t crc = hj212_matching_crc(plain + shape->data, shape->data_end - shape->data, shape->stated);

    if (crc == HJ212_CRC_NONE && hj212_length(packet->printed) > 0)
        return hj212_matching_crc(sent + shape->data, hj212_length(packet->printed), shape->stated);
    return crc;
}

static void dissect(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    int length = (int)tvb_captured_length(tvb);
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, length);
    hj212_packet_t packet = {.frame = frame,
                             .tree = tree,
                             .shape = hj212_shape_of(bytes, length),
                             .text = {frame, tvb, (const char *)bytes, 0}};
    const hj212_shape_t *shape = &packet.shape;

    hj212_read_header(&packet);
    hydro_add_undecoded((hydro_place_t){tree, tvb, shape->end, length - shape->end});
    hj212_unprint(&packet);
    tvb = packet.text.tvb;
    hj212_decrypt(&packet);
    if (shape->crc != 0 && !shape->illegible && !packet.encrypted && !packet.garbled)
        packet.crc = matching_crc(&packet, bytes);
    hj212_read_area(&packet);
    hj212_inherit_time(&packet);

    identify(&packet, tvb);
    proto_tree_add_item(tree, hf_start, tvb, 0, MARK, ENC_ASCII);
    dissect_length(&packet, tvb);
    doubt_length(&packet);
    hj212_doubt_time(&packet);
    dissect_segment(&packet);
    dissect_trailer(&packet, tvb);
    if (packet.crc != HJ212_CRC_NONE)
        hj212_add_part(&packet);
    if (packet.crc != HJ212_CRC_NONE || (packet.encrypted && shape->crc != 0 && !shape->illegible))
        hj212_link(&packet);
}

static void register_fields(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_start, {"Start mark", "hj212.start", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_length, {"Length", "hj212.length", FT_UINT32, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_segment, {"Data segment", "hj212.segment", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_insert, {"Bytes of a modem", "hj212.insert", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_checksum, {"Checksum", "hj212.checksum", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_algorithm,
         {"Checksum algorithm", "hj212.checksum.algorithm", FT_UINT8, BASE_DEC, VALS(crc_vals), 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_digits, {"hj212.length.digits", PI_PROTOCOL, PI_WARN, "Length is not four digits", EXPFILL}},
        {&ei_length, {"hj212.length.wrong", PI_PROTOCOL, PI_ERROR, "Wrong length", EXPFILL}},
        {&ei_characters, {"hj212.length.characters", PI_PROTOCOL, PI_WARN, "Length counts characters", EXPFILL}},
        {&ei_long, {"hj212.length.excessive", PI_PROTOCOL, PI_WARN, "Packet too long", EXPFILL}},
        {&ei_insert,
         {"hj212.insert.found", PI_PROTOCOL, PI_WARN, "Foreign bytes stand before the CRC: expected none (table 2)",
          EXPFILL}},
        {&ei_algorithm, {"hj212.checksum.foreign", PI_CHECKSUM, PI_WARN, "Another CRC", EXPFILL}},
        {&ei_lower_case,
         {"hj212.checksum.lower_case", PI_CHECKSUM, PI_NOTE,
          "The CRC is in lower case: expected upper case (appendix A)", EXPFILL}},
        {&ei_unpadded,
         {"hj212.checksum.unpadded", PI_CHECKSUM, PI_WARN,
          "The CRC lacks its leading zeros: expected four digits (table 2)", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_segment = hydro_register_subtree();
    hj212_register_syntax(ids);
    hj212_register_ending(ids);
    hj212_register_header(ids);
    hj212_register_cipher(ids, prefs_register_protocol(ids->proto, NULL));
    hj212_register_area(ids);
    hj212_register_checks(ids);
    hj212_register_codes(ids);
    hj212_register_factors(ids);
    hj212_register_flags(ids);
    hj212_register_information(ids);
    hj212_register_links(ids);
    hj212_register_parts(ids);
}

hydro_protocol_t hj212_protocol = {
    .title = N_("HJ 212 pollution monitoring"),
    .column = "HJ212",
    .filter = "hj212",
    .first_bytes = "#",
    .strength = HYDRO_CERTAIN,
    .parts_clause = "table 3",
    .checksum_clause = "appendix A",
    .probe = hj212_probe,
    .dissect = dissect,
    .late_end = hj212_dissect_late_end,
    .register_fields = register_fields,
};
