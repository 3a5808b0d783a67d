/* The header of the data segment (6.3.2), whose keys devices send in any order.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/header.h"

#include "tables/hj212_commands.h"
#include "tables/hj212_commands2005.h"
#include "tables/hj212_commands2025.h"
#include "tables/hj212_header.h"
#include "tables/hj212_systems.h"
#include "tables/hj212_systems2025.h"

#define MN_DIGITS 24
#define QN_DIGITS 17
#define PW_LENGTH 6

#define BIT(key) (1U << (key))

static int hf_edition;
static int hf_version;
static int hf_split;
static int hf_wants_answer;
static int hf_qn_time;
static int hf_system_code;

static int ett_value;

static expert_field ei_absent;
static expert_field ei_order;
static expert_field ei_repeated;
static expert_field ei_unknown;
static expert_field ei_qn;
static expert_field ei_pw;
static expert_field ei_mn;
static expert_field ei_version;
static expert_field ei_split;

/* CP runs to the last && of the segment, since a log or a ciphertext may hold others. */
static void find_area(hj212_packet_t *packet)
{
    const char *bytes = packet->text.bytes;
    int start = packet->shape.data;
    int end = packet->shape.data_end;
    int cp = start;

    while (cp + 3 <= end && (bytes[cp + 2] != '=' || bytes[cp] != 'C' || bytes[cp + 1] != 'P'))
        cp++;
    if (cp + 3 > end) {
        bool marks = end - start > 2 && bytes[end - 1] == '&' && bytes[end - 2] == '&';

        packet->header[0] = (hj212_span_t){start, end - 2 * marks};
        packet->cp = (hj212_span_t){end - 2 * marks, end};
        return;
    }

    int open = cp + 3;
    int close = packet->shape.crc ? end : 0;

    for (; open < end && bytes[open] == ' '; open++)
        packet->text.oddities |= HJ212_SPACES;
    if (open + 2 <= end && bytes[open] == '&' && bytes[open + 1] == '&')
        open += 2;
    while (close >= open + 2 && (bytes[close - 1] != '&' || bytes[close - 2] != '&'))
        close--;

    bool closed = close >= open + 2;

    packet->header[0] = (hj212_span_t){start, cp};
    packet->cp = (hj212_span_t){cp, closed ? close : end};
    packet->area = (hj212_span_t){open, closed ? close - 2 : end - (end > open && bytes[end - 1] == '&')};
    packet->header[1] =
        (hj212_span_t){packet->cp.end + (packet->cp.end + 1 < end && bytes[packet->cp.end] == ';'), end};
}

static bool is_epc(const hj212_packet_t *packet)
{
    return strlen(packet->mn) == MN_DIGITS && strspn(packet->mn, "0123456789ABCDEF") == MN_DIGITS;
}

/* Surface-water stations sent the version of 2025 years before it, with another kind of MN. */
static hj212_edition_t edition_of(const hj212_packet_t *packet)
{
    int version = MAX(packet->flags, 0) >> 2;

    if (version == HJ212_VERSION_2025 && (is_epc(packet) || *packet->mn == '\0'))
        return HJ212_2025;
    return version == 0 ? HJ212_2005 : HJ212_2017;
}

static const hydro_row_t *find_command(hj212_edition_t edition, int cn)
{
    const hydro_row_t *row =
        edition == HJ212_2017
            ? NULL
            : hydro_table_find(edition == HJ212_2005 ? &hj212_commands2005 : &hj212_commands2025, (uint32_t)cn);

    return row ? row : hydro_table_find(&hj212_commands, (uint32_t)cn);
}

void hj212_read_header(hj212_packet_t *packet)
{
    hj212_text_t *text = &packet->text;
    hj212_pair_t pair;

    find_area(packet);
    for (size_t i = 0; i < G_N_ELEMENTS(packet->header); i++) {
        for (hj212_span_t rest = packet->header[i]; hj212_next_pair(text, &rest, &pair);) {
            const hydro_row_t *row = hj212_find_key(text, &hj212_header, pair.key);

            if (row && !(packet->present & BIT(row - hj212_header.rows))) {
                packet->present |= BIT(row - hj212_header.rows);
                packet->values[row - hj212_header.rows] = pair.value;
            }
            if (pair.separator != ';' && i == 0 && packet->area.start > 0 && packet->shape.crc)
                text->oddities |= HJ212_SEPARATORS;
        }
    }
    packet->system = hj212_integer(text, packet->values[HJ212_ST]);
    packet->cn = hj212_integer(text, packet->values[HJ212_CN]);
    packet->flags = hj212_integer(text, packet->values[HJ212_FLAGS]);
    if (packet->flags > UINT8_MAX)
        packet->flags = -1;
    packet->part = hj212_integer(text, packet->values[HJ212_PNO]);
    packet->parts = hj212_integer(text, packet->values[HJ212_PNUM]);
    packet->mn = hj212_word(text, packet->values[HJ212_MN]);
    packet->edition = edition_of(packet);
    packet->command = find_command(packet->edition, packet->cn);
}

static void name_code(const hj212_packet_t *packet, proto_item *item, const hydro_row_t *row, const char *key, int code,
                      const char *clause)
{
    if (row)
        proto_item_append_text(item, ", %s", row->label);
    else
        hydro_expert_format(packet->frame->pinfo, item, &ei_unknown,
                            "%s=%d is not the standard's; only the maker knows its meaning (%s)", key, code, clause);
}

static void add_qn_time(const hj212_packet_t *packet, hj212_span_t qn, proto_item *item, hydro_time_t time)
{
    int milliseconds = hj212_integer(&packet->text, (hj212_span_t){qn.end - 3, qn.end});
    nstime_t value = {.secs = (time_t)time, .nsecs = milliseconds * 1000000};
    hydro_time_text_t clock = hydro_time_to_text(time, hydro_zone);
    int zone = (int)strlen("YYYY-MM-DDThh:mm:ss");

    proto_item_set_generated(proto_tree_add_time_format_value(
        proto_item_add_subtree(item, ett_value), hf_qn_time, packet->text.tvb, qn.start, hj212_length(qn), &value,
        "%.*s.%03d%s", zone, clock.text, milliseconds, clock.text + zone));
}

static void dissect_qn(hj212_packet_t *packet, const hj212_pair_t *pair, proto_item *item)
{
    hydro_time_t time;

    if (hj212_read_time(&packet->text, pair->value, &time) || hj212_length(pair->value) != QN_DIGITS)
        hydro_expert(packet->frame->pinfo, item, &ei_qn);
    else if (proto_field_is_referenced(packet->tree, hf_qn_time))
        add_qn_time(packet, pair->value, item, time);
}

static void dissect_flags(const hj212_packet_t *packet, const hj212_pair_t *pair, proto_item *item)
{
    hydro_place_t at = hj212_place(&packet->text, proto_item_add_subtree(item, ett_value), pair->value);
    uint32_t flags = (uint32_t)packet->flags;

    hydro_add_uint(at, hf_version, flags);
    proto_tree_add_boolean(at.tree, hf_split, at.tvb, at.offset, at.length, flags);
    proto_tree_add_boolean(at.tree, hf_wants_answer, at.tvb, at.offset, at.length, flags);
    if (flags >> 2 >= HJ212_VERSION_2025 && packet->edition != HJ212_2025)
        hydro_expert_format(packet->frame->pinfo, item, &ei_version,
                            "Version %u%s is read as the edition of 2017 (table 3)", flags >> 2,
                            flags >> 2 == HJ212_VERSION_2025 ? _(", with an MN that is not of 2025,") : "");
}

/* 6.6.1.1 keeps A0 to Z9 for extensions. */
static bool dissect_extended_system(hj212_packet_t *packet, const hj212_pair_t *pair)
{
    const char *code = packet->text.bytes + pair->value.start;

    if (hj212_length(pair->value) != 2 || !g_ascii_isupper(code[0]) || !g_ascii_isdigit(code[1]))
        return false;
    hydro_add_string(hj212_place(&packet->text, packet->tree, pair->whole), hf_system_code,
                     hj212_word(&packet->text, pair->value));
    return true;
}

static void dissect_pair(hj212_packet_t *packet, const hj212_pair_t *pair, hj212_header_key_t key)
{
    const hydro_row_t *row = &hj212_header.rows[key];

    if (key == HJ212_ST && dissect_extended_system(packet, pair))
        return;
    if (key == HJ212_MN && packet->edition == HJ212_2025 && *packet->mn == '\0') { /* until the centre assigns one */
        hydro_add_string(hj212_place(&packet->text, packet->tree, pair->whole), *row->hf, "");
        return;
    }

    proto_item *item = hj212_add_typed(&packet->text, packet->tree, pair, row);

    if (pair->value.start != packet->values[key].start) {
        hydro_expert_format(packet->frame->pinfo, item, &ei_repeated, "%s comes twice; the first counts (table 3)",
                            row->symbol);
    } else if (key == HJ212_QN && hj212_length(pair->value) > 0) {
        dissect_qn(packet, pair, item);
    } else if (key == HJ212_ST && packet->system >= 0) {
        const hydro_row_t *system =
            packet->edition == HJ212_2025 ? hydro_table_find(&hj212_systems2025, (uint32_t)packet->system) : NULL;

        name_code(packet, item, system ? system : hydro_table_find(&hj212_systems, (uint32_t)packet->system), "ST",
                  packet->system, "table 5");
    } else if (key == HJ212_CN && packet->cn >= 0) {
        name_code(packet, item, packet->command, "CN", packet->cn, "table 9");
    } else if (key == HJ212_FLAGS && packet->flags >= 0) {
        dissect_flags(packet, pair, item);
    } else if (key == HJ212_PW && hj212_length(pair->value) > PW_LENGTH) {
        hydro_expert_format(packet->frame->pinfo, item, &ei_pw, "PW has %d characters: expected 6 (table 3)",
                            hj212_length(pair->value));
    } else if (key == HJ212_MN && packet->edition == HJ212_2017 && *packet->mn && !is_epc(packet)) {
        hydro_expert(packet->frame->pinfo, item, &ei_mn);
    }
}

void hj212_dissect_header(hj212_packet_t *packet, hj212_span_t span)
{
    hj212_pair_t pair;

    while (hj212_next_pair(&packet->text, &span, &pair)) {
        const hydro_row_t *row = hj212_find_key(&packet->text, &hj212_header, pair.key);

        if (row)
            dissect_pair(packet, &pair, (hj212_header_key_t)(row - hj212_header.rows));
        else
            hj212_add_foreign(&packet->text, packet->tree, &pair);
    }
}

static bool is_in_order(const hj212_packet_t *packet)
{
    int last = 0;

    for (int key = 0; key < HJ212_HEADER_KEYS; key++) {
        if (packet->present & BIT(key) && packet->values[key].start < last)
            return false;
        last = MAX(last, packet->values[key].start);
    }
    return last <= packet->cp.start;
}

/* The examples of 2005 keep to no order, and leave out what they do not need. */
void hj212_check_header(hj212_packet_t *packet)
{
    packet_info *pinfo = packet->frame->pinfo;
    bool old = packet->edition == HJ212_2005;
    unsigned due = BIT(HJ212_ST) | BIT(HJ212_CN) |
                   (old && packet->cn == HJ212_DATA_ANSWER ? 0 : BIT(HJ212_PW) | BIT(HJ212_MN)) |
                   (old ? 0 : BIT(HJ212_QN));
    bool numbered = packet->present & BIT(HJ212_PNUM) && packet->present & BIT(HJ212_PNO);

    proto_item_set_generated(proto_tree_add_uint(packet->tree, hf_edition, packet->text.tvb, 0, 0, packet->edition));
    if (packet->shape.crc == 0)
        return;
    for (int key = 0; key < HJ212_HEADER_KEYS; key++)
        if (due & ~packet->present & BIT(key))
            hydro_expert_format(pinfo, packet->tree, &ei_absent, "Expected %s in the header (table 3)",
                                hj212_header.rows[key].symbol);
    if (packet->area.start == 0 || packet->text.bytes[packet->area.start - 1] != '&')
        hydro_expert_format(pinfo, packet->tree, &ei_absent,
                            "Expected CP=&& before the data area, and && after it (table 3)");
    else if (packet->area.end != packet->cp.end - 2)
        hydro_expert_format(pinfo, packet->tree, &ei_absent,
                            "The data area is not closed: expected && before the CRC (table 3)");
    if (!old && !is_in_order(packet))
        hydro_expert(pinfo, packet->tree, &ei_order);
    if (!old && numbered != ((packet->flags & HJ212_SPLIT) != 0))
        hydro_expert_format(pinfo, packet->tree, &ei_split,
                            "Flag is %d, %s PNUM and PNO: expected its bit D to say whether they come (table 3)",
                            packet->flags, numbered ? _("with") : _("without"));
}

void hj212_register_header(const hydro_protocol_ids_t *ids)
{
    static const value_string edition_vals[] = {
        {HJ212_2005, "HJ/T 212-2005"}, {HJ212_2017, "HJ 212-2017"}, {HJ212_2025, "HJ 212-2025"}, {0, NULL}};
    static hf_register_info fields[] = {
        {&hf_edition, {"Edition", "hj212.edition", FT_UINT16, BASE_DEC, VALS(edition_vals), 0, NULL, HFILL}},
        {&hf_version, {"Version", "hj212.flag.version", FT_UINT8, BASE_DEC, NULL, 0xFC, NULL, HFILL}},
        {&hf_split, {"Has part numbers", "hj212.flag.split", FT_BOOLEAN, 8, NULL, HJ212_SPLIT, NULL, HFILL}},
        {&hf_wants_answer,
         {"Wants an answer", "hj212.flag.answer", FT_BOOLEAN, 8, NULL, HJ212_WANTS_ANSWER, NULL, HFILL}},
        {&hf_qn_time,
         {"Time of the request", "hj212.qn.time", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
        {&hf_system_code, {"Extended system", "hj212.st.extended", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_absent, {"hj212.header.absent", PI_PROTOCOL, PI_WARN, "Header lacks a key", EXPFILL}},
        {&ei_order,
         {"hj212.header.order", PI_PROTOCOL, PI_NOTE,
          "The header's keys are in another order: expected QN, ST, CN, PW, MN, Flag, PNUM, PNO, CP (table 3)",
          EXPFILL}},
        {&ei_repeated, {"hj212.header.repeated", PI_PROTOCOL, PI_WARN, "Key comes twice", EXPFILL}},
        {&ei_unknown, {"hj212.header.unknown_code", PI_PROTOCOL, PI_NOTE, "Maker's code", EXPFILL}},
        {&ei_qn,
         {"hj212.qn.invalid", PI_PROTOCOL, PI_WARN,
          "QN is no time to the millisecond: expected YYYYMMDDhhmmsszzz (table 3)", EXPFILL}},
        {&ei_pw, {"hj212.pw.long", PI_PROTOCOL, PI_NOTE, "Password too long", EXPFILL}},
        {&ei_mn,
         {"hj212.mn.not_epc", PI_PROTOCOL, PI_NOTE, "MN is no EPC-96 code: expected 24 hex digits (table 3)", EXPFILL}},
        {&ei_version, {"hj212.flag.other_version", PI_ASSUMPTION, PI_NOTE, "Version of no known edition", EXPFILL}},
        {&ei_split, {"hj212.flag.split_mismatch", PI_PROTOCOL, PI_WARN, "Bit D contradicts the header", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&hj212_header, ids->proto);
    ett_value = hydro_register_subtree();
}
