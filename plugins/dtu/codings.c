/* Codings of a whole stream: Four-Faith's escapes, and frames that are sent as the text of their hex digits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/dtu/codings.h"

#include "common/links/learned_facts.h"
#include "common/stream/deframer.h"
#include "common/stream/flows.h"
#include "plugins/dtu/identity.h"

/* A registration has a number of 4 bytes, 11 digits, 00, an address and 00. */
#define PHONE 4
#define ADDRESS (PHONE + DTU_ID_LENGTH + 1)
#define REGISTRATION (ADDRESS + 5)

#define ESCAPE 0xFD
#define HEARTBEAT 0xFE
#define ESCAPED_ESCAPE 0xED
#define ESCAPED_HEARTBEAT 0xEE

#define SHORTEST_HEX 16
#define HEX_TO_JUDGE 4200
#define NO_CARRY (-1)

static const char escaped[] = "Four-Faith";
static const char hex_text[] = "Hex text";

static int hf_number;
static int hf_registration;
static int hf_heartbeat;
static int hf_escaped;
static int hf_hex;

static expert_field ei_escape;
static expert_field ei_hex;

static bool is_registration(const uint8_t *bytes, int length)
{
    if (length < REGISTRATION || bytes[ADDRESS - 1] != 0 || bytes[REGISTRATION - 1] != 0)
        return false;
    for (int i = PHONE; i < PHONE + DTU_ID_LENGTH; i++)
        if (!g_ascii_isdigit(bytes[i]))
            return false;
    return true;
}

static bool is_hex(const uint8_t *bytes, int length)
{
    for (int i = 0; i < length; i++)
        if (!g_ascii_isxdigit(bytes[i]) && !g_ascii_isspace(bytes[i]))
            return false;
    return true;
}

/* `carry` is a digit that waits for its pair. Gives the count of bytes. */
static int from_hex(const uint8_t *text, int length, uint8_t *bytes, int *carry)
{
    int count = 0;

    for (int i = 0; i < length; i++) {
        int digit = g_ascii_xdigit_value((char)text[i]);

        if (digit >= 0 && *carry != NO_CARRY)
            bytes[count++] = (uint8_t)(*carry << 4 | digit);
        *carry = digit < 0 || *carry != NO_CARRY ? NO_CARRY : digit;
    }
    return count;
}

static bool spells_frame(const hydro_choice_t *choice, const uint8_t *text, int length)
{
    uint8_t bytes[HEX_TO_JUDGE / 2];
    int carry = NO_CARRY;

    return length >= SHORTEST_HEX &&
           hydro_has_frame(choice, bytes, from_hex(text, MIN(length, HEX_TO_JUDGE), bytes, &carry), false);
}

static bool shows_frame(const hydro_choice_t *choice, const uint8_t *bytes, int length)
{
    hydro_piece_t piece;

    return hydro_has_frame(choice, bytes, length, false) || hydro_find_frame(choice, bytes, length, &piece);
}

/* After a hole, it is unknown which digits make a pair. The frames tell. */
static int from_hex_in_step(const hydro_frame_t *frame, const uint8_t *text, int length, uint8_t *bytes, int *carry)
{
    uint8_t *others = wmem_alloc(frame->pinfo->pool, (size_t)length + 1);
    int other_carry = *carry == NO_CARRY ? 0 : NO_CARRY;
    int count = from_hex(text, length, bytes, carry);

    if (shows_frame(frame->choice->carried, bytes, count))
        return count;

    int other_count = from_hex(text, length, others, &other_carry);

    if (!shows_frame(frame->choice->carried, others, other_count))
        return count;
    memcpy(bytes, others, (size_t)other_count);
    *carry = other_carry;
    return other_count;
}

static hydro_subject_t coding_of(const char *coding, uint32_t link)
{
    return (hydro_subject_t){coding, "", link};
}

const char *dtu_coding_of(const hydro_input_t *input, bool claimed)
{
    const hydro_choice_t *choice = input->choice;
    const packet_info *pinfo = input->pinfo;
    int length = (int)tvb_captured_length(input->tvb);
    const uint8_t *bytes = hydro_bytes_of(input->tvb, length);
    hydro_flow_t flow = input->flow;
    hydro_site_t site = {.link = flow.link, .packet = pinfo->num};

    if (length == 0)
        return NULL;
    if (claimed && hydro_known(&site, coding_of(escaped, flow.link)).value)
        return escaped;
    if (pinfo->ptype == PT_TCP && is_registration(bytes, length) &&
        !hydro_has_frame(choice->carried, bytes, REGISTRATION, false))
        return escaped;
    if (!is_hex(bytes, length))
        return NULL;
    return (claimed && hydro_known(&site, coding_of(hex_text, flow.link)).value) ||
                   spells_frame(choice->carried, bytes, length)
               ? hex_text
               : NULL;
}

static int from_escaped(hydro_frame_t *frame, hydro_place_t at, uint8_t *bytes, int *carry)
{
    const uint8_t *text = tvb_get_ptr(at.tvb, at.offset, at.length);
    bool flagged = false;
    int count = 0;

    for (int i = 0; i < at.length; i++) {
        if (*carry != NO_CARRY && (text[i] == ESCAPED_ESCAPE || text[i] == ESCAPED_HEARTBEAT)) {
            bytes[count++] = text[i] == ESCAPED_ESCAPE ? ESCAPE : HEARTBEAT;
            *carry = NO_CARRY;
            continue;
        }
        if (*carry != NO_CARRY) {
            bytes[count++] = ESCAPE;
            if (!flagged)
                hydro_expert(frame->pinfo, at.tree, &ei_escape);
            flagged = true;
        }
        *carry = text[i] == ESCAPE ? ESCAPE : NO_CARRY;
        if (text[i] == HEARTBEAT) {
            proto_tree_add_item(at.tree, hf_heartbeat, at.tvb, at.offset + i, 1, ENC_NA);
            hydro_frame_detail(frame, "heartbeat");
        } else if (text[i] != ESCAPE) {
            bytes[count++] = text[i];
        }
    }
    return count;
}

static void dissect_registration(hydro_frame_t *frame, hydro_place_t *at)
{
    proto_tree_add_item(at->tree, hf_registration, at->tvb, 0, REGISTRATION, ENC_NA);
    proto_tree_add_item(at->tree, hf_number, at->tvb, 0, PHONE, ENC_BIG_ENDIAN);
    hydro_frame_detail(frame, "registration");
    dtu_add_id(frame, (hydro_place_t){at->tree, at->tvb, PHONE, DTU_ID_LENGTH});
    dtu_add_address((hydro_place_t){at->tree, at->tvb, ADDRESS, 4});
    at->offset += REGISTRATION;
    at->length -= REGISTRATION;
}

void dtu_dissect_coded(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    packet_info *pinfo = frame->pinfo;
    hydro_place_t at = {tree, tvb, 0, (int)tvb_captured_length(tvb)};
    hydro_subject_t side = {&hf_hex, "", (uint64_t)frame->site.link << 32 | frame->side};
    const int *held = hydro_known(&frame->site, side).value;
    int carry = held ? *held : NO_CARRY;
    uint8_t *bytes = wmem_alloc(pinfo->pool, (size_t)at.length + 1);
    int count;

    col_append_str(pinfo->cinfo, COL_INFO, frame->route.path);
    if (frame->route.path == escaped && is_registration(tvb_get_ptr(tvb, 0, at.length), at.length))
        dissect_registration(frame, &at);
    if (at.length > 0)
        proto_tree_add_item(tree, frame->route.path == escaped ? hf_escaped : hf_hex, tvb, at.offset, at.length,
                            ENC_NA);
    if (frame->route.path == escaped) {
        count = from_escaped(frame, at, bytes, &carry);
    } else {
        count = from_hex_in_step(frame, tvb_get_ptr(tvb, 0, at.length), at.length, bytes, &carry);
        hydro_expert(pinfo, tree, &ei_hex);
    }
    hydro_learn(pinfo, &frame->site, coding_of(frame->route.path, frame->site.link), "", 1);
    hydro_learn(pinfo, &frame->site, side, &carry, sizeof carry);
    if (count > 0) {
        tvbuff_t *plain = tvb_new_child_real_data(tvb, bytes, (unsigned)count, count);

        add_new_data_source(pinfo, plain, "Decoded stream");
        hydro_stream_carry(frame, plain);
    }
}

void dtu_register_codings(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_registration,
         {"Four-Faith registration", "dtu.four_faith.registration", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_number, {"Number of the modem", "dtu.four_faith.number", FT_UINT32, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_heartbeat,
         {"Heartbeat", "dtu.four_faith.heartbeat", FT_NONE, BASE_NONE, NULL, 0, "An FE that is not escaped", HFILL}},
        {&hf_escaped,
         {"Data with FD and FE escaped", "dtu.four_faith.data", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_hex, {"Data as hex text", "dtu.hex", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_escape,
         {"dtu.four_faith.bad_escape", PI_PROTOCOL, PI_WARN, "FD is read as itself: expected ED or EE after it",
          EXPFILL}},
        {&ei_hex,
         {"dtu.hex.used", PI_PROTOCOL, PI_NOTE, "The frame is sent as the text of its hex digits: expected the bytes",
          EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
