/* Tree items that every protocol needs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/items.h"

/* A clock that was never set, or lost its battery, shows a time outside these. */
#define START_OF_2001 INT64_C(978307200)
#define START_OF_2050 INT64_C(2524608000)
#define MAX_QUOTED 60

const unit_name_string hydro_units_minutes = {" min", NULL};
const unit_name_string hydro_units_seconds = {" s", NULL};

static int hf_undecoded;
static int hf_missing;
static int hf_invalid;
static int hf_sample_time;

static int ett_sample;

static expert_field ei_bad_value;
static expert_field ei_bad_time;
static expert_field ei_unlikely_time;
static expert_field ei_truncated;
static expert_field ei_snapped;

const uint8_t *hydro_bytes_of(tvbuff_t *tvb, int length)
{
    return length > 0 ? tvb_get_ptr(tvb, 0, length) : (const uint8_t *)"";
}

proto_item *hydro_add_uint(hydro_place_t at, int hf, uint32_t value)
{
    return proto_tree_add_uint(at.tree, hf, at.tvb, at.offset, at.length, value);
}

proto_item *hydro_add_string(hydro_place_t at, int hf, const char *value)
{
    return proto_tree_add_string(at.tree, hf, at.tvb, at.offset, at.length, value);
}

proto_item *hydro_add_number(hydro_place_t at, int hf, const hydro_decimal_t *number, const char *unit)
{
    if (!proto_field_is_referenced(at.tree, hf))
        return at.tree;
    return proto_tree_add_double_format_value(at.tree, hf, at.tvb, at.offset, at.length, hydro_decimal_value(number),
                                              "%s%s%s", number->text, *unit ? " " : "", unit);
}

proto_item *hydro_add_time(hydro_place_t at, int hf, hydro_time_t time)
{
    nstime_t value = {.secs = (time_t)time};

    if (!proto_field_is_referenced(at.tree, hf))
        return at.tree;
    return proto_tree_add_time_format_value(at.tree, hf, at.tvb, at.offset, at.length, &value, "%s",
                                            hydro_time_to_text(time, hydro_zone).text);
}

void hydro_add_sample_time(hydro_place_t at, proto_item *sample, hydro_time_t time)
{
    if (time == HYDRO_NO_TIME || !proto_field_is_referenced(at.tree, hf_sample_time))
        return;
    proto_item_append_text(sample, " at %s", hydro_time_to_text(time, hydro_zone).text);
    proto_item_set_generated(hydro_add_time(hydro_under(at, sample, ett_sample), hf_sample_time, time));
}

void hydro_add_bits(hydro_place_t at, const hydro_table_t *bits, uint32_t value)
{
    for (size_t i = 0; at.tree && i < bits->count; i++)
        proto_tree_add_boolean(at.tree, *bits->rows[i].hf, at.tvb, at.offset, at.length, value);
}

void hydro_add_alarms(hydro_frame_t *frame, const hydro_table_t *bits, int alarm, uint32_t value)
{
    if (frame->direction != HYDRO_UP)
        return;
    hydro_frame_alarm(frame, NULL, NULL);
    for (const hydro_row_t *row = bits->rows; value != 0 && row < bits->rows + bits->count; row++) {
        if (row->layout == alarm && value >> row->code & 1) {
            hydro_frame_alarm(frame, row->name, row->name_zh);
            hydro_frame_detail(frame, "%s alarm", row->name);
        }
    }
}

hydro_place_t hydro_under(hydro_place_t at, proto_item *item, int ett)
{
    at.tree = proto_item_add_subtree(item, ett);
    return at;
}

void hydro_add_link(proto_tree *tree, tvbuff_t *tvb, int hf, uint32_t packet)
{
    if (packet != 0)
        proto_item_set_generated(proto_tree_add_uint(tree, hf, tvb, 0, 0, packet));
}

proto_item *hydro_add_undecoded(hydro_place_t at)
{
    return at.length > 0 ? proto_tree_add_item(at.tree, hf_undecoded, at.tvb, at.offset, at.length, ENC_NA) : at.tree;
}

static const char *label_at(hydro_place_t at, const char *label)
{
    return at.tree ? hydro_label(PNODE_POOL(at.tree), label) : label;
}

proto_item *hydro_add_missing(hydro_place_t at, const char *code, const char *label)
{
    return proto_tree_add_string_format(at.tree, hf_missing, at.tvb, at.offset, at.length, code, "%s: missing (缺测)",
                                        label_at(at, label));
}

static proto_item *add_invalid(hydro_place_t at, const char *label)
{
    return proto_tree_add_bytes_format(at.tree, hf_invalid, at.tvb, at.offset, at.length, NULL, "%s: invalid (无效)",
                                       label_at(at, label));
}

void hydro_add_bad_reading(hydro_frame_t *frame, hydro_place_t at, const char *label, const char *expected,
                           hydro_reading_t *reading)
{
    reading->item = add_invalid(at, label);
    reading->flag = HYDRO_INVALID;
    reading->remark = wmem_strdup_printf(frame->pinfo->pool, _("%s is invalid: expected %s"), _(label), _(expected));
    hydro_frame_fault(frame, reading->item, &ei_bad_value, "%s", reading->remark);
}

proto_item *hydro_add_bad_value(hydro_frame_t *frame, hydro_place_t at, const char *label, const char *expected)
{
    hydro_reading_t unwanted;

    hydro_add_bad_reading(frame, at, label, expected, &unwanted);
    return unwanted.item;
}

proto_item *hydro_add_station_time(hydro_frame_t *frame, hydro_place_t at, int hf, hydro_time_t time)
{
    proto_item *item = hydro_add_time(at, hf, time);

    if (time + hydro_zone < START_OF_2001 || time + hydro_zone >= START_OF_2050)
        hydro_expert_format(frame->pinfo, item, &ei_unlikely_time,
                            "%s is in the year %.4s: the clock was probably never set", hydro_field_name(hf),
                            hydro_time_to_text(time, hydro_zone).text);
    return item;
}

void hydro_add_bad_time(hydro_frame_t *frame, hydro_place_t at, int hf, const char *fault, const char *clause)
{
    const char *name = hydro_field_name(hf);

    hydro_frame_fault(frame, add_invalid(at, proto_registrar_get_name(hf)), &ei_bad_time,
                      "%s is no date and time: %s (%s)", name, _(fault), clause);
}

hydro_time_t hydro_add_clock(hydro_frame_t *frame, hydro_place_t at, int hf, const uint8_t *bcd, size_t length,
                             const char *clause)
{
    hydro_clock_t clock;
    const char *fault = hydro_clock_from_bcd(bcd, length, &clock);

    if (fault) {
        fault = wmem_strdup_printf(frame->pinfo->pool, _("in %s, %s"), hydro_hex_digits(frame, bcd, length), _(fault));
        hydro_add_bad_time(frame, at, hf, fault, clause);
        return HYDRO_NO_TIME;
    }

    hydro_time_t time = hydro_time_from_clock(&clock, hydro_zone);

    hydro_add_station_time(frame, at, hf, time);
    return time;
}

const char *hydro_hex_digits(hydro_frame_t *frame, const uint8_t *bytes, size_t count)
{
    char *digits = wmem_alloc(frame->pinfo->pool, 2 * count + 1);

    hydro_bytes_to_hex(bytes, count, digits);
    return digits;
}

const char *hydro_channel(hydro_frame_t *frame, unsigned number)
{
    hydro_decimal_t decimal;

    hydro_decimal_from_uint(number, 0, &decimal);
    return wmem_strdup(frame->pinfo->pool, decimal.text);
}

/* A few characters of GB 2312 can be valid UTF-8, of alphabets that nobody here writes. Greek is used, for units. */
static bool is_utf8(const char *bytes, int length)
{
    bool odd_letters = false;

    if (!g_utf8_validate(bytes, length, NULL))
        return false;
    for (const uint8_t *byte = (const uint8_t *)bytes; length-- > 0; byte++) {
        if (*byte >= 0xE0)
            return true;
        odd_letters = odd_letters || (*byte >= 0xC4 && *byte != 0xCE);
    }
    return !odd_letters;
}

const char *hydro_get_text(hydro_frame_t *frame, hydro_place_t at)
{
    const char *bytes = (const char *)tvb_get_ptr(at.tvb, at.offset, at.length);

    while (at.length > 0 && bytes[at.length - 1] == '\0')
        at.length--;
    if (at.length == 0)
        return "";

    unsigned encoding = is_utf8(bytes, at.length) ? ENC_UTF_8 : ENC_GB18030;

    return (const char *)tvb_get_string_enc(frame->pinfo->pool, at.tvb, at.offset, at.length, encoding);
}

const char *hydro_printable(hydro_frame_t *frame, const char *text)
{
    wmem_allocator_t *pool = frame->pinfo->pool;

    if (g_utf8_strlen(text, -1) > MAX_QUOTED)
        text = wmem_strdup_printf(pool, "%.*s…", (int)(g_utf8_offset_to_pointer(text, MAX_QUOTED) - text), text);
    return format_text_string(pool, (const void *)text); /* its signedness differs between versions */
}

void hydro_frame_quote(hydro_frame_t *frame, const char *text)
{
    hydro_frame_detail(frame, "\"%s\"", hydro_printable(frame, text));
}

proto_item *hydro_add_checksum(hydro_frame_t *frame, hydro_place_t at, int hf, uint32_t computed)
{
    const hydro_protocol_ids_t *ids = &frame->protocol->ids;
    expert_field bad = ids->ei_checksum_bad;
    uint32_t sent = hydro_binary_value(tvb_get_ptr(at.tvb, at.offset, at.length), (size_t)at.length);

    frame->checksum = sent == computed ? PROTO_CHECKSUM_E_GOOD : PROTO_CHECKSUM_E_BAD;

    /* It would word the expert item itself, and in English. */
    proto_item *item = proto_tree_add_checksum(at.tree, at.tvb, (unsigned)at.offset, hf, ids->hf_checksum_status, NULL,
                                               frame->pinfo, computed, ENC_BIG_ENDIAN, PROTO_CHECKSUM_VERIFY);

    if (sent != computed)
        hydro_expert_format(frame->pinfo, item, &bad, "Bad checksum [should be 0x%0*x]", 2 * at.length, computed);
    return item;
}

void hydro_add_checksum_status(hydro_frame_t *frame, hydro_place_t at, proto_checksum_enum_e status)
{
    frame->checksum = status;
    proto_item_set_generated(
        proto_tree_add_uint(at.tree, frame->protocol->ids.hf_checksum_status, at.tvb, 0, 0, status));
}

/* Words it as proto_tree_add_checksum does. */
void hydro_judge_checksum(hydro_frame_t *frame, hydro_place_t at, proto_item *item, const char *right)
{
    expert_field bad = frame->protocol->ids.ei_checksum_bad;

    if (right) {
        proto_item_append_text(item, " incorrect, should be %s", right);
        hydro_expert_format(frame->pinfo, item, &bad, "Bad checksum [should be %s]", right);
    } else {
        proto_item_append_text(item, " [correct]");
    }
    hydro_add_checksum_status(frame, at, right ? PROTO_CHECKSUM_E_BAD : PROTO_CHECKSUM_E_GOOD);
}

proto_item *hydro_add_read_checksum(hydro_frame_t *frame, hydro_place_t at, int hf, uint32_t sent, uint32_t computed)
{
    proto_item *item = hydro_add_uint(at, hf, sent);

    hydro_judge_checksum(frame, at, item,
                         sent == computed
                             ? NULL
                             : wmem_strdup_printf(frame->pinfo->pool, "0x%0*x",
                                                  proto_registrar_get_ftype(hf) == FT_UINT8 ? 2 : 4, computed));
    return item;
}

void hydro_add_unchecked(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb)
{
    frame->unchecked = true;
    hydro_add_unverified(frame, tree, tvb);
}

void hydro_add_unverified(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb)
{
    hydro_add_checksum_status(frame, (hydro_place_t){tree, tvb, 0, 0}, PROTO_CHECKSUM_E_UNVERIFIED);
}

void hydro_flag_truncated(hydro_frame_t *frame, proto_item *item, int length, int declared, const char *clause)
{
    frame->is_truncated = true;
    if (frame->snapped)
        hydro_frame_fault(frame, item, &ei_snapped, "The capture's snap length kept %d of the frame's %d bytes", length,
                          declared);
    else
        hydro_frame_fault(frame, item, &ei_truncated,
                          "Truncated frame: its length field makes %d bytes expected, but it has %d (%s)", declared,
                          length, clause);
}

void hydro_items_register(const hydro_protocol_ids_t *hydro)
{
    static hf_register_info fields[] = {
        {&hf_undecoded,
         {"Undecoded", "hydro.undecoded", FT_BYTES, BASE_NONE, NULL, 0, "Bytes within a frame that cannot be explained",
          HFILL}},
        {&hf_missing,
         {"Missing value", "hydro.missing", FT_STRING, BASE_NONE, NULL, 0,
          "The code of a value that the device marks as absent", HFILL}},
        {&hf_invalid,
         {"Invalid value", "hydro.invalid", FT_BYTES, BASE_NONE, NULL, 0,
          "Bytes that should be a number or a time, and are not", HFILL}},
        {&hf_sample_time,
         {"Time of the sample", "hydro.sample_time", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_bad_value, {"hydro.bad_value", PI_PROTOCOL, PI_ERROR, "Invalid value", EXPFILL}},
        {&ei_bad_time, {"hydro.bad_time", PI_PROTOCOL, PI_ERROR, "Invalid date", EXPFILL}},
        {&ei_unlikely_time, {"hydro.unlikely_time", PI_PROTOCOL, PI_NOTE, "Clock probably never set", EXPFILL}},
        {&ei_truncated, {"hydro.truncated", PI_PROTOCOL, PI_ERROR, "Truncated frame", EXPFILL}},
        {&ei_snapped, {"hydro.snapped", PI_UNDECODED, PI_ERROR, "Cut by the snap length", EXPFILL}},
    };

    hydro_register_fields(hydro, fields);
    hydro_register_experts(hydro, experts);
    ett_sample = hydro_register_subtree();
}
