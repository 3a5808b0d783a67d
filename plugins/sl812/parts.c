/* The body that SYN parts make. One camera starts each part with the serial number again.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/parts.h"

#include "plugins/sl812/body.h"
#include "plugins/sl812/byte_order.h"
#include "plugins/sl812/survey.h"

enum {
    ONCE = 1,
    REPEATED = 2
};

typedef struct {
    sl812_reader_t readers[2]; /* by hypothesis */
    unsigned function;
} bodies_t;

static const hydro_hypothesis_t hypotheses[] = {
    {N_("with the serial number in the first part only"), ONCE, HYDRO_STANDARD},
    {N_("with the serial number in every part"), REPEATED, HYDRO_DEPARTURE},
};

static int serial_preference;

static expert_field ei_serial;

/* Gives the length, or 0 if some part does not start with the serial number. */
static int drop_serials(const uint8_t *bytes, const hydro_whole_t *whole, uint8_t *rest)
{
    const uint8_t *part = bytes;
    int length = 0;

    for (unsigned i = 0; i < whole->count; part += whole->lengths[i++]) {
        int skipped = i == 0 ? 0 : SL812_SERIAL_BYTES;

        if (whole->lengths[i] < SL812_SERIAL_BYTES || memcmp(part, bytes, SL812_SERIAL_BYTES) != 0)
            return 0;
        if (rest)
            memcpy(rest + length, part + skipped, (size_t)(whole->lengths[i] - skipped));
        length += whole->lengths[i] - skipped;
    }
    return length;
}

/* A picture hardly has those two bytes at the start of each part by chance. A series of like samples may. */
static void read_body(const void *data, unsigned hypothesis, hydro_trial_t *trial)
{
    const bodies_t *bodies = data;
    sl812_reader_t reader = bodies->readers[hypothesis];
    sl812_grammar_t grammar;

    if (reader.frame->payload.is_picture) {
        trial->grade = hypotheses[hypothesis].trait == ONCE ? HYDRO_RARE_FIT : HYDRO_CONFIRMED_FIT;
    } else if (sl812_report_grammar(bodies->function, &grammar) && reader.end > SL812_STAMP_BYTES) {
        reader.sent = sl812_send_time(reader.bytes, false);
        reader.offset = SL812_STAMP_BYTES;
        if (sl812_survey(&reader, grammar, trial).grade >= HYDRO_POOR_FIT)
            trial->grade = hypotheses[hypothesis].trait == ONCE ? HYDRO_RARE_FIT : HYDRO_GOOD_FIT;
    }
}

sl812_reader_t sl812_join_parts(const sl812_reader_t *part, const hydro_whole_t *whole, unsigned function)
{
    static const hydro_question_t question = {.hypotheses = hypotheses,
                                              .count = G_N_ELEMENTS(hypotheses),
                                              .read = read_body,
                                              .preference = "sl812.serial_in_parts"};
    hydro_frame_t *frame = part->frame;
    sl812_reader_t joined = sl812_reader_in(part, whole->tvb);
    int length = whole->count > 1 && !part->ascii ? drop_serials(joined.bytes, whole, NULL) : 0;

    if (length == 0)
        return joined;

    uint8_t *rest = wmem_alloc(frame->pinfo->pool, (size_t)length);

    drop_serials(joined.bytes, whole, rest);

    bodies_t bodies = {
        {joined, sl812_reader_in(part, tvb_new_child_real_data(whole->tvb, rest, (unsigned)length, length))}, function};
    int chosen =
        hydro_choose(frame, &question, &bodies, (hydro_terms_t){.traits = (unsigned)serial_preference}).hypothesis;

    if (chosen < 0 || hypotheses[chosen].trait == ONCE)
        return joined;
    add_new_data_source(frame->pinfo, bodies.readers[chosen].tvb, "Body without repeats");
    hydro_expert_format(
        frame->pinfo, part->tree, &ei_serial,
        "Every part starts with the serial number, which is left out: expected it in the first only (7.3.3.3.1)");
    return bodies.readers[chosen];
}

void sl812_register_parts(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t habits[] = {
        {"detect", "Detect", 0},
        {"first", "In the first part only", ONCE},
        {"every", "In every part", REPEATED},
        {NULL, NULL, 0},
    };
    static ei_register_info experts[] = {
        {&ei_serial, {"sl812.part.serial", PI_PROTOCOL, PI_WARN, "Serial number in every part", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
    prefs_register_enum_preference(preferences, "serial_in_parts", "The serial number of a message in SYN parts",
                                   "For messages whose parts all start with the same two bytes.", &serial_preference,
                                   habits, false);
}
