/* The check codes of replies.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sdi12/checks.h"

#include "common/codecs/crc.h"
#include "plugins/sdi12/forms.h"
#include "tables/sdi12_types.h"

static int hf_checksum;
static int hf_size;
static int hf_type;
static int hf_packet_crc;
static int hf_sensor_type;

static expert_field ei_no_crc;
static expert_field ei_tabbed;

/* Letters behind a sign are a bad value, such as +NAN. */
static bool ends_in_crc(const sdi12_message_t *message)
{
    if (message->end <= SDI12_CRC_LENGTH)
        return false;

    const char *crc = message->line.text + message->end - SDI12_CRC_LENGTH;

    return crc[-1] != '+' && crc[-1] != '-' && crc[0] >= '@' && crc[0] <= 'O' && crc[1] >= '@' && crc[2] >= '@';
}

static void add_characters(const sdi12_message_t *message, int start, const char *computed)
{
    hydro_frame_t *frame = message->frame;
    hydro_place_t at = sdi12_place(message, start, start + (int)strlen(computed));
    const char *stated = wmem_strndup(frame->pinfo->pool, message->line.text + start, strlen(computed));

    hydro_judge_checksum(frame, at, hydro_add_string(at, hf_checksum, stated),
                         strcmp(computed, stated) == 0 ? NULL : hydro_printable(frame, computed));
}

/* Three characters of six bits each, over CRC-16/ARC. */
void sdi12_dissect_crc(sdi12_message_t *message, bool due)
{
    hydro_frame_t *frame = message->frame;
    int start = message->end - SDI12_CRC_LENGTH;

    if (!ends_in_crc(message)) {
        hydro_add_unverified(frame, message->tree, message->tvb);
        frame->unchecked = !due;
        if (due)
            hydro_frame_fault(frame, message->tree, &ei_no_crc,
                              "Expected the CRC that the command asked for (table D.1)");
        return;
    }

    unsigned crc = hydro_crc16_modbus(0, (const uint8_t *)message->line.text, (size_t)start);
    const char computed[] = {(char)('@' | crc >> 12), (char)('@' | (crc >> 6 & 0x3F)), (char)('@' | (crc & 0x3F)), 0};

    add_characters(message, start, computed);
    message->end = start;
}

void sdi12_check_packet(sdi12_message_t *message)
{
    int length = (int)tvb_captured_length(message->tvb);
    int end = SDI12_PACKET_HEADER + tvb_get_letohs(message->tvb, 1);
    proto_item *size = proto_tree_add_item(message->tree, hf_size, message->tvb, 1, 2, ENC_LITTLE_ENDIAN);

    proto_tree_add_item(message->tree, hf_type, message->tvb, 3, 1, ENC_NA);
    message->end = end;
    if (length < end + SDI12_PACKET_CRC) {
        message->end = SDI12_PACKET_HEADER;
        hydro_add_undecoded(sdi12_place(message, message->end, length));
        hydro_add_unverified(message->frame, message->tree, message->tvb);
        hydro_flag_truncated(message->frame, size, length, end + SDI12_PACKET_CRC, "SDI-12 1.4");
        return;
    }
    hydro_add_read_checksum(message->frame, sdi12_place(message, end, length), hf_packet_crc,
                            tvb_get_letohs(message->tvb, end),
                            hydro_crc16_modbus(0, tvb_get_ptr(message->tvb, 0, end), (size_t)end));
}

/* Older sensors have the first check character only. */
void sdi12_check_tabbed(sdi12_message_t *message)
{
    const char *text = message->line.text;
    int type = (int)strcspn(text, "\r") + 1;
    bool has_crc = text[type + 2] != '\r';
    const char computed[] = {sdi12_legacy_sum(text + 1, type), (char)(has_crc ? sdi12_crc6(text + 1, type + 1) : 0), 0};

    hydro_add_string(sdi12_place(message, type - 1, type + 1), hf_sensor_type, sdi12_sensor(message, text[type]));
    hydro_expert(message->frame->pinfo, message->tree, &ei_tabbed);
    add_characters(message, type + 1, computed);
    message->end = type - 1;
}

void sdi12_register_checks(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_checksum, {"Checksum", "sdi12.checksum", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_size, {"Bytes of the values", "sdi12.binary.size", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_type,
         {"Type of the values", "sdi12.binary.type", FT_UINT8, BASE_DEC, VALS(sdi12_types_vals), 0, NULL, HFILL}},
        {&hf_packet_crc, {"Checksum", "sdi12.binary.checksum", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_sensor_type,
         {"Type of the sensor", "sdi12.sensor_type", FT_STRING, BASE_NONE, NULL, 0, "METER's letter for it", HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_no_crc, {"sdi12.checksum.absent", PI_CHECKSUM, PI_ERROR, "No CRC", EXPFILL}},
        {&ei_tabbed,
         {"sdi12.reply.tabbed", PI_PROTOCOL, PI_NOTE,
          "The values are in METER's own form, after a tab: expected a sign before each (7.2.3.3 a)", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
