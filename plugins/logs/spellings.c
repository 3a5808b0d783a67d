/* Tries each spelling at a place of a record, and keeps the run if it is worth it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/spellings.h"

#include "plugins/logs/arrays.h"
#include "plugins/logs/frames.h"
#include "plugins/logs/places.h"
#include "plugins/logs/text.h"

#define SHORTEST_IN_WORDS 6 /* bytes */
#define SHORTEST_ARRAY 5
#define LONGEST_SLIP 8
#define MOST_PIECES 4096 /* of a record */

static log_run_t start_run(const log_walk_t *walk, const char *text, log_spelling_t spelling)
{
    return (log_run_t){.start = text, .bytes = walk->room, .spelling = spelling};
}

static const char *keep(log_walk_t *walk, log_run_t *run)
{
    log_place_run(walk->record, walk->column, !walk->has_words, run);
    run->is_aside = walk->brackets > 0;
    run->depth = walk->depth;
    run->is_cell = run->is_cell || walk->record->is_row;
    walk->has_words = true;
    if (log_has_frame(&run->frames) || walk->finds->runs->len < MOST_PIECES) {
        walk->room = run->bytes + run->length;
        g_array_append_vals(walk->finds->runs, run, 1);
    }
    walk->wants_pieces = walk->wants_pieces || run->frames.open < run->length;
    if (run->frames.is_sure)
        walk->finds->usual = run->spelling;
    return run->end;
}

/* Text can grow, so it needs more room than it has. */
static bool has_room_for_text(const log_walk_t *walk, const char *text)
{
    const GString *bytes = walk->finds->bytes;

    return (size_t)((char *)walk->room - bytes->str) + (size_t)(walk->record->end - text) + LOG_TEXT_ROOM < bytes->len;
}

const char *log_try_text(log_walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_TEXT);

    if (!has_room_for_text(walk, text) || !log_read_text(walk->record, text, &run))
        return NULL;
    if (!run.frames.is_sound)
        run.frames = log_find_frames(run.bytes, run.length);
    return keep(walk, &run);
}

const char *log_try_literal(log_walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_LITERAL);

    if (!log_read_literal(walk->record, text + 1, &run))
        return NULL;
    run.frames = log_find_frames(run.bytes, run.length);
    return keep(walk, &run);
}

bool log_is_bracketed(const log_walk_t *walk, const char *text)
{
    while (text > walk->record->start && g_ascii_isspace(text[-1]))
        text--;
    return text > walk->record->start && (text[-1] == '[' || text[-1] == '{');
}

const char *log_try_decimal(log_walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_DECIMAL);
    bool is_usual = walk->finds->usual == LOG_DECIMAL;

    if (text < walk->no_decimal || !log_read_decimal(text, &run) || (run.length < SHORTEST_ARRAY && !is_usual))
        return NULL;
    walk->no_decimal = run.end;
    run.frames = log_find_frames(run.bytes, run.length);
    if (run.frames.open == 0 && log_is_bracketed(walk, text))
        walk->finds->usual = LOG_DECIMAL;
    if (log_has_frame(&run.frames) || (run.frames.open == 0 && log_is_bracketed(walk, text)) ||
        (is_usual && (run.length >= SHORTEST_ARRAY || log_is_bracketed(walk, text) || !walk->has_words)))
        return keep(walk, &run);
    return NULL;
}

const char *log_try_base64(log_walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_BASE64);
    bool is_usual = walk->finds->usual == LOG_BASE64;
    char before = (char)(text > walk->record->start ? text[-1] : ' ');

    if (text < walk->no_base64 || before == '.' || before == '[' || before == '/')
        return NULL;

    bool is_read = log_read_base64(text, &run);

    walk->no_base64 = run.end;
    if (!is_read || (run.end - text < LOG_SHORTEST_BASE64 && !is_usual) ||
        !(is_usual || log_may_start(run.bytes[0]) || before == '"' || (run.end - text) % 4 == 0))
        return NULL;
    run.frames = log_find_frames(run.bytes, run.length);
    return log_has_frame(&run.frames) || (is_usual && (run.end - text) % 4 == 0) ? keep(walk, &run) : NULL;
}

/* A number beside a frame, such as its length or its station, is no part of it. */
static void trim(log_run_t *run)
{
    log_frames_t *frames = &run->frames;
    bool is_uniform = run->length == run->groups * run->first_group && run->is_alone;

    if (!frames->is_sure || is_uniform || run->groups < 2)
        return;
    if (frames->is_sound && frames->last == run->length - run->last_group && frames->open >= frames->last &&
        (!run->is_closed || frames->open == run->length))
        frames->open = run->length = frames->last;
    if (frames->first == run->first_group) {
        run->bytes += frames->first;
        run->length -= frames->first;
        frames->last -= frames->first;
        frames->open -= frames->first;
        frames->first = 0;
    }
}

/* A word with more hex after it, which has stopped a run short of the end of its frame. */
static const char *find_slip(log_walk_t *walk, const log_run_t *run)
{
    const char *word = run->end + (*run->end == ' ');
    size_t length = strcspn(word, " ");
    const char *next = word + length;

    if (run->first_group != 1 || run->length < 2 || run->frames.open > 0 || *run->end != ' ' || length == 0 ||
        length > LONGEST_SLIP || (uint8_t)*word >= 0x80 || strchr("(/#;|-", *word) || *next != ' ' ||
        !g_ascii_isxdigit(next[1]) || !g_ascii_isxdigit(next[2]) || g_ascii_isalnum(next[3]))
        return NULL;
    walk->finds->slip = word;
    walk->finds->slip_end = next;
    return next + strspn(next, "0123456789abcdefABCDEF ");
}

/* As %x prints bytes. One digit may as well be a slip, so the frame must verify. */
static void try_unpadded(const log_walk_t *walk, log_run_t *run)
{
    log_run_t other = start_run(walk, run->start, LOG_HEX);

    other.bytes += run->length;
    log_read_unpadded(run->start, &other);
    if (other.length != run->length && (other.frames = log_find_frames(other.bytes, other.length)).is_sound)
        *run = other;
}

/* Modbus/TCP, whose last bytes can be a serial frame by chance. */
static bool is_modbus_tcp(const log_run_t *run)
{
    return run->length >= 8 && run->bytes[2] == 0 && run->bytes[3] == 0 && run->bytes[4] == 0 &&
           run->bytes[5] == run->length - 6 && !log_has_frame(&run->frames);
}

const char *log_try_hex(log_walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_HEX);
    log_gaps_t gaps;
    const char *end;

    if (!log_read_hex(text, &run, &gaps))
        return NULL;

    bool is_row = log_read_row(&walk->finds->dump, walk->record, &run, &gaps);

    if (!is_row && walk->has_words && !walk->wants_pieces && run.length < SHORTEST_IN_WORDS &&
        log_skip_spaces(run.end) < walk->record->end &&
        (run.length == 0 || !log_may_start(run.bytes[0]) || g_ascii_isalpha(*log_skip_spaces(run.end))))
        return run.end;
    run.frames = log_find_frames(run.bytes, run.length);
    if (!is_row && run.first_group == 1 && log_may_start(run.bytes[0]) &&
        (!run.frames.is_sound || (run.bytes[0] == '#' && run.bytes[run.length - 1] != '\n')) &&
        (*run.end != '\0' || run.groups < run.length))
        try_unpadded(walk, &run);
    if (!is_row && (end = find_slip(walk, &run)))
        return end;
    if (!is_row && !walk->wants_pieces && is_modbus_tcp(&run))
        return run.end;
    if (is_row) /* its offset is no run */
        g_array_set_size(walk->finds->runs, 0);
    walk->finds->is_dump_row |= is_row;
    keep(walk, &run);
    if (walk->finds->runs->len == 0 || log_run_at(walk->finds, walk->finds->runs->len - 1)->start != text)
        return run.end;

    log_run_t *kept = log_run_at(walk->finds, walk->finds->runs->len - 1);

    kept->is_alone = kept->is_alone || is_row;
    trim(kept);
    return run.end;
}

/* Hex that is glued to a word, or that has a letter in it that is no digit. */
const char *log_try_glued(log_walk_t *walk, const char *text, const char *end)
{
    const char *start = end;

    while (start > text && g_ascii_isxdigit(start[-1]))
        start--;
    start += (end - start) % 2;
    if (end - start >= LOG_SHORTEST_GLUED && start > text &&
        log_may_start((uint8_t)(log_hex_value(start[0]) << 4 | log_hex_value(start[1])))) {
        log_run_t run = start_run(walk, start, LOG_HEX);
        log_gaps_t gaps;

        if (log_read_hex(start, &run, &gaps) && (run.frames = log_find_frames(run.bytes, run.length)).is_sure)
            return keep(walk, &run);
    }
    if (log_hex_starts_frame(text)) {
        walk->finds->slip = text;
        walk->finds->slip_end = end;
    }
    return NULL;
}

/* Behind a prefix, the colon may be that of a label before hex, so only a frame that verifies is taken there. */
const char *log_try_line(log_walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_TEXT);

    run.end = run.start + strcspn(run.start, " \t");
    if (!has_room_for_text(walk, text))
        return NULL;
    run.length = (int)(run.end - run.start) + 2;
    memcpy(run.bytes, run.start, (size_t)run.length - 2);
    memcpy(run.bytes + run.length - 2, (const char[]){'\r', '\n'}, 2);
    run.frames = log_find_frames(run.bytes, run.length);
    return text == walk->record->start || (run.frames.is_sound && !log_hex_starts_frame(text + 1)) ? keep(walk, &run)
                                                                                                   : NULL;
}
