/* Joyo: the frame (chapter 3) and the head of its application layer (chapter 4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/joyo/joyo.h"

#include "common/codecs/crc.h"
#include "common/frame/ft12.h"
#include "common/links/exchange.h"
#include "common/links/learned_facts.h"
#include "common/links/namesakes.h"
#include "common/links/pass_state.h"
#include "plugins/joyo/series.h"
#include "plugins/joyo/units.h"
#include "tables/joyo_functions.h"
#include "tables/joyo_services.h"
#include "tables/joyo_units.h"

/* Offsets */
enum {
    CONTROL = 4,
    REGION,
    TERMINAL = 7,
    MASTER = 9,
    AFN,
    SEQ,
    FN,
    DATA
};

#define PROTOCOL_MARK 3
#define MAX_LENGTH 1024
#define DIR 0x80
#define PRM 0x40
#define FIR 0x40
#define FIN 0x20
#define CON 0x10
#define GROUP 0x01
#define CONTROL_RESERVED 0x30
#define SEQ_RESERVED 0x8F
#define DENIED 0x0002
/* A later frame is not taken for the answer to a group's request. */
#define GROUP_SECONDS 60

typedef struct {
    nstime_t time;
    uint32_t packet;
    uint32_t code;
} group_request_t;

static hydro_ft12_fields_t ft12;

static int hf_control;
static int hf_dir;
static int hf_prm;
static int hf_service;
static int hf_region;
static int hf_terminal;
static int hf_master;
static int hf_group;
static int hf_afn;
static int hf_seq;
static int hf_fir;
static int hf_fin;
static int hf_con;
static int hf_fn;

static int ett_bits;

static expert_field ei_address;
static expert_field ei_unknown;
static expert_field ei_fn_byte;
static expert_field ei_denied;
static expert_field ei_service;
static expert_field ei_reserved;

static int stated_length(const uint8_t *bytes)
{
    return (bytes[1] | bytes[2] << 8) >> 2;
}

static hydro_ft12_t shape_of(const uint8_t *bytes)
{
    int around = CONTROL + HYDRO_FT12_TRAILER;

    return (hydro_ft12_t){
        CONTROL, around + stated_length(bytes), DATA + HYDRO_FT12_TRAILER, around + MAX_LENGTH, hydro_sum8, "3.1"};
}

/* The text writes F8, F9 and FA beside F1 to F6, which some will take for bytes. */
static unsigned fn_of(const uint8_t *bytes)
{
    return bytes[FN] >= 0xF8 && bytes[FN] <= 0xFA ? bytes[FN] & 0x0FU : bytes[FN];
}

static const hydro_row_t *unit_of(const uint8_t *bytes)
{
    return hydro_table_find(&joyo_units, (uint32_t)bytes[AFN] << 8 | fn_of(bytes));
}

static hydro_direction_t direction_of(const uint8_t *bytes)
{
    return bytes[CONTROL] & DIR ? HYDRO_UP : HYDRO_DOWN;
}

static hydro_match_t probe(const uint8_t *bytes, int length, bool final, const hydro_site_t *site _U_)
{
    if ((length > 1 && (bytes[1] & PROTOCOL_MARK) != PROTOCOL_MARK) ||
        (length > 2 && stated_length(bytes) > MAX_LENGTH) ||
        (length >= CONTROL && bytes[CONTROL - 1] != HYDRO_FT12_START) || hydro_ft12_is_iec(bytes, length))
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    if (length < DATA)
        return (hydro_match_t){.verdict = final ? HYDRO_NO_FRAME : HYDRO_NEED_MORE, .has_mark = length >= CONTROL};

    hydro_ft12_t shape = shape_of(bytes);
    const hydro_row_t *unit = unit_of(bytes);
    hydro_match_t match = hydro_ft12_match(&shape, bytes, length, final, unit);
    bool fits = unit && joyo_fits(unit, direction_of(bytes), shape.declared - DATA - HYDRO_FT12_TRAILER);

    match.has_mark = true;
    if (match.verdict == HYDRO_VERIFIED)
        match.strength = unit ? HYDRO_CERTAIN : HYDRO_FAIR;
    else if (fits && match.length == shape.declared &&
             (match.verdict == HYDRO_NEED_MORE || bytes[match.length - 1] == HYDRO_FT12_END))
        match.strength = HYDRO_FAIR;
    return match;
}

static void check_reserved(hydro_frame_t *frame, proto_item *item, const char *name, unsigned bits, const char *clause)
{
    if (bits)
        hydro_expert_format(frame->pinfo, item, &ei_reserved, "%s has the reserved bits %02X set: expected none (%s)",
                            name, bits, clause);
}

static void dissect_control(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, uint8_t control)
{
    static int *const bits[] = {&hf_dir, &hf_prm, &hf_service, NULL};
    unsigned code = control & 0x0FU;
    const hydro_row_t *service = hydro_table_find(&joyo_services, (control & PRM) >> 2 | code);
    proto_item *item =
        proto_tree_add_bitmask_with_flags(tree, tvb, CONTROL, hf_control, ett_bits, bits, ENC_NA, BMT_NO_APPEND);

    /* 3.3.2.2 defines PRM for the terminal only, so the centre may leave it clear. */
    if (!service && !(control & DIR))
        service = hydro_table_find(&joyo_services, PRM >> 2 | code);
    if (service)
        proto_item_append_text(item, ", %s", service->label);
    else
        hydro_expert_format(frame->pinfo, item, &ei_service, "The link function is %u: expected %s", code,
                            control & PRM ? _("1, 9, 10 or 11 (table 1)") : _("1, 8, 9 or 11 (table 2)"));
    check_reserved(frame, item, "C", control & CONTROL_RESERVED, "3.3.2");
}

/* 3.3.3. The third part names the centre, so it is no part of the station's name. */
static void dissect_address(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const uint8_t *bytes,
                            const char *title)
{
    const char *region = hydro_hex_digits(frame, (const uint8_t[]){bytes[REGION + 1], bytes[REGION]}, 2);
    uint32_t terminal;

    proto_tree_add_string(tree, hf_region, tvb, REGION, 2, region);
    proto_item *item = proto_tree_add_item_ret_uint(tree, hf_terminal, tvb, TERMINAL, 2, ENC_LITTLE_ENDIAN, &terminal);

    proto_tree_add_item(tree, hf_master, tvb, MASTER, 1, ENC_NA);
    proto_tree_add_item(tree, hf_group, tvb, MASTER, 1, ENC_NA);
    hydro_frame_identify(frame, tree, tvb, REGION, 4, wmem_strdup_printf(frame->pinfo->pool, "%s-%u", region, terminal),
                         direction_of(bytes), title);
    if (terminal == 0 || !hydro_is_bcd(bytes + REGION, 2))
        hydro_expert(frame->pinfo, item, &ei_address);
}

static hydro_subject_t group_subject(const hydro_frame_t *frame)
{
    static const char topic;

    return (hydro_subject_t){&topic, "", frame->site.link};
}

/* A confirmation does not say what it confirms. The members of a group answer under their own addresses. */
static void link_answer(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, unsigned code, bool confirms)
{
    bool up = frame->direction == HYDRO_UP;
    const group_request_t *group = hydro_known(&frame->site, group_subject(frame)).value;

    if (confirms ? hydro_exchange_response(frame, tree, tvb, !up)
                 : hydro_exchange_exact_response(frame, tree, tvb, !up, code))
        return;
    if (up && group && (confirms || group->code == code) && hydro_is_within(frame->pinfo, &group->time, GROUP_SECONDS))
        hydro_exchange_follow(frame, tree, tvb, group->packet, &group->time);
}

/* A station has one exchange open in each direction. */
static void link_frame(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const uint8_t *bytes, int end)
{
    const hydro_row_t *function = hydro_table_find(&joyo_functions, bytes[AFN]);
    bool up = frame->direction == HYDRO_UP;
    unsigned code = (unsigned)bytes[AFN] << 8 | fn_of(bytes);
    hydro_request_t request = {
        .key = up, .digest = hydro_digest(bytes + AFN, end - AFN), .tag = code, .insists = bytes[SEQ] & CON};
    joyo_place_t place = {(uint64_t)code << 1 | up, request.digest, bytes[SEQ] & FIR, bytes[SEQ] & FIN};
    bool continues = joyo_link_series(frame, tree, tvb, &place);

    hydro_find_namesake(frame, tree);
    frame->health.refuses = up && code == DENIED;
    frame->health.is_keep_alive = function == JOYO_LINK_TEST;
    if (up && function == JOYO_REPORT && !continues)
        frame->health.schedule = JOYO_REPORTS;
    if (function == JOYO_CONFIRMATION) {
        link_answer(frame, tree, tvb, code, true);
        return;
    }
    if (!up && bytes[MASTER] & GROUP) {
        group_request_t group = {frame->pinfo->abs_ts, frame->pinfo->num, code};

        hydro_learn(frame->pinfo, &frame->site, group_subject(frame), &group, sizeof group);
        return;
    }
    if (!up)
        request.role = function == JOYO_SETTING || function == JOYO_CONTROL ? HYDRO_COMMAND : HYDRO_QUERY;
    else if (function == JOYO_REPORT || function == JOYO_LINK_TEST)
        request.role = request.insists ? HYDRO_REPORT : HYDRO_STEP;
    else if (!continues)
        link_answer(frame, tree, tvb, code, false);
    if (request.role == HYDRO_NO_REQUEST && request.insists)
        request.role = HYDRO_STEP;
    /* 6.1.1: a query gets data or a denial, with CON or without. */
    request.insists |= !up && function && function->layout == JOYO_FUNCTIONS_QUERY;
    request.numbered = function == JOYO_REPORT;
    if (request.role != HYDRO_NO_REQUEST)
        hydro_exchange_request(frame, tree, tvb, &request);
}

static void dissect(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    static int *const sequence_bits[] = {&hf_fir, &hf_fin, &hf_con, NULL};
    hydro_place_t at = {tree, tvb, 0, (int)tvb_captured_length(tvb)};
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, at.length);
    hydro_ft12_t shape = shape_of(bytes);
    bool whole = hydro_ft12_is_whole(&shape, bytes, at.length);
    hydro_place_t data = {tree, tvb, DATA, at.length - DATA - (whole ? HYDRO_FT12_TRAILER : 0)};
    const hydro_row_t *unit = unit_of(bytes);

    hydro_ft12_add_header(frame, at, &shape, &ft12, (unsigned)stated_length(bytes));
    dissect_control(frame, tree, tvb, bytes[CONTROL]);
    dissect_address(frame, tree, tvb, bytes,
                    unit ? unit->label
                         : wmem_strdup_printf(frame->pinfo->pool, "Function %02XH, F%u", bytes[AFN], bytes[FN]));
    proto_tree_add_item(tree, hf_afn, tvb, AFN, 1, ENC_NA);
    check_reserved(
        frame,
        proto_tree_add_bitmask_with_flags(tree, tvb, SEQ, hf_seq, ett_bits, sequence_bits, ENC_NA, BMT_NO_APPEND),
        "SEQ", bytes[SEQ] & SEQ_RESERVED, "4.3.1");

    proto_item *item = proto_tree_add_uint(tree, hf_fn, tvb, FN, 1, unit ? fn_of(bytes) : bytes[FN]);

    if (unit)
        proto_item_append_text(item, ", %s", unit->label);
    if (unit && fn_of(bytes) != bytes[FN])
        hydro_expert_format(frame->pinfo, item, &ei_fn_byte, "Fn is sent as the byte %02X: expected %02X (4.4)",
                            bytes[FN], fn_of(bytes));
    if (unit && unit->code == DENIED)
        hydro_expert(frame->pinfo, item, &ei_denied);
    if (!unit)
        hydro_expert_format(frame->pinfo, hydro_add_undecoded(data), &ei_unknown,
                            "AFN %02XH with F%u is not defined, so its data is not decoded (chapter 6)", bytes[AFN],
                            bytes[FN]);
    else if (whole)
        joyo_dissect_unit(frame, data, unit);
    else
        hydro_add_undecoded(data);
    hydro_ft12_add_trailer(frame, at, &shape, &ft12);
    if (frame->checksum == PROTO_CHECKSUM_E_GOOD)
        link_frame(frame, tree, tvb, bytes, data.offset + data.length);
}

static void register_fields(const hydro_protocol_ids_t *ids)
{
    static const true_false_string directions = {"Up", "Down"};
    static hf_register_info fields[] = {
        {&hf_control, {"Control field", "joyo.c", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_dir, {"DIR", "joyo.dir", FT_BOOLEAN, 8, TFS(&directions), DIR, NULL, HFILL}},
        {&hf_prm, {"PRM, starts an exchange", "joyo.prm", FT_BOOLEAN, 8, NULL, PRM, NULL, HFILL}},
        {&hf_service, {"Link function", "joyo.service", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
        {&hf_region, {"Region", "joyo.region", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_terminal, {"Terminal", "joyo.terminal", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_master, {"Centre address MSA", "joyo.msa", FT_UINT8, BASE_DEC, NULL, 0xFE, NULL, HFILL}},
        {&hf_group, {"Group address", "joyo.group", FT_BOOLEAN, 8, NULL, GROUP, NULL, HFILL}},
        {&hf_afn, {"Function", "joyo.afn", FT_UINT8, BASE_HEX, VALS(joyo_functions_vals), 0, NULL, HFILL}},
        {&hf_seq, {"Sequence", "joyo.seq", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_fir, {"FIR, first", "joyo.fir", FT_BOOLEAN, 8, NULL, FIR, NULL, HFILL}},
        {&hf_fin, {"FIN, final", "joyo.fin", FT_BOOLEAN, 8, NULL, FIN, NULL, HFILL}},
        {&hf_con, {"CON, wants a confirmation", "joyo.con", FT_BOOLEAN, 8, NULL, CON, NULL, HFILL}},
        {&hf_fn, {"Data unit Fn", "joyo.fn", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_address,
         {"joyo.address.invalid", PI_PROTOCOL, PI_WARN,
          "The address is invalid: expected a region in BCD and a terminal from 1 (3.3.3)", EXPFILL}},
        {&ei_unknown, {"joyo.fn.unknown", PI_UNDECODED, PI_WARN, "Undefined function", EXPFILL}},
        {&ei_fn_byte, {"joyo.fn.as_byte", PI_PROTOCOL, PI_NOTE, "Fn sent with its F", EXPFILL}},
        {&ei_denied, {"joyo.denied", PI_RESPONSE_CODE, PI_WARN, "The request is denied (6.1)", EXPFILL}},
        {&ei_service, {"joyo.service.unknown", PI_PROTOCOL, PI_WARN, "Undefined link function", EXPFILL}},
        {&ei_reserved, {"joyo.reserved", PI_PROTOCOL, PI_NOTE, "Reserved bits set", EXPFILL}},
    };

    hydro_ft12_register_fields(ids, &ft12);
    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_bits = hydro_register_subtree();
    joyo_register_units(ids);
    joyo_register_series(ids);
}

hydro_protocol_t joyo_protocol = {
    .title = N_("Joyo pipe-network and bulk-meter terminals"),
    .column = "JOYO",
    .filter = "joyo",
    .first_bytes = "\x68",
    .strength = HYDRO_CERTAIN,
    .checksum_clause = "3.3.4",
    .probe = probe,
    .dissect = dissect,
    .register_fields = register_fields,
};
