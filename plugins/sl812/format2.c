/* Frame format II (7.3.4.3): the body of format I, low byte first, in the envelope of SL/T 427.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/format2.h"

#include "common/links/learned_facts.h"
#include "plugins/sl812/address.h"
#include "plugins/sl812/body.h"
#include "plugins/sl812/byte_order.h"
#include "plugins/sl812/control.h"
#include "plugins/sl812/links.h"
#include "plugins/sl812/marks.h"
#include "tables/sl812_functions.h"
#include "tables/sl812_transfer_modes.h"

#define AUX_BYTES 3

/* 7.3.4.3.4 d */
enum {
    SEND = 1,
    SEND_CONFIRM,
    PARTS_CONFIRM,
    QUERY,
    QUERY_PARTS
};

static int hf_password;
static int hf_delay;

static expert_field ei_mode;

static int body_length(const hydro_envelope_t *envelope)
{
    return envelope->data_end - AUX_BYTES - envelope->data;
}

static bool knows(const hydro_envelope_t *envelope)
{
    int least = envelope->data + (envelope->divided ? 0 : SL812_STAMP_BYTES) + AUX_BYTES + HYDRO_FT12_TRAILER;

    return envelope->code >= SEND && envelope->code <= QUERY_PARTS && envelope->shape.declared >= least &&
           hydro_table_find(&sl812_functions, envelope->function);
}

static bool starts_body(const hydro_envelope_t *envelope, const uint8_t *body, int length)
{
    if (sl812_is_control(envelope->function) && length > SL812_STAMP_BYTES)
        return sl812_fits_control(envelope->function, body, length);
    if (length > SL812_STAMP_BYTES + 2 && body[SL812_STAMP_BYTES] == SL812_GUIDE_STATION &&
        body[SL812_STAMP_BYTES + 1] == SL812_GUIDE_STATION)
        return true;
    if (length < SL812_STAMP_BYTES || !sl812_has_send_time(body))
        return false;
    return length == SL812_STAMP_BYTES || envelope->direction == HYDRO_DOWN ||
           body[SL812_STAMP_BYTES] == SL812_GUIDE_STATION || body[SL812_STAMP_BYTES] == SL812_GUIDE_MANUAL ||
           body[SL812_STAMP_BYTES + 1] == SL812_GUIDE_STATION;
}

static bool fits(const hydro_envelope_t *envelope)
{
    return starts_body(envelope, envelope->bytes + envelope->data, body_length(envelope));
}

/* Makers of SL/T 427 devices use the same codes, so the body must start as only one of ours does. */
static bool fits_maker(const hydro_envelope_t *envelope)
{
    const uint8_t *body = envelope->bytes + envelope->data;
    int length = body_length(envelope);

    return envelope->function >= SL812_FIRST_USER_FUNCTION && envelope->code >= SEND && envelope->code <= QUERY_PARTS &&
           (length == SL812_STAMP_BYTES ||
            (length > SL812_STAMP_BYTES + 2 && hydro_is_filled(body + SL812_STAMP_BYTES, 2, SL812_GUIDE_STATION))) &&
           sl812_has_send_time(body);
}

static hydro_dialect_t dialect = {
    .owner = HYDRO_ENVELOPE_SL812,
    .long_length = true,
    .clause = "7.3.4.3",
    .knows = knows,
    .fits = fits,
    .fits_maker = fits_maker,
};

hydro_match_t sl812_probe_format2(const uint8_t *bytes, int length, bool final, const hydro_site_t *site _U_)
{
    return hydro_envelope_probe(&dialect, bytes, length, final);
}

/* In M4 and M5 a query and the confirmation of its answer look alike, but the latter repeats the answer's serial number
 * (7.3.3.3.1). */
static bool confirms_answer(const sl812_reader_t *reader, const hydro_envelope_t *envelope, bool is_sound)
{
    hydro_frame_t *frame = reader->frame;
    hydro_subject_t subject = {&hf_delay, frame->station, envelope->function};
    const uint8_t *serial = reader->bytes + reader->offset;

    if (envelope->code < QUERY || sl812_remaining(reader) < SL812_STAMP_BYTES ||
        hydro_is_filled(serial, SL812_SERIAL_BYTES, 0))
        return false;
    if (frame->direction == HYDRO_UP) {
        if (is_sound)
            hydro_learn(frame->pinfo, &frame->site, subject, serial, SL812_SERIAL_BYTES);
        return false;
    }

    const uint8_t *answer = hydro_known(&frame->site, subject).value;

    return answer && sl812_remaining(reader) == SL812_STAMP_BYTES && memcmp(answer, serial, SL812_SERIAL_BYTES) == 0;
}

static void dissect_body(sl812_reader_t reader, const hydro_envelope_t *envelope, sl812_message_t *message)
{
    message->acknowledges = confirms_answer(&reader, envelope, message->sound) || message->acknowledges;
    sl812_choose_byte_order(&reader, message, true);
    sl812_dissect_body(&reader, message);
}

static void dissect_part(const sl812_reader_t *part, const hydro_envelope_t *envelope, sl812_message_t *message)
{
    hydro_whole_t whole =
        hydro_envelope_add_part(part->frame, sl812_place(part, part->offset, part->end), &dialect, envelope);

    if (!whole.tvb)
        return;

    sl812_reader_t body =
        sl812_reader(part->frame, part->tree, whole.tvb, 0, (int)tvb_captured_length(whole.tvb), false);

    if (starts_body(envelope, body.bytes, body.end))
        dissect_body(body, envelope, message);
    else
        hydro_envelope_flag_headless(part->frame, hydro_add_undecoded(sl812_place(&body, 0, body.end)), whole.count,
                                     "7.3.4.3.4 b");
}

/* The centre divides nothing as short as a serial number and a time, but a query in mode M5 has DIV set. */
static bool is_part_acknowledgement(const hydro_envelope_t *envelope)
{
    const uint8_t *body = envelope->bytes + envelope->data;
    int length = body_length(envelope);

    if (envelope->direction == HYDRO_UP)
        return envelope->divided && length <= 0 && envelope->divs > 1;
    return envelope->divided && length <= SL812_STAMP_BYTES &&
           !(envelope->code == QUERY_PARTS && length == SL812_STAMP_BYTES &&
             hydro_is_filled(body, SL812_SERIAL_BYTES, 0));
}

static void check_mode(hydro_frame_t *frame, proto_tree *tree, const hydro_envelope_t *envelope)
{
    bool in_parts = envelope->code == PARTS_CONFIRM || envelope->code == QUERY_PARTS;

    if (envelope->code < SEND || envelope->code > QUERY_PARTS)
        hydro_expert_format(frame->pinfo, tree, &ei_mode, "The transfer mode is %u: expected 1 to 5 (7.3.4.3.4 d)",
                            envelope->code);
    else if (envelope->direction == HYDRO_UP && in_parts != envelope->divided)
        hydro_expert_format(frame->pinfo, tree, &ei_mode, "DIV is %d: expected %d in mode M%u (7.3.4.3.4 d)",
                            envelope->divided, in_parts, envelope->code);
}

/* 7.3.4.3.8 */
static void dissect_aux(sl812_reader_t *reader, const sl812_message_t *message)
{
    proto_item *item = NULL;

    sl812_take_uint(reader, 2, hf_password, NULL);

    int delay = sl812_take_uint(reader, 1, hf_delay, &item);

    hydro_envelope_check_delay(reader->frame, item, message->sent, (unsigned)MAX(delay, 0), "7.3.4.3.8 c");
}

void sl812_dissect_format2(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    hydro_envelope_t envelope = hydro_envelope_of(&dialect, tvb);
    hydro_place_t at = {tree, tvb, 0, envelope.length};
    sl812_field_t address = {
        {tree, tvb, envelope.address, SL812_ADDRESS_BYTES}, envelope.bytes + envelope.address, SL812_ADDRESS_BYTES};
    bool cut = envelope.data_end == envelope.length;
    int body_end = cut ? envelope.data_end : MAX(envelope.data, envelope.data_end - AUX_BYTES);
    sl812_reader_t body = sl812_reader(frame, tree, tvb, envelope.data, body_end, false);
    sl812_reader_t aux = sl812_reader(frame, tree, tvb, body_end, envelope.data_end, false);
    bool down = envelope.direction == HYDRO_DOWN;
    bool confirmed = envelope.code == SEND_CONFIRM || envelope.code == PARTS_CONFIRM;
    bool acknowledges_part = is_part_acknowledgement(&envelope);
    bool is_part = envelope.divided && !acknowledges_part && !(down && envelope.code == QUERY_PARTS);
    sl812_message_t message = {.function = envelope.function,
                               .acknowledges = down && !sl812_is_control(envelope.function),
                               .may_command = !acknowledges_part,
                               .cut = cut,
                               .sound = hydro_ft12_verifies(&envelope.shape, envelope.bytes, envelope.length),
                               .serial = -1,
                               .sent = HYDRO_NO_TIME};

    hydro_envelope_add_header(frame, at, &dialect, &envelope);
    check_mode(frame, tree, &envelope);
    hydro_frame_identify(frame, tree, tvb, envelope.address, SL812_ADDRESS_BYTES,
                         sl812_add_own_address(frame, &address), envelope.direction,
                         sl812_function_title(frame, envelope.function));
    sl812_add_function(frame, (hydro_place_t){tree, tvb, envelope.data - 1, 1}, envelope.function);
    message.acknowledges = message.acknowledges && (confirmed || acknowledges_part);
    if (is_part) {
        dissect_part(&body, &envelope, &message);
    } else if (!acknowledges_part || !sl812_at_end(&body)) {
        dissect_body(body, &envelope, &message);
    }
    if (acknowledges_part)
        hydro_frame_detail(frame, "DIVS %u acknowledged", envelope.divs);
    else if (message.acknowledges)
        hydro_frame_detail(frame, "acknowledged");
    aux.low_first = true;
    if (!cut)
        dissect_aux(&aux, &message);
    hydro_ft12_add_trailer(frame, at, &envelope.shape, &dialect.ft12);
    if (frame->checksum != PROTO_CHECKSUM_E_GOOD)
        return;
    message.awaits_answer = (confirmed || envelope.code == QUERY) && !envelope.divided;
    if (acknowledges_part || (is_part && !(down && message.serial >= 0)))
        hydro_envelope_link_part(frame, at, &envelope, acknowledges_part);
    if (!acknowledges_part && !(is_part && down && message.serial < 0))
        sl812_link(frame, tree, tvb, &message);
    if (!envelope.divided && message.acknowledges && frame->answers == HYDRO_NO_REQUEST)
        hydro_envelope_answer_parts(frame, at);
}

void sl812_register_format2(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&dialect.hf_code,
         {"Transfer mode", "sl812.mode", FT_UINT8, BASE_DEC, VALS(sl812_transfer_modes_vals), 0x0F, NULL, HFILL}},
        {&dialect.hf_part, {"Part data", "sl812.part.data", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_password, {"Password", "sl812.password", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_delay,
         {"Allowed delay", "sl812.delay", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &hydro_units_minutes, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_mode, {"sl812.mode.invalid", PI_PROTOCOL, PI_WARN, "Invalid transfer mode", EXPFILL}},
    };

    hydro_envelope_register_fields(ids, &dialect);
    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
