/* The values of data frames (7.1 to 7.4), labelled with what the instrument has said of itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/ches/values.h"

#include "tables/ches_quantities.h"

/* Appendix D */
enum {
    DETECT,
    UNSIGNED_BYTE,
    SIGNED_BYTE,
    UNSIGNED_INTEGER,
    SIGNED_INTEGER,
    FLOAT,
    CHARACTER
};

typedef struct {
    const ches_data_t *data;
    const uint8_t *types; /* of each channel, or NULL */
    unsigned type;        /* of all channels, if there is no list */
    unsigned channels;
    const ches_description_t *said;
    const char *label_remark; /* for the channels after the first */
} layout_t;

static int type_preference = DETECT;

static int hf_value;
static int hf_character;
static int hf_learned_in;

static expert_field ei_assumed;
static expert_field ei_no_layout;
static expert_field ei_misfit;
static expert_field ei_other_frame;
static expert_field ei_one_label;
static expert_field ei_sign;

const char *ches_unit_of(hydro_frame_t *frame, const hydro_row_t *quantity, unsigned code)
{
    const char *unit = quantity && code > 0 ? quantity->unit : "";

    for (; code > 1 && *unit; code--) {
        unit += strcspn(unit, " ");
        unit += *unit == ' ';
    }
    return wmem_strndup(frame->pinfo->pool, unit, strcspn(unit, " "));
}

static layout_t labels_of(const ches_data_t *data)
{
    return (layout_t){.data = data, .channels = 1, .said = ches_description_of(&data->frame->site, data->instrument)};
}

/* Whether the one quantity that 0AH gave has to serve for several channels. */
static bool shares_label(const layout_t *layout)
{
    return layout->channels > 1 && !layout->said->labels.value &&
           hydro_table_find(&ches_quantities, ches_number_of(layout->said->quantity));
}

/* `number` is NULL for a float that is none. */
static void report(const layout_t *layout, hydro_place_t at, unsigned channel, const hydro_decimal_t *number)
{
    hydro_frame_t *frame = layout->data->frame;
    const uint8_t *label = layout->said->labels.size / 2 > channel
                               ? (const uint8_t *)layout->said->labels.value + (size_t)2 * channel
                               : NULL;
    const hydro_row_t *row =
        hydro_table_find(&ches_quantities, label                       ? label[0]
                                           : layout->said->labels.size ? 0
                                                                       : ches_number_of(layout->said->quantity));
    hydro_reading_t reading = {
        .station = frame->station,
        .observed = HYDRO_NO_TIME,
        .code = row ? NULL : "value",
        .channel = hydro_channel(frame, channel + 1),
        .value = number ? number->text : NULL,
        .unit = ches_unit_of(frame, row, label ? label[1] : ches_number_of(layout->said->unit)),
        .remark = channel > 0 ? layout->label_remark : NULL,
    };

    if (number)
        reading.item = hydro_add_number(at, row ? *row->hf : hf_value, number, reading.unit);
    else
        hydro_add_bad_reading(frame, at, "A value", "a finite number (7.1)", &reading);
    if (reading.item != at.tree && layout->channels > 1)
        proto_item_prepend_text(reading.item, "[%s] ", reading.channel);
    if (row && number && at.tree)
        proto_item_set_hidden(
            proto_tree_add_double(at.tree, hf_value, at.tvb, at.offset, at.length, hydro_decimal_value(number)));
    hydro_frame_reading(frame, row, &reading);
}

static void add_value(const layout_t *layout, hydro_place_t at, unsigned channel, unsigned type)
{
    const uint8_t *bytes = tvb_get_ptr(at.tvb, at.offset, at.length);
    hydro_decimal_t number;
    bool valid = true;

    if (type == CHARACTER) {
        proto_tree_add_item(at.tree, hf_character, at.tvb, at.offset, 1, ENC_ASCII);
        return;
    }
    if (type == FLOAT)
        valid = hydro_decimal_from_float(tvb_get_letohl(at.tvb, at.offset), &number);
    else if (at.length == 1)
        hydro_decimal_from_int(type == SIGNED_BYTE ? (int8_t)bytes[0] : bytes[0], &number);
    else
        hydro_decimal_from_int(type == SIGNED_INTEGER ? (int16_t)ches_word(bytes) : (int32_t)ches_word(bytes), &number);
    report(layout, at, channel, valid ? &number : NULL);
}

static bool has_likely_floats(const ches_data_t *data)
{
    for (int offset = 0; offset + 4 <= data->at.length; offset += 4)
        if (!ches_is_likely_float(tvb_get_letohl(data->at.tvb, data->at.offset + offset)))
            return false;
    return data->at.length % 4 == 0;
}

/* Without the reply to 18H. Gives the bytes of one sample, or 0. */
static int assume_types(layout_t *layout)
{
    const ches_data_t *data = layout->data;
    unsigned count = ches_number_of(layout->said->count);
    unsigned repeat = data->start == CHES_FAST_FRAME ? ches_number_of(layout->said->repeat) : 0;

    layout->type = type_preference != DETECT ? (unsigned)type_preference : has_likely_floats(data) ? FLOAT : DETECT;
    if (layout->type == DETECT) {
        hydro_expert(data->frame->pinfo, hydro_add_undecoded(data->at), &ei_no_layout);
        return 0;
    }
    if (type_preference == DETECT)
        hydro_frame_doubt(data->frame, hydro_remark(data->frame, data->at.tree, &ei_assumed, "%s",
                                                    _(hydro_english_summary(&ei_assumed))));
    hydro_add_link(data->at.tree, data->at.tvb, hf_learned_in, layout->said->count.packet);
    count = count ? count : (unsigned)layout->said->labels.size / 2;
    layout->channels =
        count ? count : MAX(1, (unsigned)(data->at.length / ches_type_size(layout->type)) / MAX(repeat, 1));
    return (int)layout->channels * ches_type_size(layout->type);
}

/* `repeat` is 0 where it is unknown. */
static void flag_misfit(const layout_t *layout, int size, int64_t repeat)
{
    const ches_data_t *data = layout->data;
    wmem_strbuf_t *expected = wmem_strbuf_new(data->frame->pinfo->pool, "");

    /* A count of channels that only the length gave is no expectation. */
    if (!layout->types && !layout->said->count.value && !layout->said->labels.value)
        wmem_strbuf_append_printf(expected, _("a multiple of %.0f"),
                                  (double)(MAX(repeat, 1) * ches_type_size(layout->type)));
    else if (repeat > 1)
        wmem_strbuf_append_printf(expected, _("%.0f for %.0f samples of %u channel%s"), (double)(repeat * size),
                                  (double)repeat, layout->channels, plurality(layout->channels, "", "s"));
    else
        wmem_strbuf_append_printf(expected, repeat ? _("%d for %u channel%s") : _("a multiple of %d for %u channel%s"),
                                  size, layout->channels, plurality(layout->channels, "", "s"));
    hydro_frame_fault(data->frame, hydro_add_undecoded(data->at), &ei_misfit,
                      "The data has the length %d: expected %s (%s)", data->at.length, wmem_strbuf_get_str(expected),
                      data->start == CHES_FAST_FRAME ? "7.4" : "7.3");
}

static bool find_types(layout_t *layout)
{
    const ches_data_t *data = layout->data;
    hydro_fact_t types = layout->said->types;
    int64_t repeat = data->start == CHES_FAST_FRAME ? ches_number_of(layout->said->repeat) : 1;
    int size = ches_sample_size(layout->said);

    if (size > 0) {
        layout->types = types.value;
        layout->channels = (unsigned)types.size;
        hydro_add_link(data->at.tree, data->at.tvb, hf_learned_in, types.packet);
    } else if ((size = assume_types(layout)) == 0) {
        return false;
    }
    if (data->start == CHES_FAST_FRAME)
        hydro_add_link(data->at.tree, data->at.tvb, hf_learned_in, layout->said->repeat.packet);
    if (repeat > 0 ? data->at.length == repeat * size : data->at.length % size == 0)
        return true;
    flag_misfit(layout, size, repeat);
    return false;
}

static void add_sources(layout_t *layout)
{
    const ches_description_t *said = layout->said;
    hydro_place_t at = layout->data->at;

    hydro_add_link(at.tree, at.tvb, hf_learned_in, said->labels.value ? said->labels.packet : said->quantity.packet);
    if (!said->labels.value && said->unit.packet != said->quantity.packet)
        hydro_add_link(at.tree, at.tvb, hf_learned_in, said->unit.packet);
    if (shares_label(layout))
        layout->label_remark =
            hydro_remark(layout->data->frame, at.tree, &ei_one_label, "%s", _(hydro_english_summary(&ei_one_label)));
}

static void check_sign(const layout_t *layout)
{
    const ches_data_t *data = layout->data;
    hydro_fact_t types = layout->said->types;

    if (types.size != 1 || ches_number_of(types) != UNSIGNED_INTEGER || ches_word(data->bytes) <= INT16_MAX)
        return;
    hydro_frame_doubt(data->frame,
                      hydro_remark(data->frame, data->at.tree, &ei_sign,
                                   "This frame is signed (7.2), but by the type in frame %u the value is %u",
                                   types.packet, ches_word(data->bytes)));
}

void ches_dissect_values(const ches_data_t *data)
{
    layout_t layout = labels_of(data);
    hydro_place_t at = data->at;
    hydro_fact_t announced = layout.said->frame_type;

    /* 1111H announces 1EH, 2222H 2DH, and so on. */
    if (announced.value && (ches_number_of(announced) & 0xF) != data->start >> 4U)
        hydro_expert_format(data->frame->pinfo, at.tree, &ei_other_frame,
                            "The instrument announced another type of frame in frame %u (7.6.9)", announced.packet);
    if (data->start == CHES_FLOAT_FRAME || data->start == CHES_INTEGER_FRAME)
        layout.type = data->start == CHES_FLOAT_FRAME ? FLOAT : SIGNED_INTEGER;
    else if (!find_types(&layout))
        return;
    if (data->start == CHES_INTEGER_FRAME)
        check_sign(&layout);
    add_sources(&layout);
    for (unsigned i = 0; at.offset < data->at.offset + data->at.length; i++, at.offset += at.length) {
        unsigned type = layout.types ? layout.types[i % layout.channels] : layout.type;

        at.length = ches_type_size(type);
        add_value(&layout, at, i % layout.channels, type);
    }
}

void ches_add_text_value(const ches_data_t *data, const hydro_decimal_t *number)
{
    layout_t layout = labels_of(data);

    add_sources(&layout);
    report(&layout, data->at, 0, number);
}

void ches_register_values(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t types[] = {
        {"detect", "Floats, if they look like floats", DETECT},
        {"uint8", "Unsigned byte", UNSIGNED_BYTE},
        {"int8", "Signed byte", SIGNED_BYTE},
        {"uint16", "Unsigned integer", UNSIGNED_INTEGER},
        {"int16", "Signed integer", SIGNED_INTEGER},
        {"float", "Float", FLOAT},
        {NULL, NULL, 0},
    };
    static hf_register_info fields[] = {
        {&hf_value, {"Value", "ches.value", FT_DOUBLE, BASE_NONE, NULL, 0, "Of any quantity", HFILL}},
        {&hf_character, {"Character", "ches.character", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_learned_in, {"Layout learned in", "ches.learned_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_assumed,
         {"ches.type.assumed", PI_ASSUMPTION, PI_NOTE,
          "No reply to 18H was seen: the values are taken for floats. The preference ches.value_type decides it",
          EXPFILL}},
        {&ei_no_layout,
         {"ches.type.absent", PI_UNDECODED, PI_WARN,
          "No reply to 18H was seen, so the type of the values is unknown. Set the preference ches.value_type",
          EXPFILL}},
        {&ei_misfit, {"ches.values.misfit", PI_PROTOCOL, PI_ERROR, "Data fits no layout", EXPFILL}},
        {&ei_other_frame, {"ches.frame_type.other", PI_PROTOCOL, PI_NOTE, "Other frame than announced", EXPFILL}},
        {&ei_one_label,
         {"ches.quantity.assumed", PI_ASSUMPTION, PI_NOTE,
          "No reply to 17H holds: all channels are taken to measure the instrument's one quantity (7.6.6)", EXPFILL}},
        {&ei_sign, {"ches.type.unsigned", PI_PROTOCOL, PI_WARN, "Unsigned value in a signed frame", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&ches_quantities, ids->proto);
    prefs_register_enum_preference(preferences, "value_type", "Type of values",
                                   "For 3CH and 4EH frames of an instrument whose reply to 18H the capture lacks.",
                                   &type_preference, types, false);
}
