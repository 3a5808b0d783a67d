/* Joins a frame whose pieces stand in several places. A few ways to pick them are tried at once, and the check code
 * decides.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/joins.h"

#include "plugins/logs/frames.h"
#include "plugins/logs/text.h"

#define LONGEST_PREFIX 256
#define SHORTEST_WIDE 8 /* bytes of a piece that is no page number */
#define PATIENCE 8      /* records without a piece that the other ways get, after the first has failed */

/* Which of a record's runs are pieces. Text has the first two: without its line ends, and with them. */
typedef enum {
    SAME_PLACE,
    WIDE_ONES,
    LONGEST,
    EVERY, /* of a frame that is annotated field by field */
    FIRST,
    LAST,
    WAYS,
    WITH_LINE_ENDS = WIDE_ONES,
} way_t;

typedef struct {
    log_origin_t origin;
    unsigned end;
} piece_t;

typedef struct {
    GByteArray *bytes; /* NULL while it has the first piece alone */
    GArray *pieces;
    hydro_match_t match;
} attempt_t;

struct log_join {
    log_origin_t origin;
    log_run_t start; /* with its own bytes, and without its text */
    char *prefix;    /* of a text: what stood before it */
    char line_end[3];
    bool is_trusted;
    bool is_joined;
    bool has_forked;  /* until then all ways pick alike, and only the first is kept */
    unsigned overdue; /* records since the first way failed */
    attempt_t attempts[WAYS];
};

log_join_t *log_join_start(const log_record_t *record, const log_origin_t *origin, const log_run_t *run,
                           bool is_trusted)
{
    log_join_t *join = g_new0(log_join_t, 1);
    size_t before = (size_t)(run->start - record->start);

    join->origin = *origin;
    join->start = *run;
    join->start.length -= run->frames.open;
    join->start.bytes = g_memdup2(run->bytes + run->frames.open, (size_t)join->start.length);
    join->start.start = join->start.end = NULL;
    join->is_trusted = is_trusted;
    memcpy(join->line_end, record->line_end, sizeof join->line_end);
    if (run->spelling == LOG_TEXT && before <= LONGEST_PREFIX)
        join->prefix = g_strndup(record->start, before);
    join->attempts[0].match = log_probe(join->start.bytes, join->start.length);
    join->attempts[WITH_LINE_ENDS].match = join->attempts[0].match;
    return join;
}

const log_origin_t *log_join_origin(const log_join_t *join)
{
    return &join->origin;
}

/* The first way whose start is unmistakable, or else the first. */
static const attempt_t *surest(const log_join_t *join)
{
    for (const attempt_t *attempt = join->attempts; attempt < join->attempts + WAYS; attempt++)
        if (attempt->match.strength > HYDRO_WEAK && (attempt->bytes || attempt == join->attempts))
            return attempt;
    return join->attempts;
}

bool log_join_is_sure(const log_join_t *join)
{
    return surest(join)->match.strength > HYDRO_WEAK;
}

static int length_of(const log_join_t *join, const attempt_t *attempt)
{
    return attempt->bytes ? (int)attempt->bytes->len : join->start.length;
}

static void append(log_join_t *join, attempt_t *attempt, const uint8_t *bytes, int length, const log_origin_t *origin)
{
    if (!attempt->bytes) {
        attempt->bytes =
            g_byte_array_append(g_byte_array_sized_new(256), join->start.bytes, (unsigned)join->start.length);
        attempt->pieces = g_array_sized_new(false, false, sizeof(piece_t), 8);
        g_array_append_vals(attempt->pieces, &(piece_t){join->origin, attempt->bytes->len}, 1);
    }
    g_byte_array_append(attempt->bytes, bytes, (unsigned)length);

    piece_t *last = &g_array_index(attempt->pieces, piece_t, attempt->pieces->len - 1);
    piece_t piece = {*origin, attempt->bytes->len};

    piece.origin.direction = join->origin.direction;
    piece.origin.peer = join->origin.peer;
    if (last->origin.row == origin->row)
        last->end = piece.end;
    else
        g_array_append_val(attempt->pieces, piece);
    /* A frame that is past its length may still end anywhere, but each look at it costs that length again. */
    if (attempt->match.verdict == HYDRO_NEED_MORE &&
        (attempt->match.strength == HYDRO_WEAK || join->start.spelling == LOG_TEXT ||
         attempt->match.length <= (int)piece.end + 2))
        attempt->match = log_probe(attempt->bytes->data, (int)piece.end);
    if (attempt->match.verdict == HYDRO_NEED_MORE && piece.end > LOG_LONGEST_FRAME)
        attempt->match.verdict = HYDRO_DAMAGED;
}

/* A sound frame's pieces of one time are one packet, with the line of the first. */
static void add_pieces(const log_join_t *join, const attempt_t *attempt, unsigned length, uint32_t before,
                       log_packets_t *packets)
{
    log_packet_t like = {join->origin, .is_text = join->start.spelling == LOG_TEXT, .is_cell = join->start.is_cell};
    unsigned start = 0;
    unsigned end = 0;

    if (!attempt->bytes) {
        log_add(packets, &like, join->start.bytes, length);
        return;
    }
    for (unsigned i = 0; i < attempt->pieces->len && end < length; i++) {
        const piece_t *piece = &g_array_index(attempt->pieces, piece_t, i);

        if (i > 0 && piece->origin.row >= before)
            break;
        /* Nothing tells the packets of two COM ports apart. */
        if ((piece->origin.time != like.origin.time && (like.origin.peer.size > 0 || like.origin.peer.port == 0)) ||
            attempt->match.verdict != HYDRO_VERIFIED) {
            log_add(packets, &like, attempt->bytes->data + start, end - start);
            like.origin = piece->origin;
            start = end;
        }
        if (like.is_text && i > 0)
            g_hash_table_add(packets->spoken, GUINT_TO_POINTER(piece->origin.row));
        end = i + 1 == attempt->pieces->len ? length : MIN(piece->end, length);
    }
    log_add(packets, &like, attempt->bytes->data + start, end - start);
}

static bool is_same_place(const log_join_t *join, const log_run_t *run)
{
    return run->is_alone || (run->lead == join->start.lead && (run->is_closed || run->length >= SHORTEST_WIDE));
}

static bool takes(const log_join_t *join, way_t way, const log_run_t *run, const log_run_t *const *picks)
{
    const attempt_t *attempt = &join->attempts[way];

    if (way == SAME_PLACE) /* it keeps what it may have to show */
        return is_same_place(join, run);
    if (attempt->match.verdict != HYDRO_NEED_MORE)
        return false;
    if (way == WIDE_ONES)
        return is_same_place(join, run) &&
               (run->length >= SHORTEST_WIDE || length_of(join, attempt) + run->length == attempt->match.length);
    return way == EVERY ? !run->is_aside : run == picks[way];
}

/* What is left of the run starts behind the frame. */
static void finish(log_join_t *join, way_t way, log_run_t *run, log_packets_t *packets)
{
    const attempt_t *attempt = &join->attempts[way];
    int rest = MIN((int)attempt->bytes->len - attempt->match.length, run->length);

    add_pieces(join, attempt, attempt->bytes->len - (unsigned)rest, UINT32_MAX, packets);
    log_learn_lead(packets, join->start.lead);
    join->is_joined = true;
    run->bytes += run->length - rest;
    run->length = rest;
    run->frames = log_find_frames(run->bytes, rest);
    run->is_taken = rest == 0;
}

static void fork_ways(log_join_t *join)
{
    const attempt_t *first = join->attempts;

    for (attempt_t *attempt = join->attempts + 1; !join->has_forked && attempt < join->attempts + WAYS; attempt++) {
        attempt->match = first->match;
        if (first->bytes) {
            attempt->bytes = g_byte_array_append(g_byte_array_new(), first->bytes->data, first->bytes->len);
            attempt->pieces = g_array_copy(first->pieces);
        }
    }
    join->has_forked = true;
}

/* The usual piece: wide, and alone in its record. */
static bool suits_all(const log_join_t *join, const log_run_t *run)
{
    const attempt_t *first = join->attempts;

    return run->spelling == join->start.spelling && run->is_alone && !run->is_aside &&
           first->match.verdict == HYDRO_NEED_MORE &&
           (run->length >= SHORTEST_WIDE || length_of(join, first) + run->length == first->match.length);
}

log_outcome_t log_join_offer(log_join_t *join, log_finds_t *finds, unsigned first, const log_origin_t *origin,
                             log_packets_t *packets)
{
    const log_run_t *picks[WAYS] = {NULL};
    bool is_own_row = origin->row == join->origin.row;
    bool waits = false;
    bool has_grown = false;

    if (is_own_row || finds->runs->len - first != 1 || !suits_all(join, log_run_at(finds, first)))
        fork_ways(join);
    for (unsigned i = first; i < finds->runs->len && !is_own_row; i++) {
        const log_run_t *run = log_run_at(finds, i);

        if (run->spelling != join->start.spelling || run->is_aside)
            continue;
        picks[LONGEST] = !picks[LONGEST] || run->length >= picks[LONGEST]->length ? run : picks[LONGEST];
        picks[FIRST] = picks[FIRST] ? picks[FIRST] : run;
        picks[LAST] = run;
    }
    for (way_t way = 0; way < (join->has_forked ? WAYS : 1); way++) {
        attempt_t *attempt = &join->attempts[way];

        for (unsigned i = first; i < finds->runs->len; i++) {
            log_run_t *run = log_run_at(finds, i);

            if (run->spelling != join->start.spelling || (is_own_row && way != EVERY) || !takes(join, way, run, picks))
                continue;
            append(join, attempt, run->bytes, run->length, origin);
            has_grown = has_grown || attempt->match.verdict == HYDRO_NEED_MORE;
            if (attempt->match.verdict != HYDRO_VERIFIED)
                continue;
            for (unsigned earlier = first; earlier < i; earlier++)
                log_run_at(finds, earlier)->is_taken = !log_run_at(finds, earlier)->frames.is_sound;
            finish(join, way, run, packets);
            return LOG_JOINED;
        }
        waits = waits || (attempt->match.verdict == HYDRO_NEED_MORE && (attempt->bytes || way == SAME_PLACE));
    }
    for (unsigned i = first; i < finds->runs->len && (!is_own_row || waits); i++) {
        log_run_t *run = log_run_at(finds, i);

        run->is_taken = run->spelling == join->start.spelling &&
                        ((is_same_place(join, run) && !is_own_row) ||
                         (waits && log_join_is_sure(join) && !run->frames.is_sound && !run->frames.is_sure));
    }
    if (join->attempts[SAME_PLACE].match.verdict != HYDRO_NEED_MORE && !has_grown)
        join->overdue++;
    return waits && join->overdue <= (log_join_is_sure(join) ? PATIENCE : 0) ? LOG_WAITING : LOG_NO_FRAME;
}

/* Where the text is that stands behind the same words as the frame's start did, whatever their numbers; or NULL. */
static const char *behind_prefix(const char *prefix, const char *text)
{
    while (prefix && *prefix) {
        if (g_ascii_isdigit(*prefix) && g_ascii_isdigit(*text)) {
            prefix += log_count_digits(prefix);
            text += log_count_digits(text);
        } else if (*prefix == ' ' && *text == ' ' && prefix[1]) {
            prefix = log_skip_spaces(prefix + 1) - (*log_skip_spaces(prefix) == '\0');
            text = log_skip_spaces(text + 1) - (*prefix == ' ');
        } else if (*prefix++ != *text++) {
            return NULL;
        }
    }
    return prefix ? text : NULL;
}

static bool is_packet(const log_join_t *join)
{
    return join->start.bytes[0] == '#';
}

/* Of a line in other words, as much before its CRC as the packet lacks. */
static const char *last_piece(const log_join_t *join, const log_record_t *record)
{
    const attempt_t *attempt = &join->attempts[SAME_PLACE];
    const char *ending = is_packet(join) ? log_find_ending(record->start, record->end) : NULL;
    int lacking = attempt->match.length - 2 - length_of(join, attempt);

    return ending && lacking > 0 && lacking <= ending - record->start && !strstr(record->start, "##") ? ending - lacking
                                                                                                      : NULL;
}

static bool append_text(log_join_t *join, way_t way, const log_run_t *piece, const log_origin_t *origin)
{
    attempt_t *attempt = &join->attempts[way];
    const char *ending =
        is_packet(join) ? log_find_ending((char *)piece->bytes, (char *)piece->bytes + piece->length) : NULL;

    if (attempt->match.verdict != HYDRO_NEED_MORE)
        return false;
    if (way == WITH_LINE_ENDS)
        append(join, attempt, (const uint8_t *)join->line_end, (int)strlen(join->line_end), origin);
    append(join, attempt, piece->bytes, ending ? (int)(ending - (char *)piece->bytes) : piece->length, origin);
    if (is_packet(join) &&
        log_find_ending((char *)attempt->bytes->data + attempt->bytes->len - MIN(attempt->bytes->len, 6),
                        (char *)attempt->bytes->data + attempt->bytes->len)) {
        int length = (int)attempt->bytes->len;

        g_byte_array_set_size(attempt->bytes, (unsigned)length + LOG_TEXT_ROOM)->data[length] = '\0';
        g_byte_array_set_size(attempt->bytes, (unsigned)log_restore_chinese(attempt->bytes->data, length));
        attempt->match = (hydro_match_t){.verdict = HYDRO_NEED_MORE};
        append(join, attempt, (const uint8_t *)"\r\n", 2, origin);
    }
    return attempt->match.verdict == HYDRO_VERIFIED;
}

log_outcome_t log_join_offer_text(log_join_t *join, const log_record_t *record, const log_origin_t *origin,
                                  bool has_stamp, log_packets_t *packets)
{
    const char *start = join->prefix && *join->prefix ? behind_prefix(join->prefix, record->start) : NULL;
    log_run_t piece = {.escapes = join->start.escapes};
    way_t joined = WAYS;

    start = start ? start : has_stamp ? last_piece(join, record) : record->start;
    if (!start)
        return ++join->overdue > PATIENCE * PATIENCE ? LOG_NO_FRAME : LOG_WAITING;
    piece.bytes = g_malloc((size_t)MIN(record->end - start, LOG_LONGEST_FRAME) + 1);
    log_read_more_text(record, start, &piece);
    if (append_text(join, SAME_PLACE, &piece, origin))
        joined = SAME_PLACE;
    else if (start == record->start && append_text(join, WITH_LINE_ENDS, &piece, origin))
        joined = WITH_LINE_ENDS;
    g_free(piece.bytes);
    memcpy(join->line_end, record->line_end, sizeof join->line_end);
    if (joined == WAYS)
        return join->attempts[SAME_PLACE].match.verdict == HYDRO_NEED_MORE ||
                       (start == record->start && join->attempts[WITH_LINE_ENDS].match.verdict == HYDRO_NEED_MORE)
                   ? LOG_WAITING
                   : LOG_NO_FRAME;
    add_pieces(join, &join->attempts[joined], (unsigned)join->attempts[joined].match.length, UINT32_MAX, packets);
    log_learn_lead(packets, join->start.lead);
    join->is_joined = true;
    return LOG_JOINED;
}

/* Lines behind a text that never ends may be anything, so its first stands alone. */
static void show_text(const log_join_t *join, log_packets_t *packets)
{
    const attempt_t *attempt = &join->attempts[SAME_PLACE];
    log_packet_t like = {join->origin, .is_text = true, .is_cell = join->start.is_cell};
    const char *text = attempt->bytes ? (const char *)attempt->bytes->data : NULL;

    if (text && attempt->match.verdict == HYDRO_DAMAGED && is_packet(join) &&
        log_find_ending(text, text + attempt->bytes->len)) {
        add_pieces(join, attempt, attempt->bytes->len, UINT32_MAX, packets);
        return;
    }

    GByteArray *bytes = g_byte_array_append(g_byte_array_new(), join->start.bytes, (unsigned)join->start.length);

    g_byte_array_append(bytes, (const uint8_t *)"\r\n", is_packet(join) ? 2 : 0);
    log_add(packets, &like, bytes->data, bytes->len);
    g_byte_array_unref(bytes);
}

static void show(const log_join_t *join, uint32_t before, log_packets_t *packets)
{
    const attempt_t *usual = surest(join);
    const attempt_t *every = &join->attempts[EVERY];
    /* An annotated frame whose fields make its length. */
    bool is_annotated = every->match.verdict == HYDRO_DAMAGED && every->match.length == length_of(join, every) &&
                        usual->match.verdict != HYDRO_DAMAGED;
    const attempt_t *attempt = is_annotated ? every : usual;
    bool is_sure =
        attempt->match.strength > HYDRO_WEAK || (join->start.spelling == LOG_TEXT && join->start.frames.is_sure);

    packets->has_frame = packets->has_frame || is_sure;
    if (join->start.spelling == LOG_TEXT && is_sure)
        show_text(join, packets);
    else if (join->start.spelling != LOG_TEXT && (is_sure || join->is_trusted))
        add_pieces(join, attempt, (unsigned)length_of(join, attempt), before, packets);
    else if (join->start.spelling != LOG_TEXT && join->start.length >= SHORTEST_WIDE && join->start.frames.open == 0)
        log_add(packets, &(log_packet_t){join->origin, .lead = join->start.lead, .is_cell = join->start.is_cell},
                join->start.bytes, (size_t)join->start.length);
}

void log_join_end(log_join_t *join, uint32_t before, log_packets_t *packets)
{
    if (!join->is_joined)
        show(join, before, packets);
    for (attempt_t *attempt = join->attempts; attempt < join->attempts + WAYS; attempt++)
        if (attempt->bytes) {
            g_byte_array_unref(attempt->bytes);
            g_array_unref(attempt->pieces);
        }
    g_free(join->start.bytes);
    g_free(join->prefix);
    g_free(join);
}
