/* Divided messages. The text says only that the parts are joined, and not what each may repeat.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/parts.h"

#include "plugins/sl427/editions.h"
#include "plugins/sl427/tail.h"
#include "tables/sl427_functions.h"

#define STORED_SERIES 0xB1
#define STORED_HEAD 9

typedef struct {
    const sl427_cursor_t *cursor; /* of the parts, one after the other */
    const hydro_whole_t *whole;
} parts_t;

static const hydro_hypothesis_t tails[] = {
    {N_("with a Tp of SL/T 427-2021 in each part"), SL427_2021, HYDRO_STANDARD},
    {N_("with a Tp of SZY206 in each part"), SL427_SZY, HYDRO_STANDARD},
};

bool sl427_acknowledges_part(const sl427_cursor_t *cursor)
{
    int kind = cursor->function->layout;
    bool centre_divides = kind == SL427_FUNCTIONS_ECHOED || kind == SL427_FUNCTIONS_COMMAND;

    int left = sl427_left(cursor);
    sl427_edition_t edition = left == sl427_tail_length(SL427_PW_TP, SL427_2021) ? SL427_2021 : SL427_2016;

    if (cursor->direction == HYDRO_DOWN)
        return !centre_divides;
    return centre_divides && (left == 0 || (left == sl427_tail_length(SL427_PW_TP, edition) &&
                                            sl427_is_tp(cursor->bytes + cursor->end, edition)));
}

/* Whether each part ends as the last does: with a valid Tp of the same allowed delay, at most minutes earlier. */
static bool repeats_tp(const uint8_t *bytes, const hydro_whole_t *whole, sl427_edition_t edition, int tail)
{
    const uint8_t *last = bytes + tvb_captured_length(whole->tvb);

    for (unsigned i = 0; i < whole->count; i++) {
        bytes += whole->lengths[i];
        if (whole->lengths[i] < tail || whole->lengths[whole->count - 1] < tail || bytes[-1] != last[-1] ||
            !sl427_tps_are_close(bytes, last, edition))
            return false;
    }
    return true;
}

static int repeated_head(const sl427_cursor_t *cursor, const hydro_whole_t *whole)
{
    const uint8_t *part = cursor->bytes;

    for (unsigned i = 0; i < whole->count; part += whole->lengths[i++])
        if (cursor->function->code != STORED_SERIES || whole->lengths[i] < STORED_HEAD ||
            memcmp(part, cursor->bytes, STORED_HEAD) != 0)
            return 0;
    return STORED_HEAD;
}

static void move_to(sl427_cursor_t *cursor, tvbuff_t *tvb)
{
    cursor->tvb = tvb;
    cursor->offset = 0;
    cursor->end = (int)tvb_captured_length(tvb);
    cursor->bytes = hydro_bytes_of(tvb, cursor->end);
}

/* Keeps the head of the first part and the tail of the last. Gives the length. */
static int join(const parts_t *parts, int head, int tail, uint8_t *joined)
{
    const hydro_whole_t *whole = parts->whole;
    const uint8_t *part = parts->cursor->bytes;
    int length = 0;

    for (unsigned i = 0; i < whole->count; part += whole->lengths[i++]) {
        int start = i == 0 ? 0 : head;
        int end = whole->lengths[i] - (i + 1 == whole->count ? 0 : tail);

        memcpy(joined + length, part + start, (size_t)(end - start));
        length += end - start;
    }
    return length;
}

static int tail_of(const sl427_cursor_t *cursor, unsigned hypothesis)
{
    return sl427_tail_length(cursor->function->layout == SL427_FUNCTIONS_REPORT ? SL427_TP : SL427_PW_TP,
                             tails[hypothesis].trait & SL427_2021 ? SL427_2021 : SL427_2016);
}

/* The end of a Tp of 2021 is a Tp of SZY206, so what repeats does not tell its own length. */
static void read_without_tails(const void *body, unsigned hypothesis, hydro_trial_t *trial)
{
    const parts_t *parts = body;
    sl427_edition_t edition = tails[hypothesis].trait & SL427_2021 ? SL427_2021 : SL427_2016;
    sl427_cursor_t cursor = *parts->cursor;
    int tail = tail_of(&cursor, hypothesis);

    if (!repeats_tp(cursor.bytes, parts->whole, edition, tail))
        return;

    uint8_t *joined = wmem_alloc(cursor.frame->pinfo->pool, (size_t)cursor.end);

    cursor.end = join(parts, 0, tail, joined);
    cursor.bytes = joined;
    trial->context = (uint32_t)tail;
    trial->grade = !sl427_has_length_of(&cursor, edition)  ? HYDRO_POOR_FIT
                   : sl427_time_confirms(&cursor, edition) ? HYDRO_CONFIRMED_FIT
                                                           : HYDRO_GOOD_FIT;
}

static int repeated_tail(const parts_t *parts)
{
    static const hydro_question_t question = {
        .hypotheses = tails, .count = G_N_ELEMENTS(tails), .read = read_without_tails, .preference = "sl427.edition"};
    const sl427_cursor_t *cursor = parts->cursor;
    int kind = cursor->function->layout;

    if (kind == SL427_FUNCTIONS_QUERY || kind == SL427_FUNCTIONS_UNTIMED_REPORT)
        return 0;

    hydro_answer_t answer =
        hydro_choose(cursor->frame, &question, parts, (hydro_terms_t){.traits = sl427_known_editions(cursor->frame)});

    return answer.hypothesis < 0 ? 0 : tail_of(cursor, (unsigned)answer.hypothesis);
}

static void drop_repeats(sl427_cursor_t *cursor, const hydro_whole_t *whole)
{
    packet_info *pinfo = cursor->frame->pinfo;
    parts_t parts = {cursor, whole};
    int head = repeated_head(cursor, whole);
    int tail = repeated_tail(&parts);

    if (head + tail == 0)
        return;

    uint8_t *joined = wmem_alloc(pinfo->pool, (size_t)cursor->end);
    int length = join(&parts, head, tail, joined);

    move_to(cursor, tvb_new_child_real_data(whole->tvb, joined, (unsigned)length, length));
    add_new_data_source(pinfo, cursor->tvb, "Message without repeats");
}

bool sl427_add_part(sl427_cursor_t *cursor, const hydro_envelope_t *envelope)
{
    hydro_place_t at = sl427_rest(cursor);
    hydro_whole_t whole = hydro_envelope_add_part(cursor->frame, at, &sl427_dialect, envelope);

    if (!whole.tvb)
        return false;
    move_to(cursor, whole.tvb);
    if (whole.count > 1)
        drop_repeats(cursor, &whole);
    cursor->parts = whole.count;
    return true;
}
