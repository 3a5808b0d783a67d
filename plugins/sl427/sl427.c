/* SL/T 427 and SZY206: one frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/sl427.h"

#include "common/links/exchange.h"
#include "plugins/sl427/addresses.h"
#include "plugins/sl427/commands.h"
#include "plugins/sl427/echoes.h"
#include "plugins/sl427/editions.h"
#include "plugins/sl427/flows.h"
#include "plugins/sl427/links.h"
#include "plugins/sl427/message.h"
#include "plugins/sl427/misfit.h"
#include "plugins/sl427/numbers.h"
#include "plugins/sl427/parts.h"
#include "plugins/sl427/settings.h"
#include "plugins/sl427/status.h"
#include "plugins/sl427/stored.h"
#include "plugins/sl427/values.h"
#include "plugins/sl427/weekday_clock.h"
#include "tables/sl427_functions.h"

#define EXTENDED 0xFF

static int hf_afn;
static int hf_user_afn;
static int hf_count;
static int hf_acknowledgement;

static expert_field ei_user;
static expert_field ei_reserved;
static expert_field ei_count;

static void dissect_unknown(sl427_cursor_t *cursor, unsigned afn)
{
    if (afn == EXTENDED && sl427_left(cursor) > 0) {
        uint32_t code = sl427_take_uint(cursor, 1, hf_user_afn, NULL);

        sl427_detail(cursor, "FF%02XH", code);
        sl427_expert(cursor, hydro_add_undecoded(sl427_rest(cursor)), &ei_user,
                     "Function FF%02XH is the maker's own, so its data is not decoded (7.6)", code);
    } else {
        sl427_expert(cursor, hydro_add_undecoded(sl427_rest(cursor)), &ei_reserved,
                     "Function %02XH is reserved, so its data is not decoded; a maker's codes are FFxxH (table A.1)",
                     afn);
    }
}

/* 7.3.17 b. The bytes that it counts are all that the cursor keeps. Fails if they are not there. */
static bool dissect_count(sl427_cursor_t *cursor, const hydro_envelope_t *envelope)
{
    int count = sl427_picture_count(envelope);

    if (count < 0) {
        hydro_frame_fault(cursor->frame, hydro_add_undecoded(sl427_rest(cursor)), &ei_count,
                          "The data is no picture: expected a count of 2 bytes, and as many bytes (7.3.17 b)");
        return false;
    }
    sl427_take_uint(cursor, SL427_COUNT_BYTES, hf_count, NULL);

    sl427_cursor_t after = *cursor;

    after.offset = cursor->end = cursor->offset + count;
    after.edition = SL427_2021;
    if (sl427_left(&after) == SL427_LONG_TP) {
        cursor->frame->payload.time = sl427_tp_time(&after);
        sl427_dissect_tail(&after, SL427_TP);
    }
    hydro_add_undecoded(sl427_rest(&after));
    return true;
}

static void dissect_acknowledgement(sl427_cursor_t *cursor, const hydro_envelope_t *envelope)
{
    sl427_detail(cursor, "DIVS %u acknowledged", envelope->divs);
    if (cursor->direction == HYDRO_DOWN && sl427_fits(cursor))
        sl427_dissect_message(cursor);
    else if (sl427_left(cursor) > 0)
        proto_tree_add_item(cursor->tree, hf_acknowledgement, cursor->tvb, cursor->offset, sl427_left(cursor), ENC_NA);
}

static void dissect_data(sl427_cursor_t *cursor, const hydro_envelope_t *envelope)
{
    hydro_place_t frame_place = sl427_rest(cursor);
    bool acknowledges = envelope->divided && sl427_acknowledges_part(cursor);
    bool is_picture = sl427_is_picture(envelope);
    int kind = cursor->function->layout;

    if (envelope->divided && cursor->verified)
        hydro_envelope_link_part(cursor->frame, frame_place, envelope, acknowledges);
    if (acknowledges) {
        dissect_acknowledgement(cursor, envelope);
        return;
    }
    cursor->frame->payload.is_picture = is_picture;
    if (is_picture && !dissect_count(cursor, envelope))
        return;
    /* The first part of a reply is the answer. */
    if (envelope->divided && cursor->verified && kind == SL427_FUNCTIONS_QUERY)
        hydro_exchange_response(cursor->frame, cursor->tree, cursor->tvb, cursor->function->code);
    if (envelope->divided && !sl427_add_part(cursor, envelope))
        return;

    int start = cursor->offset;
    int tail = sl427_dissect_message(cursor);

    if (cursor->verified && !envelope->divided)
        sl427_link(cursor, frame_place.tvb, start, tail);
    else if (cursor->verified && cursor->direction == HYDRO_UP &&
             (kind == SL427_FUNCTIONS_ECHOED || kind == SL427_FUNCTIONS_COMMAND) &&
             !hydro_exchange_response(cursor->frame, cursor->tree, frame_place.tvb, cursor->function->code))
        hydro_envelope_answer_parts(cursor->frame, frame_place);
}

static void dissect(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    hydro_envelope_t envelope = sl427_envelope_of(tvb);
    hydro_place_t at = {tree, tvb, 0, envelope.length};
    hydro_place_t address = {tree, tvb, envelope.address, HYDRO_ADDRESS_BYTES};
    sl427_cursor_t cursor = sl427_cursor_of(&envelope);
    const char *title = cursor.function ? cursor.function->label
                                        : wmem_strdup_printf(frame->pinfo->pool, "Function %02XH", envelope.function);

    cursor.origin = cursor.frame = frame;
    cursor.tree = tree;
    cursor.tvb = tvb;
    cursor.verified = hydro_ft12_verifies(&envelope.shape, envelope.bytes, envelope.length);
    hydro_envelope_add_header(frame, at, &sl427_dialect, &envelope);
    hydro_frame_identify(frame, tree, tvb, address.offset, address.length, sl427_add_own_address(frame, address),
                         envelope.direction, title);
    proto_tree_add_item(tree, hf_afn, tvb, envelope.data - 1, 1, ENC_NA);

    bool has_old_check = !cursor.verified && sl427_has_2008_check(&envelope);

    if (envelope.data_end == envelope.length) /* without its end, the data cannot be told from the tail */
        hydro_add_undecoded(sl427_rest(&cursor));
    else if (sl427_dissect_2008(&cursor, envelope.function, has_old_check))
        hydro_frame_detail(frame, "SL 427-2008");
    else if (cursor.function)
        dissect_data(&cursor, &envelope);
    else
        dissect_unknown(&cursor, envelope.function);

    if (has_old_check) {
        proto_tree_add_item(tree, sl427_dialect.ft12.checksum, tvb, envelope.data_end, 1, ENC_NA);
        hydro_add_unverified(frame, tree, tvb);
        proto_tree_add_item(tree, sl427_dialect.ft12.end, tvb, envelope.data_end + 1, 1, ENC_NA);
    } else {
        hydro_ft12_add_trailer(frame, at, &envelope.shape, &sl427_dialect.ft12);
    }
}

static void register_fields(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&sl427_dialect.hf_code, {"Type code", "sl427.type", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
        {&sl427_dialect.hf_part, {"Part data", "sl427.part.data", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_afn, {"Function", "sl427.afn", FT_UINT8, BASE_HEX, VALS(sl427_functions_vals), 0, NULL, HFILL}},
        {&hf_user_afn, {"Maker's function", "sl427.afn.extension", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_count,
         {"Bytes of the picture in this frame", "sl427.picture.count", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_acknowledgement,
         {"Data of the acknowledgement", "sl427.part.acknowledgement", FT_BYTES, BASE_NONE, NULL, 0,
          "The standard gives it no layout", HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_user, {"sl427.afn.user", PI_UNDECODED, PI_NOTE, "Maker's function", EXPFILL}},
        {&ei_reserved, {"sl427.afn.reserved", PI_UNDECODED, PI_WARN, "Reserved function", EXPFILL}},
        {&ei_count, {"sl427.picture.misfit", PI_PROTOCOL, PI_ERROR, "Not a picture", EXPFILL}},
    };
    module_t *preferences = prefs_register_protocol(ids->proto, NULL);

    hydro_envelope_register_fields(ids, &sl427_dialect);
    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    sl427_register_cursor(ids);
    sl427_register_editions(ids, preferences);
    sl427_register_misfit(ids);
    sl427_register_message(ids);
    sl427_register_tail(ids);
    sl427_register_addresses(ids, preferences);
    sl427_register_numbers(ids, preferences);
    sl427_register_flows(ids, preferences);
    sl427_register_values(ids);
    sl427_register_stored(ids, preferences);
    sl427_register_status(ids);
    sl427_register_settings(ids);
    sl427_register_weekday_clock(ids);
    sl427_register_commands(ids);
    sl427_register_echoes(ids);
}

hydro_protocol_t sl427_protocol = {
    .title = N_("SL/T 427 (SZY206) water resources monitoring"),
    .column = "SL427",
    .filter = "sl427",
    .alias = "szy206",
    .first_bytes = "\x68",
    .strength = HYDRO_CERTAIN,
    .parts_clause = "6.3.3.2.3",
    .checksum_clause = "6.3.3.4",
    .probe = sl427_probe,
    .dissect = dissect,
    .register_fields = register_fields,
};
