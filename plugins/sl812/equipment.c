/* What a station says of its equipment: version, status word, pumps, valves, gates and event counters.
 * SL/T 812.1 lays out only the version (G.3.6); the rest is as in SL 651.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/equipment.h"

#include "tables/sl812_events.h"
#include "tables/sl812_status.h"

#define COUNTERS 32

/* Pumps, valves and gates are alike: a count, and a bit for each, the first in the lowest bit. */
typedef struct {
    const char *name;
    int hf_count;
    int hf_bitmap;
    int hf_on;
} units_t;

static const value_string quota_vals[] = {{0x00, "Off (退出)"}, {0xFF, "On (投入)"}, {0, NULL}};

static units_t pumps = {.name = "pump"};
static units_t valves = {.name = "valve"};
static units_t gates = {.name = "gate"};

static int hf_version_length;
static int hf_version;
static int hf_status;
static int hf_status_reserved;
static int hf_opening;
static int hf_quota;
static int hf_spare_counter;

static expert_field ei_version_length;
static expert_field ei_status_reserved;
static expert_field ei_quota;

void sl812_version(sl812_body_t *body)
{
    sl812_reader_t *reader = &body->reader;
    proto_item *item = NULL;
    int declared = sl812_take_uint(reader, 1, hf_version_length, &item);
    hydro_place_t at = sl812_place(reader, reader->offset, reader->end);

    if (declared < 0)
        return;
    reader->offset = reader->end;

    hydro_place_t text = at;

    if (reader->ascii && text.length == declared + 1 && reader->bytes[reader->end - 1] == ' ')
        text.length--;
    const char *version = hydro_get_text(reader->frame, text);

    hydro_add_string(at, hf_version, version);
    hydro_frame_quote(reader->frame, version);
    if (text.length != declared)
        hydro_expert_format(reader->frame->pinfo, item, &ei_version_length,
                            "The version has %d bytes: expected the %d that its length says (table G.17)", text.length,
                            declared);
}

void sl812_dissect_status(sl812_reader_t *data)
{
    sl812_field_t field;

    if (!sl812_take(data, 4, "the status word", &field))
        return;

    if (hydro_is_filled(field.bytes, 4, 0xFF) || hydro_is_filled(field.bytes, 4, 0xAA)) {
        hydro_add_missing(field.at, "ZT", "Status word");
        return;
    }

    uint32_t status = hydro_binary_value(field.bytes, 4);

    hydro_add_uint(field.at, hf_status, status);
    hydro_add_bits(field.at, &sl812_status, status);
    proto_item *reserved = hydro_add_uint(field.at, hf_status_reserved, status);

    hydro_frame_detail(data->frame, "ZT=%08X", status);
    hydro_add_alarms(data->frame, &sl812_status, SL812_STATUS_ALARM, status);
    if (status >> sl812_status.count)
        hydro_expert_format(data->frame->pinfo, reserved, &ei_status_reserved,
                            "Reserved status bits are set; only the maker knows their meaning (SL 651 table 58)");
    sl812_finish(data, "the status word");
}

/* Gives the count, which is of `units_each` units. */
static int dissect_units(sl812_reader_t *reader, const units_t *units, int units_each)
{
    sl812_field_t bitmap;
    bool any = false;

    /* Table H.1 makes the command a query, with no data. */
    if (reader->frame->direction == HYDRO_DOWN && sl812_at_end(reader))
        return 0;

    int count = sl812_take_uint(reader, 1, units->hf_count, NULL) * units_each;

    if (count <= 0 || !sl812_take(reader, (count + 7) / 8, "the bitmap", &bitmap))
        return 0;
    if (reader->low_first) /* as it is in both formats */
        bitmap.bytes = reader->bytes + bitmap.at.offset;
    proto_tree_add_bytes_with_length(reader->tree, units->hf_bitmap, reader->tvb, bitmap.at.offset, bitmap.at.length,
                                     bitmap.bytes, bitmap.count);
    for (int i = 0; i < count; i++) {
        if (bitmap.bytes[i / 8] >> i % 8 & 1) {
            hydro_add_uint(bitmap.at, units->hf_on, (uint32_t)i + 1);
            hydro_frame_detail(reader->frame, "%s %d %s", units->name, i + 1, units == &pumps ? "on" : "open");
            any = true;
        }
    }
    if (!any)
        hydro_frame_detail(reader->frame, units == &pumps ? "all off" : "all closed");
    return count;
}

void sl812_pumps(sl812_body_t *body)
{
    dissect_units(&body->reader, &pumps, 8);
}

void sl812_valves(sl812_body_t *body)
{
    dissect_units(&body->reader, &valves, 8);
}

void sl812_gates(sl812_body_t *body)
{
    sl812_reader_t *reader = &body->reader;
    int count = dissect_units(reader, &gates, 1);
    sl812_field_t field;

    for (int gate = 1; gate <= count && sl812_take(reader, 2, "a gate's opening", &field); gate++) {
        proto_item *item;

        if (hydro_is_bcd(field.bytes, 2))
            item = hydro_add_uint(field.at, hf_opening, hydro_bcd_value(field.bytes, 2));
        else if (hydro_is_filled(field.bytes, 2, 0xFF) || hydro_is_filled(field.bytes, 2, 0xAA))
            item = hydro_add_missing(field.at, "opening", "Gate opening");
        else
            item = hydro_add_bad_value(reader->frame, field.at, "Gate opening", "BCD digits, 0 to 9 (7.3.2.3.4)");
        proto_item_append_text(item, " (gate %d)", gate);
    }
}

void sl812_quota(sl812_body_t *body)
{
    proto_item *item = NULL;
    int quota = sl812_take_uint(&body->reader, 1, hf_quota, &item);

    if (quota < 0)
        return;
    if (try_val_to_str((uint32_t)quota, quota_vals))
        hydro_frame_detail(body->reader.frame, quota ? "on" : "off");
    else
        hydro_expert_format(body->reader.frame->pinfo, item, &ei_quota,
                            "Quota control is %02X: expected 00 or FF (SL 651)", quota);
}

void sl812_counters(sl812_body_t *body)
{
    for (uint32_t number = 1; number <= COUNTERS && !body->reader.failed; number++) {
        const hydro_row_t *row = hydro_table_find(&sl812_events, number);
        proto_item *item = NULL;

        sl812_take_uint(&body->reader, 2, row ? *row->hf : hf_spare_counter, &item);
        proto_item_append_text(item, " (ERC%u)", number);
    }
}

void sl812_register_equipment(const hydro_protocol_ids_t *ids)
{
    static const unit_name_string centimetres = {" cm", NULL};
    static hf_register_info fields[] = {
        {&hf_version_length, {"Version length", "sl812.version.length", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_version, {"Software version", "sl812.version", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_status, {"Status word", "sl812.status", FT_UINT32, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_status_reserved,
         {"Reserved", "sl812.status.reserved", FT_UINT32, BASE_HEX, NULL, 0xFFFFF000, NULL, HFILL}},
        {&pumps.hf_count, {"Bytes of pump states", "sl812.pump.bytes", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&pumps.hf_bitmap, {"Pump states", "sl812.pump.states", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&pumps.hf_on, {"Pump on", "sl812.pump.on", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&valves.hf_count, {"Bytes of valve states", "sl812.valve.bytes", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&valves.hf_bitmap, {"Valve states", "sl812.valve.states", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&valves.hf_on, {"Valve open", "sl812.valve.open", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&gates.hf_count, {"Count of gates", "sl812.gate.count", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&gates.hf_bitmap, {"Gate states", "sl812.gate.states", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&gates.hf_on, {"Gate open", "sl812.gate.open", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_opening,
         {"Gate opening", "sl812.gate.opening", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &centimetres, 0, NULL, HFILL}},
        {&hf_quota, {"Quota control", "sl812.quota", FT_UINT8, BASE_HEX, VALS(quota_vals), 0, NULL, HFILL}},
        {&hf_spare_counter, {"Spare counter", "sl812.event.spare", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_version_length, {"sl812.version.wrong_length", PI_PROTOCOL, PI_WARN, "Wrong version length", EXPFILL}},
        {&ei_status_reserved, {"sl812.status.reserved_set", PI_PROTOCOL, PI_NOTE, "Reserved status bits", EXPFILL}},
        {&ei_quota, {"sl812.quota.invalid", PI_PROTOCOL, PI_WARN, "Invalid quota control", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&sl812_status, ids->proto);
    hydro_table_register(&sl812_events, ids->proto);
}
