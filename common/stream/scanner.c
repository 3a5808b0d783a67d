/* A frame that verifies is taken at its word. Any other must end before the next sure start of a frame
 * (the anchor), so that a damaged length never swallows what follows it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/scanner.h"

#include <string.h>

#define SHORTEST_WEAK_ANCHOR 3
#define LONGEST_WEAK_ANCHOR 24

void hydro_scanner_add(hydro_scanner_t *scanner, unsigned slot, const char *first_bytes, hydro_strength_t best,
                       hydro_probe_t *probe)
{
    scanner->probes[slot] = probe;
    for (int byte = 0; byte <= UINT8_MAX; byte++)
        if (!first_bytes || (byte != 0 && strchr(first_bytes, byte)))
            for (unsigned strength = HYDRO_WEAK; strength <= best; strength++)
                scanner->slots[strength][byte] |= (uint16_t)(1U << slot);
}

/* Among probes that match at one place. A frame that more bytes may verify goes before a damaged one of its
 * strength, and before a weak one if its own header is sound. */
static int rank(hydro_match_t match)
{
    static const int ranks[][HYDRO_STRENGTHS] = {
        [HYDRO_DAMAGED] = {1, 4, 6},
        [HYDRO_NEED_MORE] = {2, 5, 7},
        [HYDRO_VERIFIED] = {3, 8, 9},
    };

    return ranks[match.verdict][match.strength] * (HYDRO_FITS + 1) + (int)match.fit;
}

static bool are_rivals(hydro_match_t a, hydro_match_t b)
{
    return a.sender != 0 && a.sender == b.sender && a.verdict == b.verdict && a.length == b.length;
}

static hydro_piece_t probe_at(const hydro_scan_t *scan, hydro_strength_t least, int offset, int end)
{
    hydro_piece_t best = {.offset = offset};
    unsigned slots = scan->scanner->slots[least][scan->bytes[offset]];
    bool final = scan->final || end < scan->length;

    hydro_site_t site = scan->site;

    site.continued = offset < scan->held;
    site.resumes = offset == scan->held && offset > 0;
    site.previous = offset > 0 ? scan->bytes[offset - 1] : 0;
    site.behind = offset;
    site.follows_noise = offset > scan->offset;
    for (unsigned slot = 0; slots != 0; slot++, slots >>= 1) {
        if (!(slots & 1))
            continue;

        hydro_match_t match = scan->scanner->probes[slot](scan->bytes + offset, end - offset, final, &site);

        if (match.verdict == HYDRO_NO_FRAME)
            continue;

        bool rivals = are_rivals(match, best.match);
        bool tied = rivals && (match.fit == HYDRO_FITS) == (best.match.fit == HYDRO_FITS);

        if (rank(match) > rank(best.match)) {
            best = (hydro_piece_t){match, offset, 0, slot, rivals ? best.probe : slot, tied};
        } else if (rivals) {
            best.rival = slot;
            best.tied = tied;
        }
    }
    best.length = best.match.verdict == HYDRO_NEED_MORE ? end - offset : best.match.length;
    return best;
}

hydro_match_t hydro_scan_first(const hydro_scan_t *scan)
{
    return probe_at(scan, HYDRO_WEAK, scan->offset, scan->length).match;
}

static int next_first_byte(const hydro_scan_t *scan, hydro_strength_t least, int offset, int end)
{
    const uint16_t *slots = scan->scanner->slots[least];

    while (offset < end && !slots[scan->bytes[offset]])
        offset++;
    return offset;
}

static bool is_sure(hydro_match_t match, hydro_strength_t least)
{
    return match.strength == HYDRO_CERTAIN || (match.strength >= least && match.verdict == HYDRO_VERIFIED);
}

static int anchor_after(hydro_scan_t *scan, hydro_strength_t least, int offset)
{
    if (scan->anchors[least] > offset)
        return scan->anchors[least];
    do
        offset = next_first_byte(scan, least, offset + 1, scan->length);
    while (offset < scan->length && !is_sure(probe_at(scan, least, offset, scan->length).match, least));
    scan->anchors[least] = offset;
    return offset;
}

/* One byte of noise can be a weak start that waits for hundreds more. It gives way to a frame of another protocol,
 * however weak, that ends just where the bytes do. */
static int weak_anchor(const hydro_scan_t *scan, const hydro_piece_t *waiting)
{
    int first =
        scan->length - LONGEST_WEAK_ANCHOR > waiting->offset ? scan->length - LONGEST_WEAK_ANCHOR : waiting->offset + 1;

    for (int offset = first; offset <= scan->length - SHORTEST_WEAK_ANCHOR && hydro_is_serial(scan->site.link);
         offset++) {
        hydro_piece_t piece = probe_at(scan, HYDRO_WEAK, offset, scan->length);

        if (piece.match.verdict == HYDRO_VERIFIED && piece.probe != waiting->probe &&
            offset + piece.length == scan->length)
            return offset;
    }
    return scan->length;
}

static hydro_piece_t piece_at(hydro_scan_t *scan, int offset)
{
    hydro_piece_t piece = probe_at(scan, HYDRO_WEAK, offset, scan->length);
    hydro_match_t match = piece.match;

    if (match.verdict == HYDRO_NO_FRAME || match.carries ||
        (match.verdict == HYDRO_VERIFIED && match.strength > HYDRO_WEAK))
        return piece;

    /* The data of a long frame that is still arriving may well hold a fair match. */
    bool arriving = match.verdict == HYDRO_NEED_MORE && match.strength > HYDRO_WEAK;
    int anchor = anchor_after(scan, arriving ? HYDRO_CERTAIN : HYDRO_FAIR, offset);

    if (anchor == scan->length && match.verdict == HYDRO_NEED_MORE && !arriving && !match.has_mark)
        anchor = weak_anchor(scan, &piece);
    return anchor < scan->length ? probe_at(scan, HYDRO_WEAK, offset, anchor) : piece;
}

bool hydro_scan_next(hydro_scan_t *scan, hydro_piece_t *piece)
{
    int start = scan->offset;
    int offset = start;

    if (start == scan->length)
        return false;
    for (; (offset = next_first_byte(scan, HYDRO_WEAK, offset, scan->length)) < scan->length; offset++) {
        *piece = piece_at(scan, offset);
        if (piece->match.verdict != HYDRO_NO_FRAME)
            break;
    }
    if (offset > start)
        *piece = (hydro_piece_t){.offset = start, .length = offset - start};
    scan->offset = start + piece->length;
    return true;
}

int hydro_scan_open_within(const hydro_scan_t *scan, const hydro_piece_t *piece)
{
    int end = piece->offset + piece->length;

    for (int offset = piece->offset + 1; (offset = next_first_byte(scan, HYDRO_CERTAIN, offset, end)) < end; offset++)
        if (probe_at(scan, HYDRO_CERTAIN, offset, scan->length).match.verdict == HYDRO_NEED_MORE)
            return offset;
    return scan->length;
}

/* A fair frame is all that the bytes have, or a second one follows it. A damaged one must be all of one packet. */
static bool stands_alone(const hydro_scan_t *scan, const hydro_piece_t *piece)
{
    int end = piece->offset + piece->length;

    if (piece->match.strength != HYDRO_FAIR || piece->match.verdict == HYDRO_NEED_MORE)
        return false;
    if (end == scan->length)
        return piece->offset == 0 && (piece->match.verdict == HYDRO_VERIFIED || scan->held == 0);
    return is_sure(probe_at(scan, HYDRO_FAIR, end, scan->length).match, HYDRO_FAIR);
}

bool hydro_scan_detect(hydro_scan_t *scan, int window)
{
    int end = window < scan->length ? window : scan->length;

    int open = scan->length;

    for (int offset = 0; (offset = next_first_byte(scan, HYDRO_FAIR, offset, end)) < end; offset++) {
        hydro_piece_t piece = probe_at(scan, HYDRO_FAIR, offset, scan->length);

        if (piece.match.strength == HYDRO_CERTAIN || stands_alone(scan, &piece))
            return true;
        if (piece.match.verdict == HYDRO_NEED_MORE && offset < open)
            open = offset;
    }
    scan->offset = open;
    return false;
}
