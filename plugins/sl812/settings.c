/* The basic configuration (appendix F), the run parameters, and the change of password (G.3.10).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/settings.h"

#include "plugins/sl812/address.h"
#include "plugins/sl812/dialects.h"
#include "plugins/sl812/groups.h"
#include "plugins/sl812/identifiers.h"
#include "plugins/sl812/samples.h"
#include "plugins/sl812/survey.h"
#include "plugins/sl812/values.h"
#include "tables/sl812_channels.h"
#include "tables/sl812_classes.h"
#include "tables/sl812_config.h"
#include "tables/sl812_measured.h"
#include "tables/sl812_modems.h"
#include "tables/sl812_modes.h"
#include "tables/sl812_parameters.h"

#define CENTRES 4
#define TIMED_INTERVAL 0x20
#define CHANNEL_OFF 0
#define CHANNEL_IPV4 2
#define IP_BYTES 6 /* table F.1 says 5, which cannot hold twelve digits */
#define PORT_BYTES 3

static int hf_centre;
static int hf_station;
static int hf_password;
static int hf_channel;
static int hf_ip;
static int hf_port;
static int hf_number;
static int hf_mode;
static int hf_bitmap;
static int hf_measured;
static int hf_relay_first;
static int hf_relay_count;
static int hf_modem;
static int hf_modem_id;
static int hf_class;
static int hf_old_password;
static int hf_new_password;

static expert_field ei_code;
static expert_field ei_password;
static expert_field ei_range;

/* A byte that should be a code of `table`. */
static int take_code(sl812_reader_t *data, int hf, const hydro_table_t *table)
{
    proto_item *item = NULL;
    int code = sl812_take_uint(data, 1, hf, &item);

    if (code >= 0 && !hydro_table_find(table, (uint32_t)code))
        hydro_expert_format(data->frame->pinfo, item, &ei_code, "%s %02X is not one that table F.1 defines",
                            hydro_field_name(hf), code);
    return code;
}

static void take_bcd(sl812_reader_t *data, int count, int hf, uint32_t most)
{
    const char *name = hydro_field_name(hf);
    sl812_field_t field;

    if (!sl812_take(data, count, name, &field))
        return;
    if (hydro_is_bcd(field.bytes, (size_t)count) && hydro_bcd_value(field.bytes, (size_t)count) <= most)
        hydro_add_uint(field.at, hf, hydro_bcd_value(field.bytes, (size_t)count));
    else
        hydro_add_bad_value(data->frame, field.at, name,
                            wmem_strdup_printf(data->frame->pinfo->pool, _("BCD up to %u (table F.1)"), most));
}

static void take_address(sl812_reader_t *data, int hf)
{
    sl812_field_t field;

    if (sl812_take_address(data, &field))
        sl812_add_address(data->frame, &field, hf);
}

static void dissect_centres(sl812_reader_t *data)
{
    for (int i = 1; i <= CENTRES; i++) {
        proto_item *item = NULL;
        int centre = sl812_take_uint(data, 1, hf_centre, &item);

        proto_item_append_text(item, centre == 0 ? " (centre %d, off)" : " (centre %d)", i);
    }
}

static void dissect_station(sl812_reader_t *data)
{
    take_address(data, hf_station);
}

static void dissect_password(sl812_reader_t *data)
{
    sl812_take_uint(data, 2, hf_password, NULL);
}

/* Three digits an octet. */
static void dissect_ipv4(sl812_reader_t *data)
{
    sl812_field_t field;
    uint32_t address = 0;

    if (!sl812_take(data, IP_BYTES, "the IP address", &field))
        return;

    bool valid = hydro_is_bcd(field.bytes, IP_BYTES);

    for (const uint8_t *half = field.bytes; valid && half < field.bytes + IP_BYTES; half += 3) {
        uint32_t pair = hydro_bcd_value(half, 3);

        valid = pair / 1000 <= UINT8_MAX && pair % 1000 <= UINT8_MAX;
        address = address << 16 | pair / 1000 << 8 | pair % 1000;
    }
    if (valid)
        proto_tree_add_ipv4(data->tree, hf_ip, data->tvb, field.at.offset, field.at.length, g_htonl(address));
    else
        hydro_add_bad_value(data->frame, field.at, "IP address", "four numbers 000 to 255 in BCD (table F.1)");
}

static void dissect_port(sl812_reader_t *data)
{
    take_bcd(data, PORT_BYTES, hf_port, UINT16_MAX);
}

/* 7.3.2.3.4 e: A pads an odd count of digits. ASCII needs no padding. */
static void dissect_number(sl812_reader_t *data, bool off)
{
    wmem_allocator_t *pool = data->frame->pinfo->pool;
    hydro_place_t at = sl812_place(data, data->offset, data->end);
    sl812_field_t field;
    const char *digits = "";

    if (data->ascii)
        digits = tvb_format_text(pool, at.tvb, at.offset, at.length);
    else if (sl812_try_take(data, at.length, &field))
        digits = hydro_hex_digits(data->frame, field.bytes, (size_t)field.count);
    data->offset = data->end;
    digits += g_ascii_toupper(*digits) == 'A';
    if (off || digits[strspn(digits, "0123456789")] == '\0')
        hydro_add_string(at, hf_number, digits);
    else
        hydro_add_bad_value(data->frame, at, "Channel number", "BCD digits, 0 to 9 (7.3.2.3.4 e)");
}

static void dissect_channel(sl812_reader_t *data)
{
    sl812_reader_t head = *data;

    /* Table F.1 makes the type the high byte, so format II sends it last. */
    if (data->low_first && hydro_table_find(&sl812_channels, data->bytes[data->end - 1]) &&
        (data->bytes[data->offset] != CHANNEL_IPV4 || sl812_remaining(data) != 1 + IP_BYTES + PORT_BYTES ||
         data->bytes[data->end - 1] == CHANNEL_IPV4))
        head.offset = --data->end;

    bool type_last = head.end > data->end;
    int type = take_code(type_last ? &head : data, hf_channel, &sl812_channels);

    if (type == CHANNEL_IPV4 && type_last && sl812_remaining(data) == IP_BYTES + PORT_BYTES) {
        dissect_port(data);
        dissect_ipv4(data);
        return;
    }
    if (type == CHANNEL_IPV4) {
        dissect_ipv4(data);
        dissect_port(data);
    } else if (!sl812_at_end(data)) {
        dissect_number(data, type == CHANNEL_OFF);
    }
}

static void dissect_mode(sl812_reader_t *data)
{
    if (data->ascii && data->end - data->offset == 1 && g_ascii_isdigit(data->bytes[data->offset])) {
        hydro_add_uint(sl812_place(data, data->offset, data->end), hf_mode, data->bytes[data->offset] - '0');
        data->offset = data->end;
    } else {
        take_code(data, hf_mode, &sl812_modes);
    }
}

static void dissect_measured(sl812_reader_t *data)
{
    sl812_field_t field;

    if (!sl812_take(data, sl812_remaining(data), "the bitmap", &field))
        return;
    proto_tree_add_bytes_with_length(data->tree, hf_bitmap, data->tvb, field.at.offset, field.at.length, field.bytes,
                                     field.count);
    for (int bit = 0; bit < 8 * MIN(field.count, 8); bit++)
        if (field.bytes[bit / 8] & 0x80 >> bit % 8)
            hydro_add_uint(field.at, hf_measured, (uint32_t)bit);
}

/* Table F.2 */
static void dissect_relay(sl812_reader_t *data)
{
    while (!sl812_at_end(data)) {
        take_address(data, hf_relay_first);
        take_bcd(data, 1, hf_relay_count, 99);
    }
}

/* One character, which both encodings send as it is. ASCII may also spell it in hex, if `spelt`. */
static void take_character(sl812_reader_t *data, int hf, const hydro_table_t *table, bool spelt)
{
    bool ascii = data->ascii;

    data->ascii = ascii && spelt;
    take_code(data, hf, table);
    data->ascii = ascii;
}

static void dissect_modem(sl812_reader_t *data)
{
    take_character(data, hf_modem, &sl812_modems, false);

    hydro_place_t at = sl812_place(data, data->offset, data->end);

    if (!data->failed)
        hydro_add_string(at, hf_modem_id, hydro_get_text(data->frame, at));
    data->offset = data->end;
}

static void dissect_class(sl812_reader_t *data)
{
    take_character(data, hf_class, &sl812_classes, data->end - data->offset == 2);
}

static void dissect_config(sl812_reader_t *reader, const sl812_group_t *group)
{
    static void (*const layouts[])(sl812_reader_t * data) = {
        [SL812_CONFIG_CENTRES] = dissect_centres,   [SL812_CONFIG_STATION] = dissect_station,
        [SL812_CONFIG_PASSWORD] = dissect_password, [SL812_CONFIG_CHANNEL] = dissect_channel,
        [SL812_CONFIG_MODE] = dissect_mode,         [SL812_CONFIG_MEASURED] = dissect_measured,
        [SL812_CONFIG_RELAY] = dissect_relay,       [SL812_CONFIG_MODEM] = dissect_modem,
        [SL812_CONFIG_CLASS] = dissect_class,
    };
    sl812_reader_t data = sl812_open_group(reader, group);

    /* 97 and 98 have no layout, and a setting that is not set may have no data. */
    if (group->row->layout != 0 && !sl812_at_end(&data))
        layouts[group->row->layout](&data);
    sl812_finish(&data, hydro_row_name(group->row));
}

/* SL 651 table D.4 bounds a few parameters more narrowly than their digits do. */
static void check_range(const sl812_reader_t *reader, const hydro_row_t *row, double value)
{
    static const struct {
        unsigned code;
        int least, most;
    } ranges[] = {{TIMED_INTERVAL, 1, 24}, {0x21, 0, 59}, {0x22, 0, 23}, {0x23, 0, 9999}, {0x24, 1, 59}, {0x27, 1, 99}};

    for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++)
        if (ranges[i].code == row->code && (value < ranges[i].least || value > ranges[i].most))
            hydro_expert_format(reader->frame->pinfo, reader->tree, &ei_range, "%s is %g: expected %d to %d (%s)",
                                hydro_row_name(row), value, ranges[i].least, ranges[i].most, row->clause);
}

static void dissect_parameter(const sl812_reader_t *reader, const sl812_group_t *group)
{
    const hydro_row_t *row = group->row;
    sl812_sample_t sample = sl812_add_single(reader, group);

    if (!row || sample.kind != SL812_NUMBER)
        return;

    double value = hydro_decimal_value(&sample.number);

    check_range(reader, row, value);
    if (row->code == TIMED_INTERVAL)
        hydro_frame_interval(reader->frame, SL812_TIMED_REPORTS, (int64_t)(CLAMP(value, 0, 99) * HYDRO_HOUR));
    hydro_frame_detail(reader->frame, "%s=%s%s%s", row->name, sample.number.text, *row->unit ? " " : "", row->unit);
}

static void dissect_settings(sl812_body_t *body, const hydro_table_t *table)
{
    sl812_reader_t *reader = &body->reader;
    sl812_grammar_t grammar = {.table = table};

    sl812_choose_order(reader, grammar);

    int trusted_end = sl812_survey(reader, grammar, NULL).trusted_end;

    if (reader->frame->direction == HYDRO_DOWN)
        sl812_expect(reader, "the settings to change");
    while (!sl812_at_end(reader)) {
        sl812_group_t group = sl812_read_group(reader, &grammar);

        if (group.offset >= trusted_end)
            group.state = SL812_NO_WIDTH;
        if (group.state != SL812_WHOLE) {
            sl812_skip_group(reader, &group);
            continue;
        }
        if (group.row && !group.row->hf) {
            dissect_config(reader, &group);
            hydro_frame_detail(reader->frame, "%s", group.row->name);
        } else {
            dissect_parameter(reader, &group);
        }
        reader->offset = group.end;
    }
}

void sl812_basic_config(sl812_body_t *body)
{
    dissect_settings(body, &sl812_config);
}

void sl812_run_parameters(sl812_body_t *body)
{
    dissect_settings(body, &sl812_parameters);
}

static void dissect_password_group(sl812_reader_t *reader, int hf)
{
    if (!sl812_expect(reader, "a password"))
        return;

    sl812_grammar_t grammar = {.table = &sl812_config};

    sl812_choose_order(reader, grammar);

    sl812_group_t group = sl812_read_group(reader, &grammar);

    if (group.state != SL812_WHOLE) {
        sl812_skip_group(reader, &group);
        return;
    }

    sl812_reader_t data = sl812_open_group(reader, &group);

    if (!group.row || group.row->layout != SL812_CONFIG_PASSWORD)
        hydro_expert_format(reader->frame->pinfo, data.tree, &ei_password,
                            "Expected the identifier 03 before a password (G.3.10)");
    sl812_take_uint(&data, 2, hf, NULL);
    sl812_finish(&data, "the password");
    reader->offset = group.end;
}

void sl812_old_password(sl812_body_t *body)
{
    dissect_password_group(&body->reader, hf_old_password);
}

void sl812_new_password(sl812_body_t *body)
{
    dissect_password_group(&body->reader, hf_new_password);
}

void sl812_register_settings(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_centre, {"Centre address", "sl812.config.centre", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_station, {"Station address", "sl812.config.station", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_password, {"Password", "sl812.config.password", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_channel,
         {"Channel type", "sl812.config.channel", FT_UINT8, BASE_DEC, VALS(sl812_channels_vals), 0, NULL, HFILL}},
        {&hf_ip, {"IP address", "sl812.config.ip", FT_IPv4, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_port, {"Port", "sl812.config.port", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_number, {"Channel number", "sl812.config.number", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_mode, {"Work mode", "sl812.config.mode", FT_UINT8, BASE_DEC, VALS(sl812_modes_vals), 0, NULL, HFILL}},
        {&hf_bitmap, {"Bitmap", "sl812.config.bitmap", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_measured,
         {"Measures", "sl812.config.measured", FT_UINT8, BASE_DEC, VALS(sl812_measured_vals), 0, NULL, HFILL}},
        {&hf_relay_first,
         {"First relayed station", "sl812.config.relay.first", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_relay_count, {"Count of stations", "sl812.config.relay.count", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_modem, {"Card type", "sl812.config.modem", FT_UINT8, BASE_HEX, VALS(sl812_modems_vals), 0, NULL, HFILL}},
        {&hf_modem_id, {"Card number", "sl812.config.modem.id", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_class,
         {"Station class", "sl812.config.class", FT_UINT8, BASE_HEX, VALS(sl812_classes_vals), 0, NULL, HFILL}},
        {&hf_old_password, {"Old password", "sl812.password.old", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_new_password, {"New password", "sl812.password.new", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_code, {"sl812.config.unknown_code", PI_PROTOCOL, PI_WARN, "Undefined code", EXPFILL}},
        {&ei_range, {"sl812.param.range", PI_PROTOCOL, PI_WARN, "Parameter out of range", EXPFILL}},
        {&ei_password, {"sl812.password.wrong_id", PI_PROTOCOL, PI_WARN, "Wrong password identifier", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&sl812_parameters, ids->proto);
}
