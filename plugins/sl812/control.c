/* The body of a control function (7.5.3): a cause of transmission, and information objects.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/control.h"

#include "common/links/exchange.h"
#include "plugins/sl812/address.h"
#include "tables/sl812_causes.h"
#include "tables/sl812_qualities.h"

#define HEAD_BYTES 8 /* the count, the cause and the common address */
#define OBJECT_BYTES 3
#define TAG_BYTES 6
#define FLOAT_BYTES 4
#define INTEGER_BYTES 2

#define SEQUENCE 0x80
#define TEST 0x80
#define NEGATIVE 0x40
#define CAUSE 0x3F
#define SELECT 0x80
#define QUALIFIER 0x7C
#define DESCRIPTORS 0x70 /* NT, SB and BL, which no command has */

/* No gate opens by so little or so much, but most floats do with their bytes swapped. */
#define LEAST_SET_POINT 1e-6
#define GREATEST_SET_POINT 1e9

typedef struct {
    int value_bytes; /* 0 if no shape fits */
    bool tagged;
} shape_t;

static const value_string single_vals[] = {{0, "Off (开)"}, {1, "On (合)"}, {0, NULL}};
static const value_string double_vals[] = {
    {0, "Not allowed"}, {1, "Off (开)"}, {2, "On (合)"}, {3, "Not allowed"}, {0, NULL}};
static const value_string double_point_vals[] = {
    {0, "Intermediate (中间状态)"}, {1, "Off (开)"}, {2, "On (合)"}, {3, "Indeterminate (不确定)"}, {0, NULL}};

static int hf_sequence;
static int hf_count;
static int hf_test;
static int hf_negative;
static int hf_cause;
static int hf_extension;
static int hf_common;
static int hf_object;
static int hf_select;
static int hf_qualifier;
static int hf_single;
static int hf_double;
static int hf_single_point;
static int hf_double_point;
static int hf_set_point;
static int hf_tag;

static int ett_object;

static expert_field ei_cause;
static expert_field ei_refused;
static expert_field ei_common;
static expert_field ei_shape;
static expert_field ei_extension;
static expert_field ei_command;
static expert_field ei_quality;
static expert_field ei_unlikely;

/* The second byte of the cause may announce time tags and integers, but by no defined code. So the length decides. */
static shape_t find_shape(unsigned function, unsigned first, int length)
{
    int count = (int)(first & ~SEQUENCE);
    int elements = length - OBJECT_BYTES * (first & SEQUENCE ? 1 : count);
    int size = count > 0 && elements % count == 0 ? elements / count : 0;
    shape_t shape = {size > TAG_BYTES ? size - TAG_BYTES : size, size > TAG_BYTES};

    if (function == SL812_SET_POINT ? shape.value_bytes != FLOAT_BYTES && shape.value_bytes != INTEGER_BYTES
                                    : shape.value_bytes != 1)
        shape.value_bytes = 0;
    return shape;
}

bool sl812_is_control(unsigned function)
{
    return function >= SL812_SINGLE_COMMAND && function <= SL812_SET_POINT;
}

bool sl812_fits_control(unsigned function, const uint8_t *body, int length)
{
    return find_shape(function, body[0], length - HEAD_BYTES).value_bytes > 0 &&
           hydro_table_find(&sl812_causes, body[body[1] == 0 ? 2 : 1] & CAUSE);
}

static void add_flag(hydro_place_t at, int hf, uint32_t byte)
{
    proto_tree_add_boolean(at.tree, hf, at.tvb, at.offset, at.length, byte);
}

/* Table 27. Gives its second byte. */
static unsigned dissect_cause(sl812_reader_t *reader, sl812_order_t *order)
{
    hydro_frame_t *frame = reader->frame;
    sl812_field_t field;

    if (!sl812_take(reader, 2, "the cause of transmission", &field))
        return 0;

    /* No cause is 0, so a sender that takes the two bytes for one number is understood too. */
    int place = field.bytes[reader->low_first] != 0 ? reader->low_first : !reader->low_first;
    uint8_t byte = field.bytes[place];
    const hydro_row_t *cause = hydro_table_find(&sl812_causes, byte & CAUSE);
    bool up = frame->direction == HYDRO_UP;

    add_flag(field.at, hf_test, byte);
    add_flag(field.at, hf_negative, byte);
    proto_item *item = hydro_add_uint(field.at, hf_cause, byte);

    hydro_add_uint(field.at, hf_extension, field.bytes[!place]);
    hydro_frame_detail(frame, "%s%s%s", cause ? cause->name : "Other cause", byte & NEGATIVE ? " (negative)" : "",
                       byte & TEST ? " (test)" : "");
    if (!cause || (cause->layout == SL812_CAUSES_DOWN) == up) {
        hydro_expert_format(frame->pinfo, item, &ei_cause, "The cause is %u: expected %s (7.5.3.2.2 c)", byte & CAUSE,
                            up ? _("7, 9, 10 or 44 to 47") : _("6 or 8"));
        return field.bytes[!place];
    }
    order->cause = cause->code;
    order->is_test = byte & TEST;
    order->refused = up && (byte & NEGATIVE || cause->layout == SL812_CAUSES_REFUSAL);
    if (order->refused)
        hydro_expert_format(frame->pinfo, item, &ei_refused, "The station refuses: %s (7.5.3.2.2)",
                            cause->layout == SL812_CAUSES_REFUSAL ? hydro_row_name(cause) : _("negative confirmation"));
    return field.bytes[!place];
}

/* Tables 28 and 29. */
static const char *dissect_command(hydro_frame_t *frame, hydro_place_t at, bool twofold, uint8_t byte)
{
    unsigned state = byte & (twofold ? 3 : 1);

    add_flag(at, hf_select, byte);
    hydro_add_uint(at, hf_qualifier, byte);
    proto_item *item = hydro_add_uint(at, twofold ? hf_double : hf_single, byte);

    if (byte & QUALIFIER || (twofold ? state == 0 || state == 3 : byte & 2))
        hydro_expert_format(frame->pinfo, item, &ei_command,
                            "The command is %02X: expected %s, with or without S/E (%s)", byte,
                            twofold ? _("01 or 02") : _("00 or 01"), twofold ? "table 29" : "table 28");
    return wmem_strdup_printf(frame->pinfo->pool, "%s %s", byte & SELECT ? "select" : "execute",
                              val_to_str_const(state, twofold ? double_vals : single_vals, ""));
}

/* Tables 30 and 31. */
static const char *dissect_point(hydro_frame_t *frame, hydro_place_t at, bool twofold, uint8_t byte)
{
    hydro_add_bits(at, &sl812_qualities, byte);
    proto_item *item = hydro_add_uint(at, twofold ? hf_double_point : hf_single_point, byte);

    if (byte & 0xF0)
        hydro_expert_format(frame->pinfo, item, &ei_quality,
                            "The state is marked as invalid, not current, substituted or blocked (table 30)");
    return wmem_strdup_printf(frame->pinfo->pool, "%s%s",
                              val_to_str_const(byte & (twofold ? 3 : 1), twofold ? double_point_vals : single_vals, ""),
                              byte & 0xF0 ? ", doubtful" : "");
}

/* 7.5.3.2.5 e, f */
static const char *dissect_set_point(hydro_frame_t *frame, hydro_place_t at, const sl812_field_t *field)
{
    uint32_t bits = hydro_binary_value(field->bytes, (size_t)field->count);
    hydro_decimal_t number;

    if (field->count == INTEGER_BYTES) {
        hydro_decimal_from_int((int16_t)bits, &number);
    } else if (!hydro_decimal_from_float(bits, &number)) {
        hydro_add_bad_value(frame, at, "Set point", "a finite number (7.5.3.2.5 f)");
        return "invalid";
    }

    proto_item *item = hydro_add_number(at, hf_set_point, &number, "");
    double size = ABS(hydro_decimal_value(&number));
    hydro_decimal_t swapped;

    if (size == 0 || (size >= LEAST_SET_POINT && size <= GREATEST_SET_POINT))
        return wmem_strdup(frame->pinfo->pool, number.text);
    hydro_expert_format(frame->pinfo, item, &ei_unlikely,
                        "The set point is implausible; in the other byte order it is %s (7.5.3.2.5 f)",
                        hydro_decimal_from_float(GUINT32_SWAP_LE_BE(bits), &swapped) ? swapped.text : _("no number"));
    return wmem_strdup_printf(frame->pinfo->pool, "%g (suspect)", hydro_decimal_value(&number));
}

static void dissect_object(sl812_reader_t *reader, sl812_message_t *message, shape_t shape, uint32_t address)
{
    hydro_frame_t *frame = reader->frame;
    sl812_order_t *order = &message->order;
    bool twofold = message->function == SL812_DOUBLE_COMMAND;
    sl812_field_t field;
    const char *text;

    if (!sl812_take(reader, shape.value_bytes, "an information element", &field))
        return;

    uint32_t value = hydro_binary_value(field.bytes, (size_t)field.count);
    sl812_object_t object = {.address = address, .value = value};

    if (message->function == SL812_SET_POINT) {
        text = dissect_set_point(frame, field.at, &field);
    } else if (frame->direction == HYDRO_UP && (order->cause == 0 || value & DESCRIPTORS)) {
        text = dissect_point(frame, field.at, twofold, (uint8_t)value);
        object.is_point = true;
    } else {
        text = dissect_command(frame, field.at, twofold, (uint8_t)value);
        object.selects = value & SELECT;
        object.value &= ~(uint32_t)SELECT;
    }
    order->objects[order->count++] = object;
    hydro_frame_detail(frame, "object %u: %s", address, text);
    if (shape.tagged)
        sl812_take_time(reader, TAG_BYTES, hf_tag, "7.5.3.2.6");
}

static void dissect_objects(sl812_reader_t *reader, sl812_message_t *message, unsigned first, shape_t shape)
{
    proto_tree *body = reader->tree;
    unsigned count = first & ~SEQUENCE;
    uint32_t object = 0;

    message->order.objects = wmem_alloc_array(reader->frame->pinfo->pool, sl812_object_t, count);
    for (unsigned i = 0; i < count && !reader->failed; i++) {
        proto_item *item = NULL;

        if (i == 0 || !(first & SEQUENCE))
            object = (uint32_t)sl812_take_uint(reader, OBJECT_BYTES, hf_object, &item);
        else
            proto_item_set_generated(item = hydro_add_uint(sl812_place(reader, 0, 0), hf_object, ++object));
        reader->tree = proto_item_add_subtree(item, ett_object);
        dissect_object(reader, message, shape, object);
        reader->tree = body;
    }
}

void sl812_dissect_control(sl812_reader_t *reader, sl812_message_t *message)
{
    hydro_frame_t *frame = reader->frame;
    sl812_field_t field;

    message->digest = hydro_digest(reader->bytes + reader->offset, reader->end - reader->offset);
    if (!sl812_take(reader, 1, "the count of objects", &field))
        return;

    unsigned first = field.bytes[0];

    add_flag(field.at, hf_sequence, first);
    hydro_add_uint(field.at, hf_count, first);

    unsigned extension = dissect_cause(reader, &message->order);

    if (!sl812_take_address(reader, &field))
        return;
    if (strcmp(sl812_add_address(frame, &field, hf_common), frame->station) != 0)
        hydro_expert(frame->pinfo, reader->tree, &ei_common);

    int length = sl812_remaining(reader);
    shape_t shape = find_shape(message->function, first, length);

    /* One float under a wrong count is as long as two integers under one address. */
    if (extension == 0 && first & SEQUENCE && shape.value_bytes == INTEGER_BYTES)
        shape.value_bytes = 0;
    if (shape.value_bytes == 0 && (length > 0 || (first & ~SEQUENCE) > 0)) {
        hydro_frame_fault(frame, hydro_add_undecoded(sl812_place(reader, reader->offset, reader->end)), &ei_shape,
                          "%d bytes do not fit the count of objects, %u: expected an address of 3 bytes, an "
                          "element of %s, and perhaps a time tag of 6 for each (table 25)",
                          length, first & ~SEQUENCE, message->function == SL812_SET_POINT ? _("4 or 2") : "1");
        return;
    }
    if (extension == 0 && (shape.tagged || shape.value_bytes == INTEGER_BYTES))
        hydro_expert_format(frame->pinfo, reader->tree, &ei_extension,
                            "The objects have %s: expected a second byte of the cause other than 0 (table 27)",
                            shape.tagged ? _("time tags") : _("integers"));
    dissect_objects(reader, message, first, shape);
    sl812_finish(reader, "the last object");
}

void sl812_register_control(const hydro_protocol_ids_t *ids)
{
    static const true_false_string select_execute = {"Select (选择)", "Execute (执行)"};
    static hf_register_info fields[] = {
        {&hf_sequence,
         {"SQ, one address for all objects", "sl812.control.sq", FT_BOOLEAN, 8, NULL, SEQUENCE, NULL, HFILL}},
        {&hf_count, {"Objects", "sl812.control.count", FT_UINT8, BASE_DEC, NULL, 0x7F, NULL, HFILL}},
        {&hf_test, {"Test", "sl812.control.test", FT_BOOLEAN, 8, NULL, TEST, NULL, HFILL}},
        {&hf_negative, {"Negative", "sl812.control.negative", FT_BOOLEAN, 8, NULL, NEGATIVE, NULL, HFILL}},
        {&hf_cause, {"Cause", "sl812.control.cause", FT_UINT8, BASE_DEC, VALS(sl812_causes_vals), CAUSE, NULL, HFILL}},
        {&hf_extension,
         {"Second byte of the cause", "sl812.control.extension", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_common, {"Common address", "sl812.control.common", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_object, {"Object address", "sl812.control.object", FT_UINT32, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_select,
         {"Select or execute", "sl812.control.select", FT_BOOLEAN, 8, TFS(&select_execute), SELECT, NULL, HFILL}},
        {&hf_qualifier, {"QU", "sl812.control.qualifier", FT_UINT8, BASE_DEC, NULL, QUALIFIER, NULL, HFILL}},
        {&hf_single, {"Single command", "sl812.control.scs", FT_UINT8, BASE_DEC, VALS(single_vals), 0x01, NULL, HFILL}},
        {&hf_double, {"Double command", "sl812.control.dcs", FT_UINT8, BASE_DEC, VALS(double_vals), 0x03, NULL, HFILL}},
        {&hf_single_point,
         {"Single point", "sl812.control.spi", FT_UINT8, BASE_DEC, VALS(single_vals), 0x01, NULL, HFILL}},
        {&hf_double_point,
         {"Double point", "sl812.control.dpi", FT_UINT8, BASE_DEC, VALS(double_point_vals), 0x03, NULL, HFILL}},
        {&hf_set_point, {"Set point", "sl812.control.set_point", FT_DOUBLE, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_tag, {"Time tag", "sl812.control.time", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_cause, {"sl812.control.other_cause", PI_PROTOCOL, PI_NOTE, "Unusual cause", EXPFILL}},
        {&ei_refused, {"sl812.control.refused", PI_RESPONSE_CODE, PI_WARN, "Control refused", EXPFILL}},
        {&ei_common,
         {"sl812.control.other_station", PI_PROTOCOL, PI_NOTE,
          "The common address is not that of the frame (7.5.3.2.3)", EXPFILL}},
        {&ei_shape, {"sl812.control.misfit", PI_PROTOCOL, PI_ERROR, "Objects of a wrong length", EXPFILL}},
        {&ei_extension, {"sl812.control.unannounced", PI_PROTOCOL, PI_WARN, "Unannounced object format", EXPFILL}},
        {&ei_command, {"sl812.control.invalid", PI_PROTOCOL, PI_WARN, "Invalid command", EXPFILL}},
        {&ei_unlikely, {"sl812.control.implausible", PI_PROTOCOL, PI_WARN, "Implausible set point", EXPFILL}},
        {&ei_quality, {"sl812.control.doubtful", PI_RESPONSE_CODE, PI_NOTE, "State of doubtful quality", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&sl812_qualities, ids->proto);
    ett_object = hydro_register_subtree();
}
