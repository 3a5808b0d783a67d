/* States and counters of stations and relays.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/status.h"

#include "plugins/sl427/weekday_clock.h"
#include "tables/sl427_alarms.h"
#include "tables/sl427_events.h"
#include "tables/sl427_relay_reports.h"
#include "tables/sl427_relay_states.h"
#include "tables/sl427_status.h"
#include "tables/sl427_status_modes.h"

#define COUNTERS 32
#define TEMPERATURE_ALARM 0x200U
#define SWITCH_TIME_BYTES 5

static const value_string switch_vals[] = {{0, "Off"}, {3, "On"}, {0, NULL}};

static int hf_alarms;
static int hf_status;
static int hf_status_mode;
static int hf_spare_counter;
static int hf_relay_settings;
static int hf_relay_automatic;
static int hf_relay_forwarding;
static int hf_relay_state;
static int hf_relay_switched;

static int ett_bits;

/* Gives the value, and the place under its item. */
static uint32_t take_bits(sl427_cursor_t *cursor, int count, int hf, hydro_place_t *at)
{
    uint32_t value = sl427_take_uint(cursor, count, hf, at);

    *at = hydro_under(*at, at->tree, ett_bits);
    return value;
}

void sl427_alarm_word(sl427_cursor_t *cursor)
{
    hydro_place_t at;
    uint32_t word = take_bits(cursor, 2, hf_alarms, &at);

    if (!(cursor->editions & SL427_2021))
        word &= ~TEMPERATURE_ALARM; /* spare in SZY206 */
    hydro_add_bits(at, &sl427_alarms, word);
    if (cursor->frame)
        hydro_add_alarms(cursor->frame, &sl427_alarms, SL427_ALARMS_ALARM, word);
}

void sl427_status_word(sl427_cursor_t *cursor)
{
    hydro_place_t at;
    uint32_t word = take_bits(cursor, 2, hf_status, &at);

    hydro_add_uint(at, hf_status_mode, word);
    hydro_add_bits(at, &sl427_status, word);
}

void sl427_both_words(sl427_cursor_t *cursor)
{
    sl427_alarm_word(cursor);
    sl427_status_word(cursor);
}

void sl427_counters(sl427_cursor_t *cursor)
{
    for (uint32_t number = 1; number <= COUNTERS; number++) {
        const hydro_row_t *row = hydro_table_find(&sl427_events, number);
        hydro_place_t at;

        sl427_take_uint(cursor, 2, row ? *row->hf : hf_spare_counter, &at);
        proto_item_append_text(at.tree, " (ERC%u)", number);
    }
}

void sl427_relay_switches(sl427_cursor_t *cursor)
{
    hydro_place_t at;
    uint32_t byte = take_bits(cursor, 1, hf_relay_settings, &at);

    hydro_add_uint(at, hf_relay_automatic, byte);
    hydro_add_uint(at, hf_relay_forwarding, byte);
    hydro_add_bits(at, &sl427_relay_reports, byte);
    if (!try_val_to_str(byte & 3, switch_vals) || !try_val_to_str(byte >> 2 & 3, switch_vals))
        sl427_flag_code(cursor, "The relay's setting", byte, "00 or 11 in D1-D0 and in D3-D2");
}

void sl427_relay_state(sl427_cursor_t *cursor)
{
    hydro_place_t at;

    sl427_relay_switches(cursor);

    uint32_t state = take_bits(cursor, 1, hf_relay_state, &at);

    hydro_add_bits(at, &sl427_relay_states, state);
    while (!cursor->misfit && sl427_left(cursor) > 0)
        sl427_take_weekday_clock(cursor, SWITCH_TIME_BYTES, hf_relay_switched);
}

void sl427_register_status(const hydro_protocol_ids_t *ids)
{
    static const hydro_table_t *const tables[] = {&sl427_alarms, &sl427_status, &sl427_events, &sl427_relay_reports,
                                                  &sl427_relay_states};
    static hf_register_info fields[] = {
        {&hf_alarms, {"Alarms", "sl427.alarm", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_status, {"Status", "sl427.status", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_status_mode,
         {"Work mode", "sl427.status.mode", FT_UINT16, BASE_DEC, VALS(sl427_status_modes_vals), 0x0003, NULL, HFILL}},
        {&hf_spare_counter, {"Spare counter", "sl427.event.spare", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_relay_settings, {"Relay settings", "sl427.relay.settings", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_relay_automatic,
         {"Automatic change of unit", "sl427.relay.automatic", FT_UINT8, BASE_DEC, VALS(switch_vals), 0x03, NULL,
          HFILL}},
        {&hf_relay_forwarding,
         {"Forwarding", "sl427.relay.forwarding", FT_UINT8, BASE_DEC, VALS(switch_vals), 0x0C, NULL, HFILL}},
        {&hf_relay_state, {"Relay state", "sl427.relay.state", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_relay_switched,
         {"Change of unit", "sl427.relay.switched", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
    };

    hydro_register_fields(ids, fields);
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        hydro_table_register(tables[i], ids->proto);
    ett_bits = hydro_register_subtree();
}
