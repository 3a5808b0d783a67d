/* No frame names its edition. Each edition and tail is tried, and the one that reads best is taken.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/message.h"

#include "common/links/envelope.h"
#include "common/links/learned_facts.h"
#include "plugins/sl427/commands.h"
#include "plugins/sl427/layouts.h"
#include "plugins/sl427/values.h"
#include "tables/sl427_functions.h"
#include "tables/sl427_kinds.h"

/* What counts against a way of reading. */
#define COST_DOUBT 1
#define COST_STRANGER 2 /* it is not the edition that the station has shown */
#define COST_UNTIMELY 3 /* another edition's Tp is nearer to the capture */
#define COST_FAULT 4
#define COST_BAD_TP 8
#define NO_FIT UINT_MAX

/* With a set of editions: only the centre has shown them. */
#define HEARSAY 0x100

#define TIMED_REPORT 0xC0

#define LENGTHS_TO_NAME 6
#define LENGTHS_TO_TRY 80 /* each side of the length that was sent */

typedef struct {
    sl427_edition_t edition;
    sl427_tail_t tail;
    bool usual;
    bool bad_tp;
    unsigned faults;
    unsigned cost;
    uint32_t signature;
} reading_t;

/* The tail that appendix B gives, and the one that some devices send instead. */
typedef struct {
    sl427_tail_t usual;
    sl427_tail_t other;
} tails_t;

static const tails_t tails[][2] = {
    [SL427_FUNCTIONS_LINK] = {[HYDRO_UP] = {SL427_NO_TAIL, SL427_PW_TP}, [HYDRO_DOWN] = {SL427_NO_TAIL, SL427_PW_TP}},
    [SL427_FUNCTIONS_ECHOED] = {[HYDRO_UP] = {SL427_PW_TP, SL427_NO_TAIL}, [HYDRO_DOWN] = {SL427_PW_TP, SL427_PW_TP}},
    [SL427_FUNCTIONS_COMMAND] = {[HYDRO_UP] = {SL427_NO_TAIL, SL427_PW_TP}, [HYDRO_DOWN] = {SL427_PW_TP, SL427_PW_TP}},
    [SL427_FUNCTIONS_QUERY] = {{SL427_NO_TAIL, SL427_NO_TAIL}, {SL427_NO_TAIL, SL427_NO_TAIL}},
    [SL427_FUNCTIONS_REPORT] = {[HYDRO_UP] = {SL427_TP, SL427_TP}, [HYDRO_DOWN] = {SL427_TP, SL427_NO_TAIL}},
    [SL427_FUNCTIONS_UNTIMED_REPORT] =
        {[HYDRO_UP] = {SL427_NO_TAIL, SL427_TP}, [HYDRO_DOWN] = {SL427_TP, SL427_NO_TAIL}},
};

/* Where they tie, the first is taken: most devices speak it. */
static const sl427_edition_t editions[] = {SL427_2016, SL427_2021, SL427_2012};

static const value_string edition_vals[] = {
    {SL427_2008, "SL 427-2008"},
    {SL427_2012, "SZY206-2012"},
    {SL427_2016, "SZY206-2016"},
    {SL427_SZY, "SZY206"},
    {SL427_2021, "SL/T 427-2021"},
    {SL427_2012 | SL427_2021, "SZY206-2012 or SL/T 427-2021"},
    {SL427_2016 | SL427_2021, "SZY206-2016 or SL/T 427-2021"},
    {SL427_EDITIONS, "Any"},
    {0, NULL},
};

static int edition_preference;

static int hf_edition;
static int hf_kind;

static expert_field ei_misfit;
static expert_field ei_tail;
static expert_field ei_ambiguous;
static expert_field ei_assumed;
static expert_field ei_2008;

static const char *edition_name(unsigned set)
{
    return val_to_str_const(set, edition_vals, "");
}

static hydro_subject_t edition_of(const hydro_frame_t *frame)
{
    return (hydro_subject_t){&hf_edition, frame->station, 0};
}

static unsigned known_editions(const hydro_frame_t *frame)
{
    const unsigned *known = hydro_known(&frame->site, edition_of(frame)).value;

    return known ? *known : SL427_EDITIONS;
}

static tails_t tails_of(const sl427_cursor_t *cursor, sl427_edition_t edition)
{
    tails_t pair = tails[cursor->function->layout][cursor->direction];
    bool acknowledges = cursor->direction == HYDRO_DOWN && pair.usual == SL427_TP;

    /* SZY206 acknowledges without Tp. */
    return acknowledges && edition != SL427_2021 ? (tails_t){pair.other, pair.usual} : pair;
}

static sl427_layout_t *layout_of(const sl427_cursor_t *cursor)
{
    const sl427_function_t *function = sl427_find_function(cursor->function->code);

    return cursor->direction == HYDRO_UP ? function->up : function->down;
}

static reading_t try_reading(const sl427_cursor_t *cursor, sl427_edition_t edition, sl427_tail_t tail, bool usual)
{
    sl427_cursor_t trial = *cursor;
    reading_t reading = {edition, tail, usual, .cost = NO_FIT};

    trial.frame = NULL;
    trial.tree = NULL;
    trial.edition = edition;
    trial.end -= sl427_tail_length(tail, edition);
    if (sl427_left(&trial) < 0)
        return reading;
    layout_of(cursor)(&trial);
    if (trial.misfit || sl427_left(&trial) != 0)
        return reading;

    bool too_new = sl427_find_function(cursor->function->code)->since > edition;

    reading.bad_tp = tail != SL427_NO_TAIL && !sl427_is_tp(cursor->bytes + cursor->end, edition);
    reading.faults = trial.faults;
    reading.signature = trial.signature;
    if (usual || !reading.bad_tp)
        reading.cost = COST_DOUBT * (MIN(trial.doubts, 1) + !usual + too_new) + COST_FAULT * trial.faults +
                       COST_BAD_TP * reading.bad_tp;
    return reading;
}

static reading_t try_edition(const sl427_cursor_t *cursor, sl427_edition_t edition)
{
    tails_t pair = tails_of(cursor, edition);
    reading_t usual = try_reading(cursor, edition, pair.usual, true);

    if (usual.cost == 0 || pair.other == pair.usual)
        return usual;

    reading_t other = try_reading(cursor, edition, pair.other, false);

    return other.cost < usual.cost ? other : usual;
}

bool sl427_fits(const sl427_cursor_t *cursor)
{
    for (size_t i = 0; i < G_N_ELEMENTS(editions); i++)
        if (try_edition(cursor, editions[i]).cost < COST_FAULT)
            return true;
    return false;
}

/* The best reading, the editions that read as well, and those of them that would show other values. */
static reading_t choose(const sl427_cursor_t *cursor, unsigned known, unsigned *equals, unsigned *rivals)
{
    reading_t best = {.cost = NO_FIT};
    bool settled = !(known & HEARSAY) && cursor->direction == HYDRO_UP;
    unsigned timely =
        tails_of(cursor, SL427_2021).usual == SL427_NO_TAIL ? SL427_EDITIONS : sl427_timely_editions(cursor);

    for (size_t i = 0; i < G_N_ELEMENTS(editions); i++) {
        if (edition_preference && edition_preference != (int)editions[i])
            continue;

        reading_t reading = try_edition(cursor, editions[i]);
        bool stranger = !(known & editions[i]);

        bool has_tp = reading.tail != SL427_NO_TAIL;
        bool untimely = has_tp && !(timely & editions[i]);

        /* A faulty frame fits another edition by its length easily, so it takes a sound Tp to change the edition. */
        if (reading.cost == NO_FIT || (stranger && (reading.bad_tp || untimely || (settled && !has_tp))))
            continue;
        reading.cost += COST_STRANGER * stranger + COST_UNTIMELY * untimely;
        if (reading.cost < best.cost) {
            best = reading;
            *equals = *rivals = 0;
        }
        if (reading.cost == best.cost) {
            *equals |= editions[i];
            *rivals |= reading.signature != best.signature ? editions[i] : 0;
        }
    }
    return best;
}

static bool fits_at_length(const sl427_cursor_t *cursor, sl427_edition_t edition, int length)
{
    sl427_cursor_t trial = *cursor;

    trial.end = trial.offset + length;
    return length >= 0 && try_reading(&trial, edition, tails_of(cursor, edition).usual, true).cost != NO_FIT;
}

/* The nearest lengths at which the same bytes, cut or padded, would fit. */
static void list_lengths(wmem_strbuf_t *text, const sl427_cursor_t *cursor, sl427_edition_t edition)
{
    int length = sl427_left(cursor);
    uint8_t *padded = wmem_alloc0(cursor->frame->pinfo->pool, (size_t)length + LENGTHS_TO_TRY);
    sl427_cursor_t copy = *cursor;
    int lengths[2 * LENGTHS_TO_NAME];
    int first = LENGTHS_TO_NAME;
    int last = LENGTHS_TO_NAME;

    copy.bytes = memcpy(padded, cursor->bytes + cursor->offset, (size_t)length);
    copy.offset = 0;
    for (int away = 1; away <= LENGTHS_TO_TRY && last - first < LENGTHS_TO_NAME / 2; away++) {
        if (fits_at_length(&copy, edition, length - away))
            lengths[--first] = length - away;
        if (fits_at_length(&copy, edition, length + away))
            lengths[last++] = length + away;
    }
    for (int i = first; i < last; i++)
        wmem_strbuf_append_printf(text, "%s%d", i == first ? "" : i + 1 < last ? ", " : " or ", lengths[i]);
    wmem_strbuf_append_printf(text, "%s in %s", first == last ? "another kind or type code" : "",
                              edition_name(edition));
}

static void flag_misfit(sl427_cursor_t *cursor, unsigned known)
{
    wmem_strbuf_t *expected = wmem_strbuf_new(cursor->frame->pinfo->pool, "");
    hydro_place_t at = {cursor->tree, cursor->tvb, cursor->offset, sl427_left(cursor)};

    for (size_t i = 0; i < G_N_ELEMENTS(editions); i++) {
        if (known & editions[i] && (editions[i] != SL427_2012 || !(known & SL427_2016))) {
            wmem_strbuf_append(expected, wmem_strbuf_get_len(expected) > 0 ? "; " : "");
            list_lengths(expected, cursor, editions[i]);
        }
    }
    hydro_frame_fault(cursor->frame, hydro_add_undecoded(at), &ei_misfit,
                      "The data after the AFN, of length %d, fits no layout: expected %s (%s)", at.length,
                      wmem_strbuf_get_str(expected), cursor->function->clause);
}

static void add_edition(sl427_cursor_t *cursor, unsigned set, unsigned rivals)
{
    hydro_place_t nowhere = {cursor->tree, cursor->tvb, 0, 0};
    proto_item *item = hydro_add_string(nowhere, hf_edition, edition_name(set));

    proto_item_set_generated(item);
    if (rivals && (rivals | cursor->edition) != SL427_SZY)
        cursor->flag = "suspect";
    if (rivals)
        sl427_expert(cursor, item, (rivals | cursor->edition) == SL427_SZY ? &ei_assumed : &ei_ambiguous,
                     "Read as %s; in %s the values would differ. The preference sl427.edition decides it",
                     edition_name(cursor->edition), edition_name(rivals));
    if (cursor->type != 0)
        proto_item_set_generated(hydro_add_uint(nowhere, hf_kind, sl427_kind_of_type(cursor)->code));
}

/* A centre may address a station in another edition than its own, and acknowledge any station without Tp. */
static void learn_edition(const sl427_cursor_t *cursor, const reading_t *reading, unsigned known, unsigned equals)
{
    bool counts = cursor->direction == HYDRO_UP || (known == SL427_EDITIONS && reading->tail != SL427_NO_TAIL);

    if (cursor->direction == HYDRO_DOWN)
        equals |= HEARSAY;
    if (cursor->verified && counts && !cursor->flag && (equals & SL427_EDITIONS) != SL427_EDITIONS && equals != known &&
        (equals != (known & ~HEARSAY) || reading->tail != SL427_NO_TAIL) && reading->faults == 0 && !reading->bad_tp)
        hydro_learn(cursor->frame->pinfo, &cursor->frame->site, edition_of(cursor->frame), &equals, sizeof equals);
}

static void note_health(const sl427_cursor_t *cursor, unsigned set)
{
    hydro_health_t *health = &cursor->frame->health;

    if (cursor->direction != HYDRO_UP)
        return;
    health->edition = set == SL427_EDITIONS ? NULL : edition_name(set);
    health->clock = health->due = cursor->observed;
    if (cursor->function->code == TIMED_REPORT)
        health->schedule = sl427_kind_of_type(cursor)->name;
}

static void check_origin(sl427_cursor_t *cursor, unsigned known)
{
    if (cursor->parts == 1 && layout_of(cursor) != sl427_picture) {
        cursor->flag = "suspect";
        hydro_envelope_flag_headless(cursor->frame, cursor->tree, cursor->parts, "6.3.3.2.3");
    }
    /* Makers of SZY206 devices use the codes that 2021 added. */
    if (layout_of(cursor) == sl427_voltage_report && !(known & SL427_2021) && cursor->type != SL427_STATE->code) {
        cursor->flag = "suspect";
        sl427_expert(cursor, cursor->tree, &ei_ambiguous,
                     "SZY206 has no function 84H, and the type code is not 13: it may be the maker's own (7.5.5)");
    }
}

int sl427_dissect_message(sl427_cursor_t *cursor)
{
    static const char *const names[] = {
        [SL427_NO_TAIL] = "neither PW nor Tp", [SL427_TP] = "Tp", [SL427_PW_TP] = "PW and Tp"};
    unsigned known = edition_preference ? (unsigned)edition_preference : known_editions(cursor->frame);
    unsigned equals = 0;
    unsigned rivals = 0;
    int end = cursor->end;

    known = known == SL427_2008 ? SL427_EDITIONS : known;

    reading_t reading = choose(cursor, known, &equals, &rivals);

    if (reading.cost == NO_FIT) {
        flag_misfit(cursor, known);
        return 0;
    }
    cursor->edition = reading.edition;
    cursor->sure_of_edition = equals == SL427_2021 || !(equals & SL427_2021);
    add_edition(cursor, equals, rivals);
    check_origin(cursor, known);
    learn_edition(cursor, &reading, known, equals);
    if (!reading.usual &&
        !(cursor->function->layout == SL427_FUNCTIONS_UNTIMED_REPORT && cursor->direction == HYDRO_UP))
        sl427_expert(cursor, cursor->tree, &ei_tail, "The frame has %s: expected %s (appendix B)", names[reading.tail],
                     names[tails_of(cursor, reading.edition).usual]);
    cursor->observed = reading.tail == SL427_TP ? sl427_tp_time(cursor) : HYDRO_NO_TIME;
    note_health(cursor, equals);
    cursor->end -= sl427_tail_length(reading.tail, reading.edition);
    layout_of(cursor)(cursor);
    cursor->end = end;
    sl427_dissect_tail(cursor, reading.tail);
    return sl427_tail_length(reading.tail, reading.edition);
}

bool sl427_dissect_2008(sl427_cursor_t *cursor, unsigned afn, bool has_old_check)
{
    static const uint8_t only_2008[] = {0x13, 0x14, 0x5B, 0x5C, 0x80};
    const unsigned old = SL427_2008;
    hydro_frame_t *frame = cursor->frame;
    const sl427_function_t *function = sl427_find_function(afn);
    bool shows = has_old_check || (afn <= UINT8_MAX && memchr(only_2008, (int)afn, sizeof only_2008));
    hydro_place_t at = {cursor->tree, cursor->tvb, cursor->offset, sl427_left(cursor)};

    if (!shows && (edition_preference || !function || function->since || known_editions(frame) != SL427_2008))
        return false;
    /* A maker may use those codes too, so a station that has shown a later edition keeps it. */
    if ((cursor->verified || has_old_check) && known_editions(frame) == SL427_EDITIONS)
        hydro_learn(frame->pinfo, &frame->site, edition_of(frame), &old, sizeof old);
    proto_item_set_generated(hydro_add_string((hydro_place_t){at.tree, at.tvb, 0, 0}, hf_edition, edition_name(old)));
    expert_add_info_format(frame->pinfo, hydro_add_undecoded(at), &ei_2008,
                           "%s of SL 427-2008, whose data is not decoded",
                           has_old_check ? "The check code is that"
                           : shows       ? "The function is one"
                                         : "The station has sent frames");
    return true;
}

void sl427_register_message(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t choices[] = {
        {"detect", "Detect for each station", 0},
        {"2012", "SZY206-2012", SL427_2012},
        {"2016", "SZY206-2016", SL427_2016},
        {"2021", "SL/T 427-2021", SL427_2021},
        {NULL, NULL, 0},
    };
    static hf_register_info fields[] = {
        {&hf_edition, {"Edition", "sl427.edition", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_kind,
         {"Kind of data", "sl427.kind", FT_UINT8, BASE_DEC, VALS(sl427_kinds_vals), 0,
          "What the type code means in this edition and function", HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_misfit, {"sl427.misfit", PI_PROTOCOL, PI_ERROR, "Data fits no layout", EXPFILL}},
        {&ei_tail, {"sl427.tail.unusual", PI_PROTOCOL, PI_NOTE, "Unusual PW or Tp", EXPFILL}},
        {&ei_ambiguous, {"sl427.edition.ambiguous", PI_ASSUMPTION, PI_WARN, "Edition unknown", EXPFILL}},
        {&ei_assumed, {"sl427.edition.assumed", PI_ASSUMPTION, PI_NOTE, "Edition of SZY206 unknown", EXPFILL}},
        {&ei_2008, {"sl427.edition.2008", PI_UNDECODED, PI_WARN, "SL 427-2008", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    prefs_register_enum_preference(preferences, "edition", "Edition",
                                   "No frame names its edition, and some can be read in more than one.",
                                   &edition_preference, choices, false);
}
