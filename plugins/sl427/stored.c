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

/* 7.3.23 a cites table 24, which has the type codes from 1 on, and then these. */
static const hydro_row_t *const last_of_table_24[] = {SL427_STATE, SL427_PRESSURES, SL427_PICTURES, SL427_SPARE};

enum {
    DETECT,
    TYPE_CODE,
    SELECTOR
};

typedef struct {
    uint8_t selector;
    const hydro_row_t *kind;
    hydro_time_t start;
    hydro_time_t end;
} query_t;

static int kind_preference = DETECT;
static unsigned interval_preference;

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
    return (hydro_subject_t){&hf_interval, cursor->origin->station, selector};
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
    return query;
}

static void name_kind(sl427_cursor_t *cursor, const query_t *query)
{
    sl427_detail(cursor, "%s %u", query->kind->name, query->selector & 0x0FU);
    if (query->kind == SL427_SPARE)
        sl427_flag_code(cursor, "The kind", query->selector >> 4, "0 to D");
}

void sl427_threshold(sl427_cursor_t *cursor)
{
    query_t query = take_selector(cursor);
    hydro_time_t interval = sl427_take_uint(cursor, 1, hf_interval, NULL) * HYDRO_MINUTE;

    name_kind(cursor, &query);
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

/* Whether the selector means the kind of the type code by table 24. */
static bool agrees_by_table_24(const sl427_cursor_t *cursor, unsigned number)
{
    const unsigned first = 16 - G_N_ELEMENTS(last_of_table_24);

    return cursor->type == (number < first ? number + 1 : last_of_table_24[number - first]->code);
}

/* 7.3.23 lets the type code decide the kind. Table 21 can name a part of the weather, or another kind altogether. */
static query_t take_query(sl427_cursor_t *cursor)
{
    query_t query = take_selector(cursor);
    const hydro_row_t *typed = sl427_kind_of_type(cursor);
    const hydro_row_t *selected = query.kind;
    bool is_part = cursor->type == SL427_WEATHER->code &&
                   (selected == SL427_BAROMETERS || selected == SL427_WINDS || selected == SL427_TEMPERATURES);
    bool agrees = typed == selected || agrees_by_table_24(cursor, query.selector >> 4);

    if (typed != SL427_NO_KIND && !cursor->by_selector)
        query.kind = typed;
    if (typed == SL427_NO_KIND || typed == selected)
        sl427_strain(cursor, cursor->by_selector ? HYDRO_NO_FIT : HYDRO_GOOD_FIT);
    else if (kind_preference == (cursor->by_selector ? TYPE_CODE : SELECTOR) && cursor->direction == HYDRO_UP)
        sl427_strain(cursor, HYDRO_NO_FIT);
    else if (cursor->by_selector ? agrees && !is_part : !agrees && is_part)
        sl427_strain(cursor, HYDRO_POOR_FIT);

    const char *remark = NULL;

    if (typed == SL427_NO_KIND && selected == SL427_TEMPERATURES)
        remark = sl427_expert(cursor, cursor->tree, &ei_type,
                              "There is no type code, and the selector may mean the water or the air (table 21)");
    else if (typed != SL427_NO_KIND && query.kind != (cursor->by_selector ? typed : selected) &&
             !(cursor->by_selector ? is_part : agrees))
        remark = sl427_expert(cursor, cursor->tree, &ei_type,
                              "The type code says %s, but the selector %s: read as %s. The preference "
                              "sl427.stored_kind decides it (7.3.23)",
                              hydro_row_name(typed), hydro_row_name(selected), hydro_row_name(query.kind));
    if (kind_preference == DETECT)
        cursor->remark = remark;
    name_kind(cursor, &query);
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
    sl427_cursor_t ahead = *cursor;
    hydro_trial_t unwanted = {0};
    unsigned count = 0;

    ahead.frame = NULL;
    ahead.tree = NULL;
    ahead.trial = &unwanted;
    for (; !ahead.misfit && sl427_left(&ahead) > 0; count++)
        sl427_take_item(&ahead, kind);
    return count;
}

/* As 20H or the preference set it, or 0. */
static hydro_time_t set_step(const sl427_cursor_t *cursor, const query_t *query)
{
    const hydro_time_t *set = hydro_known(&cursor->origin->site, interval_of(cursor, query->selector)).value;

    return set ? *set : interval_preference * HYDRO_MINUTE;
}

/* 7.3.23 b: the samples include both ends of the period, and their interval is not sent. */
static bool fills_period(const query_t *query, unsigned count, hydro_time_t set)
{
    return query->end >= query->start && (query->end - query->start) / (set ? set : DEFAULT_STEP) + 1 == count;
}

/* Some stations leave out the sample at the end of the period. */
static bool lacks_end(hydro_time_t span, unsigned count)
{
    return count > 0 && span > 0 && span % (count * DEFAULT_STEP) == 0;
}

/* Gives 0 if it is unknown. */
static hydro_time_t find_step(sl427_cursor_t *cursor, const query_t *query, unsigned count)
{
    hydro_time_t set = set_step(cursor, query);
    hydro_time_t step = set ? set : DEFAULT_STEP;
    hydro_time_t span = query->end - query->start;
    hydro_time_t gaps = (hydro_time_t)count - 1;
    hydro_time_t captured = hydro_capture_time(cursor->frame->pinfo);
    bool is_over = captured == HYDRO_NO_TIME || query->end <= captured + DEFAULT_STEP;

    if (count == 0 || fills_period(query, count, set))
        return step;
    if (!set && is_over && span > 0 && gaps > 0 && span % (gaps * HYDRO_MINUTE) == 0 && span != count * step &&
        (span % (gaps * DEFAULT_STEP) == 0 || !lacks_end(span, count))) {
        sl427_expert(cursor, cursor->tree, &ei_step,
                     "The interval is taken as %d min, which spreads the %u samples over the period (7.3.23 b)",
                     (int)(span / gaps / HYDRO_MINUTE), count);
        return span / gaps;
    }

    if (!set && is_over && span > count * step && span % (count * HYDRO_MINUTE) == 0) /* the end is left out */
        step = span / count;

    bool possible = gaps * step <= span;
    hydro_time_t expected = MAX(span, 0) / step + 1;
    const char *remark = sl427_expert(cursor, cursor->tree, &ei_count,
                                      "%u samples: expected %.0f at %d min over the period; %s (7.3.23 b)", count,
                                      (double)expected, (int)(step / HYDRO_MINUTE),
                                      possible ? _("they are timed from its start, which is a guess unless the "
                                                   "preference sl427.storage_interval is set")
                                               : _("only the first has a time"));

    if (possible && !interval_preference && !cursor->remark)
        cursor->remark = remark;
    return possible ? step : 0;
}

void sl427_stored_series(sl427_cursor_t *cursor)
{
    query_t query = take_query(cursor);
    bool timed = query.start != HYDRO_NO_TIME && query.end != HYDRO_NO_TIME && cursor->origin;
    unsigned count = 0;

    cursor->in_series = true;

    hydro_time_t step = timed && cursor->frame ? find_step(cursor, &query, count_samples(cursor, query.kind)) : 0;

    if (step > 0)
        proto_item_set_generated(
            hydro_add_uint((hydro_place_t){cursor->tree, cursor->tvb, 0, 0}, hf_step, (uint32_t)(step / HYDRO_MINUTE)));
    if (step > 0 && query.kind == SL427_RAIN)
        cursor->statistic = wmem_strdup_printf(cursor->frame->pinfo->pool, "%dmin", (int)(step / HYDRO_MINUTE));
    cursor->observed = query.start;
    for (; !cursor->misfit && sl427_left(cursor) > 0; count++) {
        sl427_take_item(cursor, query.kind);
        cursor->observed = step > 0 ? cursor->observed + step : HYDRO_NO_TIME;
    }
    if (timed && cursor->trial && cursor->trial->grade == HYDRO_GOOD_FIT &&
        fills_period(&query, count, set_step(cursor, &query)))
        cursor->trial->grade = HYDRO_CONFIRMED_FIT;
    else if (timed && cursor->trial)
        cursor->trial->oddities += query.end - query.start != count * DEFAULT_STEP;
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

void sl427_register_stored(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t deciders[] = {
        {"detect", "Whichever fits", DETECT},
        {"type", "The type code", TYPE_CODE},
        {"selector", "The selector, by table 21", SELECTOR},
        {NULL, NULL, 0},
    };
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
    prefs_register_enum_preference(preferences, "stored_kind", "What tells the kind of a stored series",
                                   "For a reply to B1H whose type code and selector disagree.", &kind_preference,
                                   deciders, false);
    prefs_register_uint_preference(
        preferences, "storage_interval", "Minutes between stored samples",
        "For stations whose setting (20H) the capture lacks. The samples are then timed from "
        "the start of the period. With 0, their count tells.",
        10, &interval_preference);
}
