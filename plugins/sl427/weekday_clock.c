/* Clocks with a day of the week (7.2.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/weekday_clock.h"

#define CLOCK_BYTES 6
#define WEEKDAY_OF_1970 4

static const value_string weekday_vals[] = {
    {0, "Not given"}, {1, "Monday"},   {2, "Tuesday"}, {3, "Wednesday"}, {4, "Thursday"},
    {5, "Friday"},    {6, "Saturday"}, {7, "Sunday"},  {0, NULL},
};

static int hf_clock;
static int hf_weekday;

static expert_field ei_weekday;

void sl427_take_weekday_clock(sl427_cursor_t *cursor, int count, int hf)
{
    hydro_place_t at;
    const uint8_t *bytes = sl427_take(cursor, count, &at);
    uint8_t bcd[CLOCK_BYTES];

    if (!bytes)
        return;
    hydro_reverse(bytes, (size_t)count, bcd);

    unsigned weekday = bcd[1] >> 5;

    bcd[1] &= 0x1F;

    hydro_time_t time = sl427_add_clock(cursor, at, hf, bcd, (size_t)count);
    proto_item *item = hydro_add_uint(at, hf_weekday, weekday);

    if (time == HYDRO_NO_TIME)
        return;

    unsigned expected = (unsigned)(((time + hydro_zone) / HYDRO_DAY + WEEKDAY_OF_1970 - 1) % 7 + 1);

    sl427_detail(cursor, "%s", hydro_time_to_text(time, hydro_zone).text);
    if (weekday != 0 && weekday != expected)
        sl427_expert(cursor, item, &ei_weekday, "The weekday is %u: expected %u for that date, or 0 (7.2.3)", weekday,
                     expected);
}

void sl427_clock(sl427_cursor_t *cursor)
{
    sl427_take_weekday_clock(cursor, CLOCK_BYTES, hf_clock);
}

void sl427_register_weekday_clock(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_clock, {"Clock", "sl427.clock", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
        {&hf_weekday, {"Weekday", "sl427.weekday", FT_UINT8, BASE_DEC, VALS(weekday_vals), 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_weekday, {"sl427.weekday.wrong", PI_PROTOCOL, PI_WARN, "Wrong weekday", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
