/* The float of a reply.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/ches/floats.h"

#include "common/links/hypotheses.h"

#define FAR_OUT 1e6F

enum {
    HIGH_FIRST = 1,
    LOW_FIRST = 2
};

typedef struct {
    uint32_t high_first;
    const char *code;
    ches_range_t range;
} reply_t;

static const hydro_hypothesis_t orders[] = {
    {N_("with the high byte first (7.6.1)"), HIGH_FIRST, HYDRO_STANDARD},
    {N_("with the low byte first (5.5)"), LOW_FIRST, HYDRO_STANDARD},
};

static hydro_bool_t floats_low_first;
static hydro_bool_t floats_high_first;

static expert_field ei_byte_order;

static uint32_t bits_of(const reply_t *reply, unsigned hypothesis)
{
    return orders[hypothesis].trait == LOW_FIRST ? GUINT32_SWAP_LE_BE(reply->high_first) : reply->high_first;
}

static void read_reply(const void *body, unsigned hypothesis, hydro_trial_t *trial)
{
    const reply_t *reply = body;
    uint32_t bits = bits_of(reply, hypothesis);
    hydro_decimal_t number;
    bool is_number = hydro_decimal_from_float(bits, &number);
    float value;

    memcpy(&value, &bits, sizeof value);
    trial->grade =
        is_number && value >= reply->range.least && value <= reply->range.most ? HYDRO_GOOD_FIT : HYDRO_POOR_FIT;
    trial->oddities = is_number && !ches_is_likely_float(bits) ? 2 : !is_number;
    trial->oddities += is_number && ABS(value) > FAR_OUT;
    hydro_trial_value(trial, reply->code, 0, is_number ? number.text : "");
}

bool ches_read_float(const ches_data_t *data, const char *code, ches_range_t range, hydro_decimal_t *number)
{
    static const hydro_question_t question = {
        .hypotheses = orders,
        .count = G_N_ELEMENTS(orders),
        .read = read_reply,
        .topic = orders,
        .expert = &ei_byte_order,
        .preference = N_("ches.reply_floats_low_first or ches.reply_floats_high_first"),
    };
    reply_t reply = {hydro_binary_value(data->bytes, 4), code, range};
    hydro_terms_t terms = {floats_low_first    ? LOW_FIRST
                           : floats_high_first ? HIGH_FIRST
                                               : 0,
                           data->verified && !data->doubtful};

    if (data->start != CHES_COMMAND_FRAME) /* a data frame has the low byte first (7.1) */
        return hydro_decimal_from_float(GUINT32_SWAP_LE_BE(reply.high_first), number);

    hydro_answer_t answer = hydro_choose(data->frame, &question, &reply, terms);
    uint32_t bits = bits_of(&reply, (unsigned)answer.hypothesis);

    if (terms.traits && !ches_is_likely_float(bits) && ches_is_likely_float(GUINT32_SWAP_LE_BE(bits)) &&
        hydro_decimal_from_float(GUINT32_SWAP_LE_BE(bits), number))
        hydro_frame_doubt(data->frame,
                          hydro_remark(data->frame, data->at.tree, &ei_byte_order,
                                       "The float is unlikely in the order that the preference sets, and is %s %s",
                                       number->text, _(orders[!answer.hypothesis].name)));
    return hydro_decimal_from_float(bits, number);
}

void ches_register_floats(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static ei_register_info experts[] = {
        {&ei_byte_order, {"ches.reply.byte_order", PI_ASSUMPTION, PI_WARN, "Byte order of the float unknown", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
    prefs_register_bool_preference(preferences, "reply_floats_low_first", "Floats in replies are low byte first",
                                   "As the text says. With neither preference, the size of the number tells.",
                                   &floats_low_first);
    prefs_register_bool_preference(preferences, "reply_floats_high_first", "Floats in replies are high byte first",
                                   "As the text's examples have them.", &floats_high_first);
}
