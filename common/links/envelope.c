/* The envelope that SL/T 427 and format II of SL/T 812.1 share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/links/envelope.h"

#include "common/codecs/crc.h"
#include "common/links/exchange.h"

#define DIR 0x80
#define DIV 0x40
#define FCB 0x30
#define SHORT_HEADER 3
#define LONG_HEADER 4
/* The text sets no limit on a two-byte L. This one is that of a format I body, with room for the envelope. */
#define MAX_LONG_LENGTH 4200

/* Beyond the keys that a protocol makes from its function codes. */
#define PART_KEY (UINT64_C(1) << 48)

static int owner_preference = HYDRO_ENVELOPE_DETECT;

static int ett_control;

static expert_field ei_divs;
static expert_field ei_headless;
static expert_field ei_late;

hydro_verdict_t hydro_envelope_read(const hydro_dialect_t *dialect, const uint8_t *bytes, int length, int header,
                                    hydro_envelope_t *envelope)
{
    if (owner_preference != HYDRO_ENVELOPE_DETECT && owner_preference != (int)dialect->owner)
        return HYDRO_NO_FRAME;
    if (length >= header && bytes[header - 1] != HYDRO_FT12_START)
        return HYDRO_NO_FRAME;
    if (length <= header)
        return HYDRO_NEED_MORE;

    uint8_t control = bytes[header];
    int address = header + (control & DIV ? 2 : 1);
    int data = address + HYDRO_ADDRESS_BYTES + 1;
    int stated = header == LONG_HEADER ? bytes[1] | bytes[2] << 8 : bytes[1];
    int around = header + HYDRO_FT12_TRAILER;

    if (stated > MAX_LONG_LENGTH)
        return HYDRO_NO_FRAME;
    if (length < data)
        return HYDRO_NEED_MORE;
    *envelope = (hydro_envelope_t){
        .shape = {header, around + stated, data + HYDRO_FT12_TRAILER, around + MAX(stated, UINT8_MAX), hydro_crc8_e5,
                  dialect->clause},
        .bytes = bytes,
        .stated = (unsigned)stated,
        .direction = control & DIR ? HYDRO_UP : HYDRO_DOWN,
        .divided = control & DIV,
        .code = control & 0x0F,
        .divs = control & DIV ? bytes[header + 1] : 0,
        .address = address,
        .data = data,
        .function = bytes[data - 1],
    };
    return HYDRO_VERIFIED;
}

void hydro_envelope_set_length(hydro_envelope_t *envelope, int length)
{
    bool whole = hydro_ft12_is_whole(&envelope->shape, envelope->bytes, length);

    envelope->length = length;
    envelope->data_end = whole ? length - HYDRO_FT12_TRAILER : length;
}

static uint64_t sender_of(const hydro_envelope_t *envelope)
{
    const uint8_t *address = envelope->bytes + envelope->address;

    return (UINT64_C(0x100) | address[0]) << 32 | hydro_binary_value(address + 1, HYDRO_ADDRESS_BYTES - 1);
}

hydro_match_t hydro_envelope_match(const hydro_dialect_t *dialect, hydro_envelope_t *envelope, int length, bool final)
{
    bool known = dialect->knows(envelope);
    bool plausible = known && hydro_is_bcd(envelope->bytes + envelope->address + 1, 2);
    hydro_match_t match = hydro_ft12_match(&envelope->shape, envelope->bytes, length, final, plausible);

    match.has_mark = true;
    if (match.verdict == HYDRO_NEED_MORE && plausible)
        match.strength = HYDRO_FAIR;
    if (match.verdict < HYDRO_DAMAGED)
        return match;
    hydro_envelope_set_length(envelope, match.length);
    match.sender = sender_of(envelope);
    if (known)
        match.fit = dialect->fits(envelope) ? HYDRO_FITS : HYDRO_KNOWN_CODE;
    else
        match.fit = dialect->fits_maker && dialect->fits_maker(envelope) ? HYDRO_FITS : HYDRO_FOREIGN;
    if (match.verdict == HYDRO_VERIFIED)
        match.strength = match.fit == HYDRO_FITS || plausible ? HYDRO_CERTAIN : HYDRO_FAIR;
    else if (match.fit == HYDRO_FITS && plausible && envelope->data_end < match.length)
        match.strength = HYDRO_FAIR;
    return match;
}

/* 68 L 68 68 would be a two-byte L beyond the limit, so the third byte decides. */
static int header_of(const hydro_dialect_t *dialect, const uint8_t *bytes, int length)
{
    return dialect->long_length && length >= SHORT_HEADER && bytes[2] != HYDRO_FT12_START ? LONG_HEADER : SHORT_HEADER;
}

hydro_match_t hydro_envelope_probe(const hydro_dialect_t *dialect, const uint8_t *bytes, int length, bool final)
{
    hydro_envelope_t envelope;
    int header = header_of(dialect, bytes, length);
    hydro_verdict_t verdict = hydro_envelope_read(dialect, bytes, length, header, &envelope);

    /* Other protocols have a two-byte L too. */
    if (verdict == HYDRO_VERIFIED && header == LONG_HEADER &&
        (!dialect->knows(&envelope) || hydro_ft12_is_iec(bytes, length)))
        verdict = HYDRO_NO_FRAME;
    if (verdict == HYDRO_VERIFIED)
        return hydro_envelope_match(dialect, &envelope, length, final);
    return (hydro_match_t){.verdict = final ? HYDRO_NO_FRAME : verdict, .has_mark = length >= header};
}

hydro_envelope_t hydro_envelope_of(const hydro_dialect_t *dialect, tvbuff_t *tvb)
{
    int length = (int)tvb_captured_length(tvb);
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, length);
    hydro_envelope_t envelope;

    if (hydro_envelope_read(dialect, bytes, length, header_of(dialect, bytes, length), &envelope) != HYDRO_VERIFIED)
        DISSECTOR_ASSERT_NOT_REACHED(); /* the probe read it */
    hydro_envelope_set_length(&envelope, length);
    return envelope;
}

void hydro_envelope_add_header(hydro_frame_t *frame, hydro_place_t at, const hydro_dialect_t *dialect,
                               const hydro_envelope_t *envelope)
{
    int *const bits[] = {(int *)&dialect->hf_dir, (int *)&dialect->hf_div, (int *)&dialect->hf_fcb,
                         (int *)&dialect->hf_code, NULL};
    int control = envelope->shape.header;

    hydro_ft12_add_header(frame, at, &envelope->shape, &dialect->ft12, envelope->stated);
    proto_tree_add_bitmask_with_flags(at.tree, at.tvb, (unsigned)control, dialect->hf_control, ett_control, bits,
                                      ENC_NA, BMT_NO_APPEND);
    if (envelope->divided)
        proto_tree_add_item(at.tree, dialect->hf_divs, at.tvb, control + 1, 1, ENC_NA);
}

static uint64_t transfer_key(hydro_direction_t direction)
{
    return PART_KEY | direction;
}

hydro_whole_t hydro_envelope_add_part(hydro_frame_t *frame, hydro_place_t data, const hydro_dialect_t *dialect,
                                      const hydro_envelope_t *envelope)
{
    hydro_part_t part = {.key = transfer_key(envelope->direction) | envelope->function << 1,
                         .countdown = envelope->divs,
                         .kind = envelope->code,
                         .ends = envelope->divs == 1};

    hydro_frame_detail(frame, "DIVS %u", envelope->divs);
    if (data.length > 0)
        proto_tree_add_item(data.tree, dialect->hf_part, data.tvb, data.offset, data.length, ENC_NA);
    if (envelope->divs == 0)
        hydro_frame_fault(frame, data.tree, &ei_divs, "DIVS is 0: expected a count from 255 down to 1 (%s)",
                          dialect->clause);
    else if (hydro_ft12_verifies(&envelope->shape, envelope->bytes, envelope->length))
        return hydro_transfer_add(frame, data, &part);
    return (hydro_whole_t){0};
}

/* By DIVS alone: one centre acknowledges a picture's parts under another function. */
void hydro_envelope_link_part(hydro_frame_t *frame, hydro_place_t at, const hydro_envelope_t *envelope,
                              bool acknowledges)
{
    hydro_direction_t sender = acknowledges == (envelope->direction == HYDRO_UP) ? HYDRO_DOWN : HYDRO_UP;
    uint64_t key = transfer_key(sender) | envelope->divs << 1;

    if (!acknowledges)
        hydro_exchange_request(frame, at.tree, at.tvb, &(hydro_request_t){.key = key, .role = HYDRO_PART});
    else if (!hydro_exchange_response(frame, at.tree, at.tvb, key) && envelope->divs > 1)
        hydro_transfer_expect(frame, transfer_key(sender) | envelope->function << 1, envelope->divs);
}

void hydro_envelope_answer_parts(hydro_frame_t *frame, hydro_place_t at)
{
    hydro_exchange_response(frame, at.tree, at.tvb,
                            transfer_key(frame->direction == HYDRO_UP ? HYDRO_DOWN : HYDRO_UP) | 1 << 1);
}

const char *hydro_envelope_flag_headless(hydro_frame_t *frame, proto_item *item, unsigned count, const char *clause)
{
    const char *message = wmem_strdup_printf(
        frame->pinfo->pool, _("The message has no start: expected a part before DIVS %u (%s)"), count, clause);

    hydro_frame_fault(frame, item, &ei_headless, "%s", message);
    return message;
}

void hydro_envelope_check_delay(hydro_frame_t *frame, proto_item *item, hydro_time_t sent, unsigned allowed,
                                const char *clause)
{
    hydro_time_t captured = hydro_capture_time(frame->pinfo);

    if (allowed > 0 && sent != HYDRO_NO_TIME && captured != HYDRO_NO_TIME &&
        ABS(captured - sent) > allowed * HYDRO_MINUTE)
        hydro_expert_format(frame->pinfo, item, &ei_late,
                            "Captured %.0f s %s its time, with %u min allowed: its receiver is to drop it (%s)",
                            (double)ABS(captured - sent), captured > sent ? _("after") : _("before"), allowed, clause);
}

void hydro_envelope_register_fields(const hydro_protocol_ids_t *ids, hydro_dialect_t *dialect)
{
    static const true_false_string directions = {"Up", "Down"};

    hydro_ft12_register_fields(ids, &dialect->ft12);
    dialect->hf_control = hydro_register_own_field(ids, "Control field", "c", FT_UINT8, BASE_HEX, NULL, 0);
    dialect->hf_dir = hydro_register_own_field(ids, "DIR", "dir", FT_BOOLEAN, 8, &directions, DIR);
    dialect->hf_div = hydro_register_own_field(ids, "DIV, divided", "div", FT_BOOLEAN, 8, NULL, DIV);
    dialect->hf_fcb = hydro_register_own_field(ids, "FCB, tries left", "fcb", FT_UINT8, BASE_DEC, NULL, FCB);
    dialect->hf_divs = hydro_register_own_field(ids, "DIVS, parts left", "divs", FT_UINT8, BASE_DEC, NULL, 0);
}

void hydro_envelope_register(const hydro_protocol_ids_t *hydro, module_t *preferences)
{
    static const enum_val_t owners[] = {
        {"detect", "By their content", HYDRO_ENVELOPE_DETECT},
        {"sl427", "SL/T 427 and SZY206", HYDRO_ENVELOPE_SL427},
        {"sl812", "SL/T 812.1 format II", HYDRO_ENVELOPE_SL812},
        {NULL, NULL, 0},
    };
    static ei_register_info experts[] = {
        {&ei_divs, {"hydro.transfer.zero", PI_PROTOCOL, PI_ERROR, "Invalid DIVS", EXPFILL}},
        {&ei_headless, {"hydro.transfer.headless", PI_REASSEMBLE, PI_ERROR, "First part missing", EXPFILL}},
        {&ei_late, {"hydro.late", PI_SEQUENCE, PI_NOTE, "Allowed delay exceeded", EXPFILL}},
    };

    hydro_register_experts(hydro, experts);
    ett_control = hydro_register_subtree();
    prefs_register_enum_preference(preferences, "envelope", "Read 68 L 68 frames as",
                                   "SL/T 427 and format II of SL/T 812.1 have the same envelope.", &owner_preference,
                                   owners, false);
}
