/* Addresses of stations (6.3.3.3) and of centres (7.2.24).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/addresses.h"

#include "common/links/envelope.h"
#include "tables/sl427_channels.h"

#define REGION_BYTES 3
#define LAST_STATION 60000
#define BROADCAST 65535
#define SMS_BYTES 7
#define BEIDOU_BYTES 3

static const value_string transport_vals[] = {{0, "TCP"}, {1, "UDP"}, {0, NULL}};

static hydro_bool_t number_high_first;

static int hf_address;
static int hf_region;
static int hf_number;
static int hf_code;
static int hf_station;
static int hf_relayed;
static int hf_channel;
static int hf_card;
static int hf_ip;
static int hf_port;
static int hf_transport;

static int ett_address;

static expert_field ei_invalid;

static const char *add_address(hydro_frame_t *frame, hydro_place_t at, int hf)
{
    const char *digits = hydro_hex_digits(frame, tvb_get_ptr(at.tvb, at.offset, at.length), HYDRO_ADDRESS_BYTES);

    hydro_add_string(at, hf, digits);
    return digits;
}

const char *sl427_add_own_address(hydro_frame_t *frame, hydro_place_t at)
{
    const uint8_t *bytes = tvb_get_ptr(at.tvb, at.offset, at.length);
    const char *digits = hydro_hex_digits(frame, bytes, HYDRO_ADDRESS_BYTES);
    proto_tree *tree = proto_item_add_subtree(hydro_add_string(at, hf_address, digits), ett_address);

    if (bytes[0] == 0) {
        proto_tree_add_string(tree, hf_code, at.tvb, at.offset + 1, HYDRO_ADDRESS_BYTES - 1, digits + 2);
        return digits;
    }

    uint32_t number;

    if (tree)
        proto_tree_add_string(tree, hf_region, at.tvb, at.offset, REGION_BYTES,
                              hydro_hex_digits(frame, bytes, REGION_BYTES));

    proto_item *item = proto_tree_add_item_ret_uint(tree, hf_number, at.tvb, at.offset + REGION_BYTES, 2,
                                                    number_high_first ? ENC_BIG_ENDIAN : ENC_LITTLE_ENDIAN, &number);

    if (number > LAST_STATION)
        proto_item_append_text(item, number == BROADCAST ? " (broadcast, 广播)" : " (relay, 中继)");
    if (!hydro_is_bcd(bytes, REGION_BYTES) || number == 0)
        hydro_expert_format(frame->pinfo, tree, &ei_invalid,
                            "The address %s is invalid: expected a region in BCD and a number from 1 (6.3.3.3)",
                            digits);
    return digits;
}

static void take_address(sl427_cursor_t *cursor, int hf)
{
    hydro_place_t at;

    if (sl427_take(cursor, HYDRO_ADDRESS_BYTES, &at) && cursor->frame)
        hydro_frame_detail(cursor->frame, "%s", add_address(cursor->frame, at, hf));
}

void sl427_address(sl427_cursor_t *cursor)
{
    take_address(cursor, hf_station);
}

void sl427_relayed(sl427_cursor_t *cursor)
{
    while (!cursor->misfit && sl427_left(cursor) > 0)
        take_address(cursor, hf_relayed);
}

/* Table 26: high digit first. Of an SMS number's fourteen places, the first is 0, and A stands for an absent digit. */
static void take_card(sl427_cursor_t *cursor, int count)
{
    hydro_place_t at;
    const uint8_t *bytes = sl427_take(cursor, count, &at);

    if (!bytes || !cursor->frame)
        return;

    const char *digits = hydro_hex_digits(cursor->frame, bytes, (size_t)count);

    if (count == SMS_BYTES)
        digits += 1 + strspn(digits + 1, "A");
    if (digits[strspn(digits, "0123456789")] != '\0') {
        hydro_add_bad_value(cursor->frame, at, "Card number", "BCD digits, 0 to 9 (table 26)");
        return;
    }
    hydro_add_string(at, hf_card, digits);
    hydro_frame_detail(cursor->frame, "%s", digits);
}

/* Table 26 numbers the bytes of the address and of the port downward, as it does digits: the highest comes first. */
static void take_ipv4(sl427_cursor_t *cursor)
{
    hydro_place_t at;
    const uint8_t *bytes = sl427_take(cursor, 6, &at);

    if (bytes && cursor->frame) {
        proto_tree_add_item(at.tree, hf_ip, at.tvb, at.offset, 4, ENC_BIG_ENDIAN);
        proto_tree_add_item(at.tree, hf_port, at.tvb, at.offset + 4, 2, ENC_BIG_ENDIAN);
        hydro_frame_detail(cursor->frame, "%u.%u.%u.%u:%u", bytes[0], bytes[1], bytes[2], bytes[3],
                           hydro_binary_value(bytes + 4, 2));
    }

    uint32_t transport = sl427_take_uint(cursor, 1, hf_transport, NULL);

    if (!try_val_to_str(transport, transport_vals))
        sl427_flag_code(cursor, "The transport", transport, "00 for TCP or 01 for UDP");
}

static void take_channel(sl427_cursor_t *cursor)
{
    const hydro_row_t *type = hydro_table_find(&sl427_channels, sl427_take_uint(cursor, 1, hf_channel, NULL));
    hydro_place_t at;

    if (type == SL427_IPV4)
        take_ipv4(cursor);
    else if (type == SL427_SMS || type == SL427_BEIDOU)
        take_card(cursor, type == SL427_SMS ? SMS_BYTES : BEIDOU_BYTES);
    else if (type != SL427_NO_CHANNEL)
        cursor->misfit = true;
    else if (sl427_take(cursor, 1, &at) && cursor->frame)
        hydro_add_missing(at, "channel", "Address of the centre");
}

void sl427_channel_pair(sl427_cursor_t *cursor)
{
    take_channel(cursor);
    take_channel(cursor);
}

void sl427_register_addresses(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static hf_register_info fields[] = {
        {&hf_address, {"Station address", "sl427.address", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_region, {"Region", "sl427.address.region", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_number, {"Station number", "sl427.address.number", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_code, {"Station code", "sl427.address.code", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_station, {"Address", "sl427.station", FT_STRING, BASE_NONE, NULL, 0, "That is set or read back", HFILL}},
        {&hf_relayed, {"Relayed station", "sl427.relay.station", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_channel,
         {"Channel type", "sl427.channel", FT_UINT8, BASE_HEX, VALS(sl427_channels_vals), 0,
          "The main channel, then the backup", HFILL}},
        {&hf_card, {"Card number", "sl427.channel.card", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_ip, {"IP address", "sl427.channel.ip", FT_IPv4, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_port, {"Port", "sl427.channel.port", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_transport,
         {"Transport", "sl427.channel.transport", FT_UINT8, BASE_DEC, VALS(transport_vals), 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_invalid, {"sl427.address.invalid", PI_PROTOCOL, PI_WARN, "Invalid address", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_address = hydro_register_subtree();
    prefs_register_bool_preference(preferences, "number_high_first", "Station number high byte first",
                                   "The standard sends the low byte first, but some makers do not.",
                                   &number_high_first);
}
