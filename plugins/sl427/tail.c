/* PW and Tp.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/tail.h"

#include "common/links/envelope.h"

#define PW_BYTES 2
#define CLOCK_BYTES 6
#define SHORT_CLOCK_BYTES 4
#define CLOSE (10 * HYDRO_MINUTE)
#define NEAR (2 * HYDRO_HOUR)
#define LATEST (400 * HYDRO_DAY) /* that a report may come */
#define NEVER INT64_MAX

static int hf_password;
static int hf_key1;
static int hf_key2;
static int hf_time;
static int hf_day_time;
static int hf_delay;

static int ett_password;

static expert_field ei_password;
static expert_field ei_reversed;
static expert_field ei_month;

static int tp_length(sl427_edition_t edition)
{
    return edition == SL427_2021 ? SL427_LONG_TP : SL427_SHORT_TP;
}

int sl427_tail_length(sl427_tail_t tail, sl427_edition_t edition)
{
    return tail == SL427_NO_TAIL ? 0 : tp_length(edition) + (tail == SL427_PW_TP ? PW_BYTES : 0);
}

/* Gives what is wrong, or NULL. SZY206 has no month and year, so a month of 31 days stands in, and is then cleared. */
static const char *read_clock(const uint8_t *tp, sl427_edition_t edition, bool day_first, hydro_clock_t *clock)
{
    uint8_t bcd[CLOCK_BYTES] = {0x01, 0x01};

    if (edition == SL427_2021)
        return hydro_clock_from_bcd(hydro_reverse(tp, CLOCK_BYTES, bcd), CLOCK_BYTES, clock);
    if (day_first)
        memcpy(bcd + 2, tp, SHORT_CLOCK_BYTES);
    else
        hydro_reverse(tp, SHORT_CLOCK_BYTES, bcd + 2);

    const char *fault = hydro_clock_from_bcd(bcd, CLOCK_BYTES, clock);

    clock->month = 0;
    return fault;
}

bool sl427_is_tp(const uint8_t *end, sl427_edition_t edition)
{
    hydro_clock_t clock;

    return !read_clock(end - tp_length(edition), edition, false, &clock);
}

bool sl427_tps_are_close(const uint8_t *end, const uint8_t *other_end, sl427_edition_t edition)
{
    hydro_clock_t first;
    hydro_clock_t second;

    if (read_clock(end - tp_length(edition), edition, false, &first) ||
        read_clock(other_end - tp_length(edition), edition, false, &second))
        return false;
    first.month = MAX(first.month, 1);
    second.month = MAX(second.month, 1);
    return ABS(hydro_time_from_clock(&first, 0) - hydro_time_from_clock(&second, 0)) <= CLOSE;
}

static hydro_time_t time_of(const sl427_cursor_t *cursor, const hydro_clock_t *clock)
{
    return clock->month != 0 ? hydro_time_from_clock(clock, hydro_zone)
                             : hydro_time_near(*clock, hydro_capture_time(cursor->origin->pinfo), hydro_zone);
}

/* The seconds from a Tp to the capture, or NEVER. */
static hydro_time_t age_of(const sl427_cursor_t *cursor, sl427_edition_t edition, bool day_first)
{
    hydro_time_t captured = cursor->origin ? hydro_capture_time(cursor->origin->pinfo) : HYDRO_NO_TIME;
    hydro_clock_t clock;

    if (captured == HYDRO_NO_TIME || cursor->end < tp_length(edition) ||
        read_clock(cursor->bytes + cursor->end - tp_length(edition), edition, day_first, &clock))
        return NEVER;

    hydro_time_t time = time_of(cursor, &clock);

    return time == HYDRO_NO_TIME ? NEVER : captured - time;
}

bool sl427_is_timely(const sl427_cursor_t *cursor, sl427_edition_t edition)
{
    return ABS(age_of(cursor, edition, false)) <= NEAR;
}

/* The last five bytes of a Tp of 2021 are a valid Tp of SZY206 too, which is near the capture on one day a month.
 * Chance hardly ever brings a whole date so near. */
bool sl427_time_confirms(const sl427_cursor_t *cursor, sl427_edition_t edition)
{
    if (!sl427_is_timely(cursor, edition))
        return false;
    if (edition == SL427_2021)
        return true;

    hydro_time_t other = age_of(cursor, SL427_2021, false);

    return other < -HYDRO_DAY || other > LATEST;
}

/* One old code base sends the day first. */
static bool is_day_first(const sl427_cursor_t *cursor)
{
    const uint8_t *end = cursor->bytes + cursor->end;
    hydro_clock_t clock;

    if (cursor->edition == SL427_2021 || read_clock(end - SL427_SHORT_TP, cursor->edition, true, &clock))
        return false;
    return !sl427_is_tp(end, cursor->edition) || (ABS(age_of(cursor, cursor->edition, false)) >= HYDRO_DAY &&
                                                  ABS(age_of(cursor, cursor->edition, true)) < HYDRO_HOUR);
}

hydro_time_t sl427_tp_time(const sl427_cursor_t *cursor)
{
    const uint8_t *tp = cursor->bytes + cursor->end - tp_length(cursor->edition);
    hydro_clock_t clock;

    return read_clock(tp, cursor->edition, is_day_first(cursor), &clock) ? HYDRO_NO_TIME : time_of(cursor, &clock);
}

hydro_time_t sl427_observed_time(const sl427_cursor_t *cursor)
{
    hydro_time_t time = sl427_tp_time(cursor);

    if (cursor->edition == SL427_2021 || time == HYDRO_NO_TIME)
        return time;

    hydro_time_t age = hydro_capture_time(cursor->origin->pinfo) - time;

    if (is_day_first(cursor) && sl427_is_tp(cursor->bytes + cursor->end, cursor->edition))
        hydro_frame_doubt(cursor->frame, sl427_expert(cursor, cursor->tree, &ei_month,
                                                      "With the day first, Tp is near the capture; in the order of "
                                                      "table 10 it is a valid time of another day"));
    if (is_day_first(cursor) ? ABS(age) < HYDRO_HOUR : age > -HYDRO_DAY)
        return time;
    sl427_expert(cursor, cursor->tree, &ei_month,
                 "Tp has no month, and the nearest would put it at %s: the values get no time (6.3.3.7)",
                 hydro_time_to_text(time, hydro_zone).text);
    return HYDRO_NO_TIME;
}

/* Table 9 */
static void dissect_password(sl427_cursor_t *cursor)
{
    hydro_place_t at;
    uint32_t password = sl427_take_uint(cursor, PW_BYTES, hf_password, &at);
    const uint8_t key2[] = {password >> 8 & 0x0F, password & 0xFF};

    if (!hydro_is_bcd(cursor->bytes + at.offset, PW_BYTES)) {
        sl427_expert(cursor, at.tree, &ei_password, "The password is %04X: expected BCD digits (table 9)", password);
        return;
    }
    at = hydro_under(at, at.tree, ett_password);
    hydro_add_uint(at, hf_key1, password >> 12);
    hydro_add_uint(at, hf_key2, hydro_bcd_value(key2, sizeof key2));
}

static hydro_time_t dissect_short_clock(sl427_cursor_t *cursor, hydro_place_t at, const uint8_t *tp)
{
    hydro_frame_t *frame = cursor->frame;
    hydro_clock_t clock;
    bool day_first = is_day_first(cursor);
    const char *fault = read_clock(tp, cursor->edition, day_first, &clock);

    if (fault) {
        hydro_add_bad_time(frame, at, hf_time, fault, "6.3.3.7");
        return HYDRO_NO_TIME;
    }

    hydro_time_t time = time_of(cursor, &clock);
    proto_item *item = at.tree ? hydro_add_string(at, hf_day_time,
                                                  wmem_strdup_printf(frame->pinfo->pool, "%02d %02d:%02d:%02d",
                                                                     clock.day, clock.hour, clock.minute, clock.second))
                               : NULL;

    if (day_first)
        sl427_expert(cursor, item, &ei_reversed, "Tp is read with the day first: expected the second first (table 10)");
    if (time != HYDRO_NO_TIME && proto_field_is_referenced(at.tree, hf_time))
        proto_item_set_generated(hydro_add_time(at, hf_time, time));
    return time;
}

void sl427_dissect_tail(sl427_cursor_t *cursor, sl427_tail_t tail)
{
    if (tail == SL427_PW_TP)
        dissect_password(cursor);
    if (tail == SL427_NO_TAIL)
        return;

    hydro_place_t at;
    uint8_t bcd[CLOCK_BYTES];
    const uint8_t *tp = sl427_take(cursor, tp_length(cursor->edition) - 1, &at);
    hydro_time_t time =
        cursor->edition == SL427_2021
            ? hydro_add_clock(cursor->frame, at, hf_time, hydro_reverse(tp, CLOCK_BYTES, bcd), CLOCK_BYTES, "6.3.3.7")
            : dissect_short_clock(cursor, at, tp);
    uint32_t allowed = sl427_take_uint(cursor, 1, hf_delay, &at);

    hydro_envelope_check_delay(cursor->frame, at.tree, time, allowed, "6.3.3.7");
}

void sl427_register_tail(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_password, {"Password PW", "sl427.pw", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_key1, {"Key 1", "sl427.pw.key1", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_key2, {"Key 2", "sl427.pw.key2", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_time,
         {"Time tag Tp", "sl427.tp", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0,
          "In SZY206, with the month and year of the capture", HFILL}},
        {&hf_day_time, {"Day and time of Tp", "sl427.tp.day_time", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_delay,
         {"Allowed delay", "sl427.tp.delay", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &hydro_units_minutes, 0, NULL,
          HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_password, {"sl427.pw.not_bcd", PI_PROTOCOL, PI_WARN, "Password is not BCD", EXPFILL}},
        {&ei_month, {"sl427.tp.month_unknown", PI_ASSUMPTION, PI_NOTE, "Month of Tp unknown", EXPFILL}},
        {&ei_reversed, {"sl427.tp.reversed", PI_PROTOCOL, PI_WARN, "Tp in reverse order", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_password = hydro_register_subtree();
}
