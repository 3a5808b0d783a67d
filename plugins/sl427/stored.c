/* Stored series (7.3.23), their interval (7.2.16), and reports that were kept back (7.3.24).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/stored.h"

#include "common/links/learned_facts.h"
#include "plugins/sl427/numbers.h"
#include "plugins/sl427/values.h"
#include "tables/sl427_kinds.h"

#define DEFAULT_STEP (5 * HYDRO_MINUTE)
#define TIME_BYTES 4

/* Table 21 */
static const hydro_row_t *const selected_kinds[] = {
    SL427_RAIN,       SL427_LEVELS,   SL427_FLOWS,        SL427_VELOCITIES, SL427_GATES, SL427_POWERS,
    SL427_BAROMETERS, SL427_WINDS,    SL427_TEMPERATURES, SL427_QUALITY,    SL427_SOILS, SL427_EVAPORATIONS,
    SL427_PRESSURES,  SL427_ENERGIES, SL427_SPARE,        SL427_SPARE,
};

typedef struct {
    uint8_t selector;
    const hydro_row_t *kind;
    hydro_time_t start;
    hydro_time_t end;
} query_t;

static int hf_kind;
static int hf_meter;
static int hf_interval;
static int hf_threshold;
static int hf_start;
static int hf_end;
static int hf_step;
static int hf_unsent_start;
static int hf_unsent_end;

static expert_field ei_type;
static expert_field ei_step;
static expert_field ei_count;

static hydro_subject_t interval_of(const sl427_cursor_t *cursor, uint8_t selector)
{
    return (hydro_subject_t){&hf_interval, cursor->frame->station, selector};
}

static query_t take_selector(sl427_cursor_t *cursor)
{
    hydro_place_t at;
    const uint8_t *byte = sl427_take(cursor, 1, &at);
    query_t query = {.selector = byte ? *byte : 0};

    query.kind = selected_kinds[query.selector >> 4];
    hydro_add_uint(at, hf_kind, query.kind->code);
    hydro_add_uint(at, hf_meter, query.selector);
    sl427_set_channel(cursor, query.selector & 0x0F);
    sl427_detail(cursor, "%s %u", query.kind->name, query.selector & 0x0FU);
    if (query.kind == SL427_SPARE)
        sl427_flag_code(cursor, "The kind", query.selector >> 4, "0 to D");
    return query;
}

void sl427_threshold(sl427_cursor_t *cursor)
{
    query_t query = take_selector(cursor);
    hydro_time_t interval = sl427_take_uint(cursor, 1, hf_interval, NULL) * HYDRO_MINUTE;

    if (interval == 0)
        sl427_flag_code(cursor, "The storage interval", 0, "1 to 255");
    else if (cursor->frame && cursor->verified)
        hydro_learn(cursor->frame->pinfo, &cursor->frame->site, interval_of(cursor, query.selector), &interval,
                    sizeof interval);
    if (query.kind == SL427_RAIN) {
        sl427_take_setting(cursor, SL427_RAIN_THRESHOLD);
    } else {
        cursor->hf_limit = hf_threshold;
        sl427_take_item(cursor, query.kind);
    }
}

/* Table 48 */
static hydro_time_t take_hour(sl427_cursor_t *cursor, int hf)
{
    hydro_place_t at;
    const uint8_t *bytes = sl427_take(cursor, TIME_BYTES, &at);
    uint8_t bcd[TIME_BYTES];

    return bytes ? sl427_add_clock(cursor, at, hf, hydro_reverse(bytes, TIME_BYTES, bcd), TIME_BYTES) : HYDRO_NO_TIME;
}

static query_t take_query(sl427_cursor_t *cursor)
{
    query_t query = take_selector(cursor);
    const hydro_row_t *typed = sl427_kind_of_type(cursor);

    if (typed != query.kind && typed != SL427_NO_KIND && typed != SL427_WEATHER)
        sl427_expert(cursor, cursor->tree, &ei_type,
                     "The type code says %s, but the selector %s, which is trusted (7.3.23)", typed->name,
                     query.kind->name);
    query.start = take_hour(cursor, hf_start);
    query.end = take_hour(cursor, hf_end);
    return query;
}

void sl427_stored_query(sl427_cursor_t *cursor)
{
    take_query(cursor);
}

static unsigned count_samples(const sl427_cursor_t *cursor, const hydro_row_t *kind)
{
    sl427_cursor_t trial = *cursor;
    unsigned count = 0;

    trial.frame = NULL;
    trial.tree = NULL;
    for (; !trial.misfit && sl427_left(&trial) > 0; count++)
        sl427_take_item(&trial, kind);
    return count;
}

/* 7.3.23 b: the samples include both ends of the period, and their interval is not sent. Gives 0 if it is unknown. */
static hydro_time_t find_step(const sl427_cursor_t *cursor, const query_t *query, unsigned count)
{
    const hydro_time_t *set = hydro_known(&cursor->frame->site, interval_of(cursor, query->selector)).value;
    hydro_time_t step = set ? *set : DEFAULT_STEP;
    hydro_time_t span = query->end - query->start;
    hydro_time_t gaps = (hydro_time_t)count - 1;

    if (count == 0 || span / step == gaps)
        return step;
    if (!set && span > 0 && gaps > 0 && span % (gaps * HYDRO_MINUTE) == 0) {
        sl427_expert(cursor, cursor->tree, &ei_step,
                     "The interval is taken as %d min, which spreads the %u samples over the period (7.3.23 b)",
                     (int)(span / gaps / HYDRO_MINUTE), count);
        return span / gaps;
    }

    if (!set && span > count * step && span % (count * HYDRO_MINUTE) == 0) /* the end is left out */
        step = span / count;

    bool possible = gaps * step <= span;

    sl427_expert(cursor, cursor->tree, &ei_count,
                 "%u samples: expected %" PRId64 " at %d min over the period; %s (7.3.23 b)", count,
                 MAX(span, 0) / step + 1, (int)(step / HYDRO_MINUTE),
                 possible ? "they are timed from its start" : "only the first has a time");
    return possible ? step : 0;
}

void sl427_stored_series(sl427_cursor_t *cursor)
{
    query_t query = take_query(cursor);
    bool timed = query.start != HYDRO_NO_TIME && query.end != HYDRO_NO_TIME;
    hydro_time_t step = timed && cursor->frame ? find_step(cursor, &query, count_samples(cursor, query.kind)) : 0;

    if (step > 0)
        proto_item_set_generated(
            hydro_add_uint((hydro_place_t){cursor->tree, cursor->tvb, 0, 0}, hf_step, (uint32_t)(step / HYDRO_MINUTE)));
    if (step > 0 && query.kind == SL427_RAIN)
        cursor->statistic = wmem_strdup_printf(cursor->frame->pinfo->pool, "%dmin", (int)(step / HYDRO_MINUTE));
    cursor->in_series = true;
    cursor->observed = query.start;
    while (!cursor->misfit && sl427_left(cursor) > 0) {
        sl427_take_item(cursor, query.kind);
        cursor->observed = step > 0 ? cursor->observed + step : HYDRO_NO_TIME;
    }
}

/* Table 49 has no year, so it is checked in a leap year and shown without one. */
static void take_yearless(sl427_cursor_t *cursor, int hf)
{
    hydro_place_t at;
    const uint8_t *bytes = sl427_take(cursor, TIME_BYTES, &at);
    uint8_t bcd[1 + TIME_BYTES] = {0x04};
    hydro_clock_t clock;

    if (!bytes)
        return;
    hydro_reverse(bytes, TIME_BYTES, bcd + 1);

    const char *fault = hydro_clock_from_bcd(bcd, sizeof bcd, &clock);

    cursor->faults += fault != NULL;
    if (cursor->frame && fault)
        hydro_add_bad_time(cursor->frame, at, hf, fault, "table 49");
    else if (cursor->frame)
        hydro_add_string(at, hf,
                         wmem_strdup_printf(cursor->frame->pinfo->pool, "%02d-%02d %02d:%02d", clock.month, clock.day,
                                            clock.hour, clock.minute));
}

void sl427_unsent_period(sl427_cursor_t *cursor)
{
    take_yearless(cursor, hf_unsent_start);
    take_yearless(cursor, hf_unsent_end);
}

void sl427_register_stored(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_kind,
         {"Selected kind", "sl427.selector.kind", FT_UINT8, BASE_DEC, VALS(sl427_kinds_vals), 0,
          "By its type code, not by the number of table 21", HFILL}},
        {&hf_meter, {"Selected meter", "sl427.selector.meter", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
        {&hf_interval,
         {"Storage interval", "sl427.storage_interval", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &hydro_units_minutes, 0,
          NULL, HFILL}},
        {&hf_threshold, {"Threshold", "sl427.threshold", FT_DOUBLE, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_start,
         {"Start of the period", "sl427.period.start", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
        {&hf_end, {"End of the period", "sl427.period.end", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
        {&hf_step,
         {"Interval of the samples", "sl427.step", FT_UINT32, BASE_DEC | BASE_UNIT_STRING, &hydro_units_minutes, 0,
          NULL, HFILL}},
        {&hf_unsent_start,
         {"Start of the period", "sl427.unsent.start", FT_STRING, BASE_NONE, NULL, 0, "Month, day, hour and minute",
          HFILL}},
        {&hf_unsent_end,
         {"End of the period", "sl427.unsent.end", FT_STRING, BASE_NONE, NULL, 0, "Month, day, hour and minute",
          HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_type, {"sl427.selector.contradicts", PI_PROTOCOL, PI_NOTE, "Type code and selector differ", EXPFILL}},
        {&ei_step, {"sl427.step.inferred", PI_ASSUMPTION, PI_NOTE, "Interval inferred", EXPFILL}},
        {&ei_count, {"sl427.step.mismatch", PI_PROTOCOL, PI_WARN, "Samples do not fill the period", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
