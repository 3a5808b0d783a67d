/* Chooses among the ways to read a body. A set of hypotheses has a bit for each.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/links/hypotheses.h"

#include "common/codecs/number.h"
#include "common/links/learned_facts.h"

#define VALUES_TO_NAME 3

typedef struct {
    const char *code;
    unsigned channel;
    hydro_decimal_t number;
} value_t;

typedef struct {
    hydro_frame_t *frame;
    const hydro_question_t *question;
    const void *body;
    unsigned allowed;
    unsigned standard;
    unsigned familiar; /* those that the station has proved */
    unsigned tried;
    hydro_trial_t trials[HYDRO_MAX_HYPOTHESES];
} inquiry_t;

static expert_field ei_guess;

void hydro_trial_other(hydro_trial_t *trial, uint32_t digest)
{
    trial->digest = (trial->digest + digest + 1) * 2654435761U;
    trial->digest ^= trial->digest >> 15;
}

void hydro_trial_value(hydro_trial_t *trial, const char *code, unsigned channel, const char *text)
{
    if (!trial->is_compared)
        return;
    hydro_trial_other(trial, g_str_hash(code) + channel);
    hydro_trial_other(trial, g_str_hash(text));
    if (trial->values) {
        value_t value = {.code = code, .channel = channel};

        g_strlcpy(value.number.text, text, sizeof value.number.text);
        wmem_array_append_one(trial->values, value);
    }
}

unsigned hydro_proved(const hydro_frame_t *frame, const void *topic)
{
    const unsigned *traits =
        topic ? hydro_known(&frame->site, (hydro_subject_t){topic, frame->station, 0}).value : NULL;

    return traits ? *traits : 0;
}

static bool has(unsigned set, unsigned hypothesis)
{
    return set >> hypothesis & 1;
}

static unsigned traits_of(const inquiry_t *inquiry, unsigned set)
{
    unsigned traits = 0;

    for (unsigned i = 0; set >> i; i++)
        traits |= has(set, i) ? inquiry->question->hypotheses[i].trait : 0;
    return traits;
}

static void try_one(inquiry_t *inquiry, unsigned hypothesis, bool is_compared)
{
    inquiry->trials[hypothesis] = (hydro_trial_t){.is_compared = is_compared};
    inquiry->question->read(inquiry->body, hypothesis, &inquiry->trials[hypothesis]);
    inquiry->tried |= 1U << hypothesis;
}

/* Those of a set that fit at least so well. Each is read when it is first asked about. */
static unsigned fitting(inquiry_t *inquiry, unsigned set, hydro_grade_t least)
{
    unsigned found = 0;

    for (unsigned i = 0; set >> i; i++) {
        if (has(set & ~inquiry->tried, i))
            try_one(inquiry, i, (set | inquiry->tried) != 1U << i);
        if (has(set, i) && inquiry->trials[i].grade >= least)
            found |= 1U << i;
    }
    return found;
}

static unsigned best_of(inquiry_t *inquiry, unsigned set)
{
    unsigned best = 0;

    for (hydro_grade_t grade = HYDRO_CONFIRMED_FIT; grade > HYDRO_NO_FIT && !best; grade--)
        best = fitting(inquiry, set, grade);
    return best;
}

/* Rules 1 and 2. It reads no more than it must: for the usual frame, only the standard that its station speaks. */
static unsigned find_candidates(inquiry_t *inquiry)
{
    unsigned usual = inquiry->standard & inquiry->familiar;
    unsigned found = fitting(inquiry, usual, HYDRO_RARE_FIT);

    if (found)
        return found;
    found = fitting(inquiry, inquiry->standard, HYDRO_RARE_FIT);
    if (fitting(inquiry, found, HYDRO_GOOD_FIT))
        return found;

    const struct {
        unsigned set;
        hydro_grade_t least;
    } resorts[] = {{inquiry->allowed, HYDRO_RARE_FIT}, {usual, HYDRO_POOR_FIT}, {inquiry->standard, HYDRO_POOR_FIT}};
    unsigned proved = fitting(inquiry, inquiry->familiar, HYDRO_RARE_FIT);

    found = proved ? proved : found | fitting(inquiry, inquiry->allowed, HYDRO_GOOD_FIT);
    for (size_t i = 0; i < G_N_ELEMENTS(resorts) && !found; i++)
        found = fitting(inquiry, resorts[i].set, resorts[i].least);
    return found;
}

/* Those that stay in the running though others fit better: what the station has proved, and the standard against a
 * departure that nothing confirms. */
static unsigned find_objectors(inquiry_t *inquiry, unsigned best)
{
    if (best & inquiry->familiar)
        return 0;

    unsigned objectors = fitting(inquiry, inquiry->familiar & inquiry->standard, HYDRO_POOR_FIT) |
                         fitting(inquiry, inquiry->familiar, HYDRO_RARE_FIT);

    if (!(best & inquiry->standard) && !fitting(inquiry, best, HYDRO_CONFIRMED_FIT))
        objectors |= fitting(inquiry, inquiry->standard, HYDRO_POOR_FIT);
    return objectors;
}

/* Of two that tie, that which the station has proved, or else the earlier. */
static unsigned least_odd(const inquiry_t *inquiry, unsigned set)
{
    unsigned least = (unsigned)g_bit_nth_lsf(set & inquiry->familiar ? set & inquiry->familiar : set, -1);

    for (unsigned i = 0; set >> i; i++)
        if (has(set, i) && inquiry->trials[i].oddities < inquiry->trials[least].oddities)
            least = i;
    return least;
}

static unsigned differing(inquiry_t *inquiry, unsigned set, unsigned chosen)
{
    const hydro_trial_t *trials = inquiry->trials;
    unsigned rivals = 0;

    for (unsigned i = 0; set >> i && set != 1U << chosen; i++)
        if (has(set, i) && !trials[i].is_compared)
            try_one(inquiry, i, true);
    for (unsigned i = 0; set >> i; i++)
        if (has(set, i) && (trials[i].digest != trials[chosen].digest || trials[i].context != trials[chosen].context))
            rivals |= 1U << i;
    return rivals;
}

static wmem_array_t *values_of(const inquiry_t *inquiry, unsigned hypothesis)
{
    hydro_trial_t trial = {.is_compared = true, .values = wmem_array_new(inquiry->frame->pinfo->pool, sizeof(value_t))};

    inquiry->question->read(inquiry->body, hypothesis, &trial);
    return trial.values;
}

static bool has_at(wmem_array_t *values, unsigned index, const value_t *value)
{
    const value_t *own = index < wmem_array_get_count(values) ? wmem_array_index(values, index) : NULL;

    return own && strcmp(own->code, value->code) == 0 && own->channel == value->channel &&
           strcmp(own->number.text, value->number.text) == 0;
}

static const char *name_of(const inquiry_t *inquiry, unsigned hypothesis)
{
    char *name = hydro_translate_joined(inquiry->question->hypotheses[hypothesis].name, ", and ");
    const char *kept = wmem_strdup(inquiry->frame->pinfo->pool, name);

    g_free(name);
    return kept;
}

/* The first values in which a rival differs. */
static void name_rival(wmem_strbuf_t *text, const inquiry_t *inquiry, unsigned chosen, unsigned rival)
{
    wmem_array_t *shown = values_of(inquiry, chosen);
    wmem_array_t *other = values_of(inquiry, rival);
    unsigned named = 0;
    unsigned more = wmem_array_get_count(shown) - wmem_array_get_count(other); /* counted from the end, too */

    wmem_strbuf_append_printf(text, _("; %s it has "), name_of(inquiry, rival));
    for (unsigned i = 0; i < wmem_array_get_count(other) && named <= VALUES_TO_NAME; i++) {
        const value_t *value = wmem_array_index(other, i);

        if (has_at(shown, i, value) || has_at(shown, i + more, value))
            continue;
        wmem_strbuf_append(text, named > 0 ? ", " : "");
        if (named++ < VALUES_TO_NAME)
            wmem_strbuf_append_printf(text, "%s=%s", value->code, *value->number.text ? value->number.text : _("none"));
        else
            wmem_strbuf_append(text, "…");
    }
    if (named == 0)
        wmem_strbuf_append(text, wmem_array_get_count(other) == 0 && more > 0                ? _("no values")
                                 : wmem_array_get_count(other) < wmem_array_get_count(shown) ? _("fewer values")
                                 : inquiry->trials[rival].context != inquiry->trials[chosen].context
                                     ? _("other times")
                                     : _("another meaning"));
}

static void spare_agreed(hydro_doubt_t *doubt, const inquiry_t *inquiry, unsigned chosen, unsigned rivals)
{
    wmem_array_t *shown = values_of(inquiry, chosen);

    doubt->count = wmem_array_get_count(shown);
    doubt->spared = wmem_alloc_array(inquiry->frame->pinfo->pool, bool, doubt->count);
    for (unsigned row = 0; row < doubt->count; row++)
        doubt->spared[row] = true;
    for (unsigned i = 0; rivals >> i; i++) {
        wmem_array_t *other = has(rivals, i) ? values_of(inquiry, i) : NULL;

        for (unsigned row = 0; other && row < doubt->count; row++)
            if (inquiry->trials[i].context != inquiry->trials[chosen].context ||
                !has_at(other, row, wmem_array_index(shown, row)))
                doubt->spared[row] = false;
    }
}

/* Rule 3 */
static void cast_doubt(inquiry_t *inquiry, unsigned chosen, unsigned rivals)
{
    hydro_frame_t *frame = inquiry->frame;
    const hydro_question_t *question = inquiry->question;
    wmem_strbuf_t *text = wmem_strbuf_new(frame->pinfo->pool, _("Read "));

    wmem_strbuf_append(text, name_of(inquiry, chosen));
    if (!rivals)
        wmem_strbuf_append(text, _(", which nothing confirms"));
    else
        name_rival(text, inquiry, chosen, least_odd(inquiry, rivals));

    hydro_doubt_t *doubt = hydro_frame_doubt(
        frame, hydro_remark(frame, frame->tree, question->expert ? question->expert : &ei_guess,
                            "%s. The preference %s decides it", wmem_strbuf_get_str(text), _(question->preference)));

    if (rivals && !(traits_of(inquiry, rivals | 1U << chosen) & ~question->row_by_row))
        spare_agreed(doubt, inquiry, chosen, rivals);
}

/* That a station follows the standard, where it has done nothing else, is no news. */
static void learn(inquiry_t *inquiry, unsigned candidates, unsigned proved)
{
    hydro_frame_t *frame = inquiry->frame;
    unsigned traits = traits_of(inquiry, candidates);
    bool is_mixed = candidates & inquiry->standard && candidates & ~inquiry->standard;

    if (traits != proved && !is_mixed && (proved || candidates != inquiry->standard) &&
        fitting(inquiry, candidates, HYDRO_GOOD_FIT))
        hydro_learn(frame->pinfo, &frame->site, (hydro_subject_t){inquiry->question->topic, frame->station, 0}, &traits,
                    sizeof traits);
}

hydro_answer_t hydro_choose(hydro_frame_t *frame, const hydro_question_t *question, const void *body,
                            hydro_terms_t terms)
{
    unsigned proved = terms.traits ? terms.traits : hydro_proved(frame, question->topic);
    inquiry_t inquiry; /* its trials are cleared as they are made */

    inquiry.frame = frame;
    inquiry.question = question;
    inquiry.body = body;
    inquiry.allowed = inquiry.standard = inquiry.familiar = inquiry.tried = 0;
    for (unsigned i = 0; i < question->count; i++) {
        const hydro_hypothesis_t *hypothesis = &question->hypotheses[i];

        if (terms.traits && !(hypothesis->trait & terms.traits))
            continue;
        inquiry.allowed |= 1U << i;
        inquiry.standard |= (unsigned)(hypothesis->standing == HYDRO_STANDARD) << i;
        inquiry.familiar |= (unsigned)((hypothesis->trait & proved) != 0) << i;
    }

    unsigned candidates = find_candidates(&inquiry);

    if (!candidates)
        return (hydro_answer_t){.hypothesis = -1};

    unsigned best = best_of(&inquiry, candidates);
    unsigned objectors = find_objectors(&inquiry, best);
    unsigned left = best | objectors;
    unsigned chosen = least_odd(&inquiry, left);
    hydro_grade_t grade = inquiry.trials[chosen].grade;
    unsigned rivals = differing(&inquiry, left, chosen);
    bool unconfirmed = question->hypotheses[chosen].standing == HYDRO_DEPARTURE && !has(inquiry.familiar, chosen) &&
                       grade < HYDRO_CONFIRMED_FIT;

    if (rivals || unconfirmed)
        cast_doubt(&inquiry, chosen, rivals);
    if (terms.teaches && !terms.traits && question->topic && !objectors)
        learn(&inquiry, candidates, proved);
    return (hydro_answer_t){(int)chosen, traits_of(&inquiry, left), grade};
}

void hydro_hypotheses_register(const hydro_protocol_ids_t *hydro)
{
    static ei_register_info experts[] = {
        {&ei_guess, {"hydro.guess", PI_ASSUMPTION, PI_WARN, "The reading is in doubt", EXPFILL}},
    };

    hydro_register_experts(hydro, experts);
}
