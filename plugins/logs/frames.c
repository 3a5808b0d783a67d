/* Asks the protocols' probes about bytes. It is all that the reader knows of what a frame looks like.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/frames.h"

#include "common/stream/protocol_choice.h"

#define SHORTEST_SOUND 4 /* "0!" is a command of SDI-12, and the number 3021 */
#define HEAD_DIGITS 64
#define END_MARK 0x16

static hydro_choice_t marked;
static hydro_choice_t all;

void log_frames_register(hydro_protocol_t *const *protocols)
{
    marked.networked = true;
    for (; *protocols; protocols++) {
        hydro_choice_add(&all, *protocols);
        if ((*protocols)->strength == HYDRO_CERTAIN && !(*protocols)->serial_only)
            hydro_choice_add(&marked, *protocols);
    }
}

bool log_may_start(uint8_t byte)
{
    return marked.scanner.slots[HYDRO_CERTAIN][byte] != 0;
}

/* At packet 0 nothing has been learned, so the probes answer from the bytes alone. */
static hydro_scan_t scan_of(const hydro_choice_t *choice, const uint8_t *bytes, int length)
{
    return (hydro_scan_t){.scanner = &choice->scanner,
                          .bytes = bytes,
                          .length = length,
                          .final = choice == &all,
                          .site = {.link = choice == &all ? 0 : UINT32_MAX}};
}

hydro_match_t log_probe(const uint8_t *bytes, int length)
{
    hydro_scan_t scan = scan_of(&marked, bytes, length);

    return length > 0 ? hydro_scan_first(&scan) : (hydro_match_t){0};
}

bool log_hex_starts_frame(const char *text)
{
    uint8_t bytes[HEAD_DIGITS / 2];
    int count = 0;

    for (; count < (int)sizeof bytes && g_ascii_isxdigit(text[0]) && g_ascii_isxdigit(text[1]);
         text += 2 + (text[2] == ' '))
        bytes[count++] = (uint8_t)(log_hex_value(text[0]) << 4 | log_hex_value(text[1]));
    return count >= 3 && log_probe(bytes, count).verdict != HYDRO_NO_FRAME;
}

/* Frames without a start mark count only if they fill the bytes. */
static void find_unmarked(const uint8_t *bytes, int length, log_frames_t *frames)
{
    hydro_scan_t scan = scan_of(&all, bytes, length);
    bool is_sound = false;

    while (scan.offset < length) {
        hydro_match_t match = hydro_scan_first(&scan);

        if (match.verdict != HYDRO_VERIFIED)
            return;
        is_sound = is_sound || (match.strength > HYDRO_WEAK && match.length >= SHORTEST_SOUND);
        scan.offset += match.length;
    }
    *frames = (log_frames_t){.last = length, .open = length, .is_sound = is_sound, .is_plausible = true};
}

log_frames_t log_find_frames(const uint8_t *bytes, int length)
{
    log_frames_t frames = {.first = length, .open = length};
    hydro_scan_t scan = scan_of(&marked, bytes, length);
    hydro_piece_t piece;

    while (hydro_scan_next(&scan, &piece)) {
        hydro_match_t match = piece.match;
        bool fills = piece.length == length && match.verdict == HYDRO_DAMAGED && bytes[length - 1] == END_MARK;

        if (match.verdict == HYDRO_NO_FRAME)
            continue;
        if (match.verdict == HYDRO_NEED_MORE)
            frames.open = piece.offset;
        frames.is_plausible = frames.is_plausible || piece.offset == 0;
        if (match.strength == HYDRO_WEAK && match.verdict != HYDRO_VERIFIED && !fills)
            continue;
        frames.first = MIN(frames.first, piece.offset);
        frames.last = piece.offset + piece.length;
        frames.is_sure = true;
        frames.is_sound = frames.is_sound || match.verdict == HYDRO_VERIFIED;
    }
    if (!frames.is_sure && length > 1)
        find_unmarked(bytes, length, &frames);
    return frames;
}

int log_count_framed(const uint8_t *bytes, int length)
{
    hydro_scan_t scan = scan_of(&all, bytes, length);
    hydro_piece_t piece;
    int count = 0;

    while (hydro_scan_next(&scan, &piece))
        if (piece.match.strength > HYDRO_WEAK || (piece.match.verdict == HYDRO_VERIFIED && piece.length < 64))
            count += piece.length;
    return count;
}
