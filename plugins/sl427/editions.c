/* Reads a message under each edition.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/editions.h"

#include "plugins/sl427/layouts.h"
#include "plugins/sl427/stored.h"
#include "tables/sl427_functions.h"
#include "tables/sl427_kinds.h"

#define EDITIONS 3
#define TIMED_REPORT 0xC0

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

/* Every report of 2021 that can fit SZY206 does, but few of SZY206 fit 2021: so 2021 is first. The second three are
 * for a stored series. */
static const hydro_hypothesis_t hypotheses[] = {
    {N_("as SL/T 427-2021"), SL427_2021, HYDRO_STANDARD},
    {N_("as SZY206-2016"), SL427_2016, HYDRO_STANDARD},
    {N_("as SZY206-2012"), SL427_2012, HYDRO_STANDARD},
    {N_("by its selector, as SL/T 427-2021"), SL427_2021, HYDRO_STANDARD},
    {N_("by its selector, as SZY206-2016"), SL427_2016, HYDRO_STANDARD},
    {N_("by its selector, as SZY206-2012"), SL427_2012, HYDRO_STANDARD},
};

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

static expert_field ei_ambiguous;

const char *sl427_edition_name(unsigned editions)
{
    return val_to_str_const(editions, edition_vals, "");
}

unsigned sl427_known_editions(const hydro_frame_t *frame)
{
    return edition_preference ? (unsigned)edition_preference : hydro_proved(frame, hypotheses);
}

static tails_t tails_of(const sl427_cursor_t *cursor, sl427_edition_t edition)
{
    tails_t pair = tails[cursor->function->layout][cursor->direction];
    bool acknowledges = cursor->direction == HYDRO_DOWN && pair.usual == SL427_TP;

    /* SZY206 acknowledges without Tp. */
    return acknowledges && edition != SL427_2021 ? (tails_t){pair.other, pair.usual} : pair;
}

sl427_layout_t *sl427_layout_of(const sl427_cursor_t *cursor)
{
    const sl427_function_t *function = sl427_find_function(cursor->function->code);

    return cursor->direction == HYDRO_UP ? function->up : function->down;
}

sl427_tail_t sl427_usual_tail(const sl427_cursor_t *cursor, sl427_edition_t edition)
{
    return tails_of(cursor, edition).usual;
}

static unsigned count_hypotheses(const sl427_cursor_t *cursor)
{
    return sl427_layout_of(cursor) == sl427_stored_series ? 2 * EDITIONS : EDITIONS;
}

static void assume(sl427_cursor_t *cursor, unsigned hypothesis)
{
    cursor->editions = cursor->edition = hypotheses[hypothesis].trait;
    cursor->by_selector = hypothesis >= EDITIONS;
}

/* Gives the count of its faults. */
static unsigned try_tail(const sl427_cursor_t *message, unsigned hypothesis, sl427_tail_t tail, hydro_trial_t *trial)
{
    sl427_cursor_t cursor = *message;

    assume(&cursor, hypothesis);
    cursor.frame = NULL;
    cursor.tree = NULL;
    cursor.trial = trial;
    cursor.end -= sl427_tail_length(tail, cursor.edition);
    trial->grade = HYDRO_GOOD_FIT;
    if (sl427_left(&cursor) >= 0)
        sl427_layout_of (&cursor)(&cursor);
    if (cursor.misfit || sl427_left(&cursor) != 0)
        trial->grade = HYDRO_NO_FIT;
    if (trial->grade == HYDRO_NO_FIT)
        return 0;

    bool is_usual = tail == sl427_usual_tail(message, cursor.edition);

    bool is_expected = is_usual && sl427_find_function(cursor.function->code)->since <= cursor.edition;

    if (!is_expected)
        sl427_strain(&cursor, HYDRO_RARE_FIT);
    if (tail != SL427_NO_TAIL && !sl427_is_tp(message->bytes + message->end, cursor.edition))
        sl427_strain(&cursor, is_usual ? HYDRO_POOR_FIT : HYDRO_NO_FIT);
    if (tail == SL427_TP && cursor.direction == HYDRO_UP)
        trial->context = (uint32_t)sl427_tail_length(tail, cursor.edition);
    if (tail != SL427_NO_TAIL && is_expected && trial->grade >= HYDRO_RARE_FIT &&
        sl427_time_confirms(message, cursor.edition))
        trial->grade = trial->grade == HYDRO_RARE_FIT ? HYDRO_GOOD_FIT : HYDRO_CONFIRMED_FIT;
    trial->oddities += cursor.faults;
    return cursor.faults;
}

/* The other tail, if the usual one leaves something to be desired and it does better. */
static sl427_tail_t find_tail(const sl427_cursor_t *message, unsigned hypothesis)
{
    tails_t pair = tails_of(message, hypotheses[hypothesis].trait);
    hydro_trial_t usual = {0};
    hydro_trial_t other = {0};

    if (pair.other == pair.usual)
        return pair.usual;

    unsigned faults = try_tail(message, hypothesis, pair.usual, &usual);

    if (usual.grade >= HYDRO_RARE_FIT && faults == 0)
        return pair.usual;

    bool is_sounder = try_tail(message, hypothesis, pair.other, &other) < faults;

    return other.grade > usual.grade || (other.grade >= HYDRO_RARE_FIT && is_sounder) ? pair.other : pair.usual;
}

/* A faulty frame fits another edition by its length easily, so it takes a sound Tp to go against the station's. */
static bool may_be_strange(const sl427_cursor_t *message, sl427_edition_t edition, sl427_tail_t tail)
{
    sl427_edition_t own = message->known & SL427_2021 ? SL427_2021 : SL427_2016;

    if (tail == SL427_NO_TAIL)
        return message->direction == HYDRO_DOWN;
    return sl427_left(message) >= sl427_tail_length(tail, edition) &&
           sl427_is_tp(message->bytes + message->end, edition) &&
           (sl427_is_timely(message, edition) || !sl427_is_timely(message, own));
}

static void read_message(const void *body, unsigned hypothesis, hydro_trial_t *trial)
{
    const sl427_cursor_t *message = body;
    sl427_edition_t edition = hypotheses[hypothesis].trait;
    sl427_tail_t tail = find_tail(message, hypothesis);

    if (message->known & edition || may_be_strange(message, edition, tail))
        try_tail(message, hypothesis, tail, trial);
}

bool sl427_fits(const sl427_cursor_t *cursor)
{
    static const unsigned likeliest_first[] = {1, 0, 2, 4, 3, 5};

    for (unsigned i = 0; i < count_hypotheses(cursor); i++) {
        unsigned hypothesis = likeliest_first[i];
        hydro_trial_t trial = {0};

        if (try_tail(cursor, hypothesis, find_tail(cursor, hypothesis), &trial) == 0 && trial.grade >= HYDRO_RARE_FIT)
            return true;
    }
    return false;
}

bool sl427_has_length_of(const sl427_cursor_t *cursor, sl427_edition_t edition)
{
    hydro_trial_t trial = {0};

    for (unsigned i = 0; i < count_hypotheses(cursor) && trial.grade == HYDRO_NO_FIT; i++)
        if (hypotheses[i].trait == edition)
            try_tail(cursor, i, sl427_usual_tail(cursor, edition), &trial);
    return trial.grade != HYDRO_NO_FIT;
}

/* A centre may speak another edition than its station. And a station whose reports have a flow and a volume may
 * send one of them alone elsewhere, as SZY206-2012 does everywhere. */
static bool shows_edition(const sl427_cursor_t *cursor)
{
    bool may_have_flows = cursor->type == SL427_FLOWS->code || cursor->type == SL427_COMPOSITE->code;

    return cursor->verified && cursor->direction == HYDRO_UP && cursor->parts != 1 &&
           (!may_have_flows || cursor->function->code == TIMED_REPORT);
}

bool sl427_choose_edition(sl427_cursor_t *cursor, sl427_tail_t *tail)
{
    bool is_series = count_hypotheses(cursor) > EDITIONS;
    hydro_question_t question = {.hypotheses = hypotheses,
                                 .count = count_hypotheses(cursor),
                                 .read = read_message,
                                 .topic = hypotheses,
                                 .row_by_row = is_series ? 0 : SL427_SZY,
                                 .expert = &ei_ambiguous,
                                 .preference = is_series ? N_("sl427.edition or sl427.stored_kind") : "sl427.edition"};
    hydro_terms_t terms = {(unsigned)edition_preference, !is_series && shows_edition(cursor)};
    unsigned known = sl427_known_editions(cursor->frame);

    cursor->known = known ? known : SL427_EDITIONS;

    hydro_answer_t answer = hydro_choose(cursor->frame, &question, cursor, terms);

    if (answer.hypothesis < 0)
        return false;
    *tail = find_tail(cursor, (unsigned)answer.hypothesis);
    assume(cursor, (unsigned)answer.hypothesis);
    cursor->editions = answer.traits;
    return true;
}

void sl427_doubt_edition(const sl427_cursor_t *cursor, const char *reason)
{
    hydro_frame_doubt(cursor->frame, sl427_expert(cursor, cursor->tree, &ei_ambiguous, "%s", reason));
}

void sl427_register_editions(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t choices[] = {
        {"detect", "Detect for each station", 0},
        {"2012", "SZY206-2012", SL427_2012},
        {"2016", "SZY206-2016", SL427_2016},
        {"2021", "SL/T 427-2021", SL427_2021},
        {NULL, NULL, 0},
    };
    static ei_register_info experts[] = {
        {&ei_ambiguous, {"sl427.edition.ambiguous", PI_ASSUMPTION, PI_WARN, "Edition unknown", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
    prefs_register_enum_preference(preferences, "edition", "Edition",
                                   "No frame names its edition, and some can be read in more than one.",
                                   &edition_preference, choices, false);
}
