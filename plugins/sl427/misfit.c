/* Says what lengths a data field that fits no layout should have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/misfit.h"

#include "plugins/sl427/editions.h"

#define LENGTHS_TO_NAME 6
#define LENGTHS_TO_TRY 80 /* each side of the length that was sent */

static expert_field ei_misfit;

static bool fits_at_length(const sl427_cursor_t *cursor, sl427_edition_t edition, int length)
{
    sl427_cursor_t trial = *cursor;

    trial.end = trial.offset + length;
    return length >= 0 && sl427_has_length_of(&trial, edition);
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
        wmem_strbuf_append_printf(text, "%s%d", i == first ? "" : i + 1 < last ? ", " : _(" or "), lengths[i]);
    wmem_strbuf_append_printf(text, _("%s in %s"), first == last ? _("another kind or type code") : "",
                              sl427_edition_name(edition));
}

void sl427_flag_misfit(const sl427_cursor_t *cursor)
{
    static const sl427_edition_t editions[] = {SL427_2016, SL427_2021, SL427_2012};
    unsigned known = cursor->known;
    wmem_strbuf_t *expected = wmem_strbuf_new(cursor->frame->pinfo->pool, "");
    hydro_place_t at = sl427_rest(cursor);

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

void sl427_register_misfit(const hydro_protocol_ids_t *ids)
{
    static ei_register_info experts[] = {
        {&ei_misfit, {"sl427.misfit", PI_PROTOCOL, PI_ERROR, "Data fits no layout", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
}
