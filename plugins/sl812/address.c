/* Station addresses (7.3.3.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/address.h"

#include "tables/sl812_systems.h"

#define LAST_STATION 60000
#define BROADCAST 65535

static int hf_address;
static int hf_system;
static int hf_code;
static int hf_region;
static int hf_number;

static int ett_address;

static expert_field ei_not_bcd;
static expert_field ei_invalid;

bool sl812_take_address(sl812_reader_t *reader, sl812_field_t *address)
{
    hydro_frame_t *frame = reader->frame;

    if (!sl812_take(reader, SL812_ADDRESS_BYTES, "the station address", address))
        return false;
    if (reader->low_first && !reader->addresses_reversed &&
        strcmp(hydro_hex_digits(frame, address->bytes, SL812_ADDRESS_BYTES), frame->station) != 0)
        address->bytes = reader->bytes + address->at.offset;
    return true;
}

const char *sl812_add_address(hydro_frame_t *frame, const sl812_field_t *address, int hf)
{
    const char *digits = hydro_hex_digits(frame, address->bytes, SL812_ADDRESS_BYTES);

    hydro_add_string(address->at, hf, digits);
    return digits;
}

/* Rule 1: the kind of system, and a code of its choice. */
static void add_system_and_code(hydro_frame_t *frame, hydro_place_t at, const uint8_t *bytes, const char *digits)
{
    hydro_add_uint(at, hf_system, bytes[0]);
    hydro_add_string(at, hf_code, digits + 2);
    if (!hydro_is_bcd(bytes + 1, 4))
        hydro_expert_format(frame->pinfo, at.tree, &ei_not_bcd,
                            "The address %s has hex digits, where BCD is preferred (7.3.3.2.2 a)", digits);
}

/* Rule 2: a region of GB/T 2260, and a binary number. */
static void add_region_and_number(hydro_frame_t *frame, hydro_place_t at, const uint8_t *bytes, const char *digits)
{
    uint32_t number = hydro_binary_value(bytes + 3, 2);

    hydro_add_string(at, hf_region, hydro_hex_digits(frame, bytes, 3));
    proto_item *item = hydro_add_uint(at, hf_number, number);

    if (number > LAST_STATION)
        proto_item_append_text(item, number == BROADCAST ? " (broadcast, 广播)" : " (relay, 中继)");
    if (!hydro_is_bcd(bytes, 3) || number == 0)
        hydro_expert_format(frame->pinfo, at.tree, &ei_invalid,
                            "The address %s is invalid: expected a region in BCD and a number from 1 (7.3.3.2.2 b)",
                            digits);
}

const char *sl812_add_own_address(hydro_frame_t *frame, const sl812_field_t *address)
{
    const uint8_t *bytes = address->bytes;
    const char *digits = hydro_hex_digits(frame, bytes, SL812_ADDRESS_BYTES);
    hydro_place_t parts = hydro_under(address->at, hydro_add_string(address->at, hf_address, digits), ett_address);

    if (bytes[0] <= 0x09 || bytes[0] >= 0xA0)
        add_system_and_code(frame, parts, bytes, digits);
    else
        add_region_and_number(frame, parts, bytes, digits);
    return digits;
}

void sl812_register_address(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_address, {"Station address", "sl812.address", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_system, {"System", "sl812.address.system", FT_UINT8, BASE_HEX, VALS(sl812_systems_vals), 0, NULL, HFILL}},
        {&hf_code, {"Station code", "sl812.address.code", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_region, {"Region", "sl812.address.region", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_number, {"Station number", "sl812.address.number", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_not_bcd, {"sl812.address.not_bcd", PI_PROTOCOL, PI_NOTE, "Address is not BCD", EXPFILL}},
        {&ei_invalid, {"sl812.address.invalid", PI_PROTOCOL, PI_WARN, "Invalid address", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_address = hydro_register_subtree();
}
