/* The ways in which stations lay out the groups of a HEX/BCD body.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/dialects.h"

/* The places in the tables below. */
enum {
    PLAIN,
    SECONDS,
    MILLISECONDS,
    DIGITS,
    OTHER_STEP,
    TAIL,
    PAIR,
    DIALECTS
};

enum {
    EITHER_ORDER,
    GUIDE_FIRST,
    DEFINITION_FIRST
};

typedef struct {
    const sl812_reader_t *reader;
    const sl812_grammar_t *grammar;
    sl812_survey_t *surveys; /* by hypothesis */
} groups_t;

/* What each changes in the function's own grammar. */
static const unsigned changes[DIALECTS] = {
    [SECONDS] = SL812_SECONDS, [MILLISECONDS] = SL812_MILLISECONDS,
    [DIGITS] = SL812_DIGITS,   [OTHER_STEP] = SL812_SERIES,
    [TAIL] = SL812_TAIL,       [PAIR] = SL812_PAIR,
};

/* NOLINTBEGIN(bugprone-macro-parentheses): `and` is a literal that is joined to the one before it. */
/* clang-format off */
#define EACH_DIALECT(first, plain, and) \
    {plain,                                                1U << ((first) + PLAIN),        HYDRO_STANDARD}, \
    {N_("with seconds in the observation time") and,           1U << ((first) + SECONDS),      HYDRO_OPTION}, \
    {N_("with milliseconds in the observation time") and,      1U << ((first) + MILLISECONDS), HYDRO_DEPARTURE}, \
    {N_("with definition bytes that count digits") and,        1U << ((first) + DIGITS),       HYDRO_DEPARTURE}, \
    {N_("with the time step as other functions use it") and,   1U << ((first) + OTHER_STEP),   HYDRO_DEPARTURE}, \
    {N_("with single elements after the series") and,          1U << ((first) + TAIL),         HYDRO_DEPARTURE}, \
    {N_("with two elements in the series") and,                1U << ((first) + PAIR),         HYDRO_DEPARTURE}
/* NOLINTEND(bugprone-macro-parentheses) */

/* The second half is for a body that is low byte first. The text has no example of how its identifiers go. */
static const hydro_hypothesis_t hypotheses[] = {
    EACH_DIALECT(0, N_("as in table 12"), ""),
    EACH_DIALECT(DIALECTS, N_("with the definition byte first"), N_(", and the definition byte first")),
};
/* clang-format on */

static int dialect_preference = DIALECTS;
static int order_preference = EITHER_ORDER;

static void assume(unsigned hypothesis, sl812_reader_t *reader, sl812_grammar_t *grammar)
{
    reader->definition_first = hypothesis >= DIALECTS;
    grammar->dialect ^= changes[hypothesis % DIALECTS];
}

static bool has_pair(const sl812_reader_t *reader, sl812_grammar_t grammar)
{
    grammar.dialect |= SL812_PAIR;
    return sl812_survey(reader, grammar, NULL).dialect & SL812_PAIR;
}

static void read_groups(const void *body, unsigned hypothesis, hydro_trial_t *trial)
{
    const groups_t *groups = body;
    sl812_reader_t reader = *groups->reader;
    sl812_grammar_t grammar = *groups->grammar;
    unsigned dialect = hypothesis % DIALECTS;

    assume(hypothesis, &reader, &grammar);
    if ((reader.low_first && order_preference == (reader.definition_first ? GUIDE_FIRST : DEFINITION_FIRST)) ||
        (dialect != PLAIN && (grammar.table != &sl812_elements || grammar.no_data)))
        return;

    sl812_survey_t survey = groups->surveys[hypothesis] = sl812_survey(&reader, grammar, trial);

    trial->grade = survey.grade;
    if (dialect != PLAIN && (!(survey.dialect & changes[dialect]) || survey.grade == HYDRO_POOR_FIT))
        trial->grade = HYDRO_NO_FIT;
    /* Seconds and milliseconds are also an element of one byte, and a series divides into halves of its samples too. */
    if (dialect == MILLISECONDS || (dialect == DIGITS && survey.dialect & SL812_SERIES))
        trial->grade = MIN(trial->grade, HYDRO_RARE_FIT);
    if (trial->grade != HYDRO_NO_FIT && (dialect == TAIL || dialect == DIGITS)) {
        sl812_survey_t plain = sl812_survey(&reader, *groups->grammar, NULL);

        /* Nothing else explains a series that its samples do not fill. */
        if (dialect == TAIL && trial->grade == HYDRO_GOOD_FIT && plain.grade == HYDRO_NO_FIT &&
            !has_pair(&reader, *groups->grammar))
            trial->grade = HYDRO_CONFIRMED_FIT;
        /* A body that is cut short after elements as printed can end by digits too. */
        if (dialect == DIGITS && trial->grade == HYDRO_RARE_FIT && plain.has_single_values &&
            plain.printed_end == reader.end)
            trial->grade = HYDRO_NO_FIT;
    }
    if (dialect == PAIR) /* it gives no values, so where another reading is left, that one is shown */
        trial->oddities = UINT_MAX;
}

static sl812_survey_t choose(sl812_reader_t *reader, sl812_grammar_t *grammar, hydro_terms_t terms, bool counts_rows)
{
    sl812_survey_t surveys[G_N_ELEMENTS(hypotheses)];
    groups_t groups = {reader, grammar, surveys};
    hydro_question_t question = {
        .hypotheses = hypotheses,
        .count = reader->low_first ? G_N_ELEMENTS(hypotheses) : DIALECTS,
        .read = read_groups,
        .topic = reader->frame->direction == HYDRO_UP ? hypotheses : NULL,
        .row_by_row = counts_rows ? UINT_MAX : 0,
        .preference = reader->low_first ? N_("sl812.dialect or sl812.identifier_order") : "sl812.dialect",
    };
    int chosen = hydro_choose(reader->frame, &question, &groups, terms).hypothesis;

    if (chosen >= 0) {
        assume((unsigned)chosen, reader, grammar);
        return surveys[chosen];
    }

    /* The order in which the groups go on longer. */
    sl812_reader_t other = *reader;
    sl812_survey_t survey = sl812_survey(reader, *grammar, NULL);

    other.definition_first = true;
    if (!reader->low_first || order_preference == GUIDE_FIRST)
        return survey;

    sl812_survey_t swapped = sl812_survey(&other, *grammar, NULL);

    reader->definition_first = order_preference == DEFINITION_FIRST || swapped.regular_end > survey.regular_end;
    return reader->definition_first ? swapped : survey;
}

sl812_survey_t sl812_choose_dialect(sl812_reader_t *reader, sl812_grammar_t *grammar, bool teaches, bool counts_rows)
{
    hydro_terms_t terms = {.teaches = teaches};

    if (dialect_preference != DIALECTS)
        terms.traits = hypotheses[dialect_preference].trait | hypotheses[DIALECTS + dialect_preference].trait;
    return reader->ascii ? sl812_survey(reader, *grammar, NULL) : choose(reader, grammar, terms, counts_rows);
}

void sl812_choose_order(sl812_reader_t *reader, sl812_grammar_t grammar)
{
    if (reader->low_first) {
        reader->definition_first = false;
        choose(reader, &grammar, (hydro_terms_t){0}, false);
    }
}

void sl812_register_dialects(module_t *preferences)
{
    static const enum_val_t dialects[] = {
        {"detect", "Detect for each station", DIALECTS},
        {"standard", "As in table 12", PLAIN},
        {"seconds", "Observation times have seconds", SECONDS},
        {"milliseconds", "Observation times have milliseconds", MILLISECONDS},
        {"digits", "Definition bytes count digits", DIGITS},
        {"step", "Single values follow a step in 31H and 38H, and a series elsewhere", OTHER_STEP},
        {"tail", "Single elements follow a series", TAIL},
        {"pair", "A series has two elements", PAIR},
        {NULL, NULL, 0},
    };
    static const enum_val_t orders[] = {
        {"detect", "Detect for each station", EITHER_ORDER},
        {"guide", "Guide byte first", GUIDE_FIRST},
        {"definition", "Definition byte first", DEFINITION_FIRST},
        {NULL, NULL, 0},
    };

    prefs_register_enum_preference(preferences, "dialect", "Layout of HEX/BCD groups",
                                   "A body that does not fit it is read as in table 12.", &dialect_preference, dialects,
                                   false);
    prefs_register_enum_preference(preferences, "identifier_order", "Identifiers of a body that is low byte first",
                                   "The text has no example of format II.", &order_preference, orders, false);
}
