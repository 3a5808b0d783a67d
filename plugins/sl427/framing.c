/* Where a frame ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/framing.h"

#include "plugins/sl427/editions.h"
#include "tables/sl427_functions.h"

#define HEADER 3
#define PICTURE_QUERY 0x61
#define PICTURE_REPORT 0x83
#define PADDED_PART 1024

bool sl427_is_picture(const hydro_envelope_t *envelope)
{
    return envelope->direction == HYDRO_UP &&
           (envelope->function == PICTURE_QUERY || envelope->function == PICTURE_REPORT);
}

static int count_of(const hydro_envelope_t *envelope)
{
    return envelope->bytes[envelope->data] | envelope->bytes[envelope->data + 1] << 8;
}

int sl427_picture_count(const hydro_envelope_t *envelope)
{
    int room = envelope->data_end - envelope->data - SL427_COUNT_BYTES;

    return sl427_is_picture(envelope) && room >= 0 && count_of(envelope) <= room ? count_of(envelope) : -1;
}

sl427_cursor_t sl427_cursor_of(const hydro_envelope_t *envelope)
{
    return (sl427_cursor_t){
        .bytes = envelope->bytes,
        .offset = envelope->data,
        .end = envelope->data_end,
        .function = hydro_table_find(&sl427_functions, envelope->function),
        .type = envelope->code,
        .direction = envelope->direction,
        .observed = HYDRO_NO_TIME,
    };
}

static bool knows(const hydro_envelope_t *envelope)
{
    return hydro_table_find(&sl427_functions, envelope->function);
}

static bool fits(const hydro_envelope_t *envelope)
{
    sl427_cursor_t cursor = sl427_cursor_of(envelope);

    return sl427_is_picture(envelope) ? sl427_picture_count(envelope) >= 0 : !envelope->divided && sl427_fits(&cursor);
}

hydro_dialect_t sl427_dialect = {.owner = HYDRO_ENVELOPE_SL427, .clause = "6.3.3", .knows = knows, .fits = fits};

/* The data as one string of bits, low bit first, times x^6, modulo x^7+x^6+x^5+x^2+1; and that remainder doubled. */
bool sl427_has_2008_check(const hydro_envelope_t *envelope)
{
    int bits = 8 * (envelope->data_end - HEADER);
    unsigned remainder = 0;

    if (envelope->data_end == envelope->length || envelope->bytes[envelope->data - 2] >> 5 != 2)
        return false;
    for (int i = 0; i < bits + 6; i++) {
        remainder = remainder << 1 | (i < bits ? envelope->bytes[HEADER + i / 8] >> i % 8 & 1 : 0);
        remainder ^= remainder & 0x80 ? 0xE5 : 0;
    }
    return remainder << 1 == envelope->bytes[envelope->data_end];
}

static bool ends_at(const uint8_t *bytes, int length, int end)
{
    return end <= length && bytes[end - 1] == HYDRO_FT12_END;
}

/* Devices put anything into the L of a picture (6.3.3.1 b). A report may end with Tp (table 52) or not (B.96). */
static void measure_picture(hydro_envelope_t *envelope, int length)
{
    hydro_ft12_t *shape = &envelope->shape;
    int around = envelope->data + SL427_COUNT_BYTES + HYDRO_FT12_TRAILER;
    int counted = around + count_of(envelope);

    if (!ends_at(envelope->bytes, length, counted)) {
        if (length >= shape->declared && hydro_ft12_verifies(shape, envelope->bytes, shape->declared) &&
            ends_at(envelope->bytes, length, shape->declared))
            return; /* a maker's use of the code */
        if (length >= counted && envelope->function == PICTURE_REPORT)
            counted += SL427_LONG_TP;
    }
    shape->declared = counted;
    shape->longest = MAX(counted, around + PADDED_PART);
}

hydro_match_t sl427_probe(const uint8_t *bytes, int length, bool final, const hydro_site_t *site _U_)
{
    hydro_envelope_t envelope;
    hydro_verdict_t verdict = hydro_envelope_read(&sl427_dialect, bytes, length, HEADER, &envelope);

    if (verdict == HYDRO_VERIFIED && sl427_is_picture(&envelope)) {
        if (length < envelope.data + SL427_COUNT_BYTES)
            verdict = HYDRO_NEED_MORE;
        else
            measure_picture(&envelope, length);
    }
    if (verdict != HYDRO_VERIFIED)
        return (hydro_match_t){.verdict = final ? HYDRO_NO_FRAME : verdict, .has_mark = length >= HEADER};

    hydro_match_t match = hydro_envelope_match(&sl427_dialect, &envelope, length, final);

    if (match.verdict == HYDRO_DAMAGED && match.strength == HYDRO_WEAK && sl427_has_2008_check(&envelope))
        match.strength = HYDRO_FAIR;
    return match;
}

hydro_envelope_t sl427_envelope_of(tvbuff_t *tvb)
{
    hydro_envelope_t envelope = hydro_envelope_of(&sl427_dialect, tvb);

    if (sl427_is_picture(&envelope) && envelope.length >= envelope.data + SL427_COUNT_BYTES) {
        measure_picture(&envelope, envelope.length);
        hydro_envelope_set_length(&envelope, envelope.length);
    }
    return envelope;
}
