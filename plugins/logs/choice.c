/* Chooses among the runs of a record: those that make frames, go on with an unfinished one, or stand where frames do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/choice.h"

#include "plugins/logs/frames.h"
#include "plugins/logs/runs.h"

#define SHORTEST_SPACED 5 /* bytes, written apart, that are data wherever they stand */
#define SHORTEST_WEAK 3   /* and those that are, if they make a frame without a start mark */
#define MOST_FIELDS 512   /* of a frame that is annotated in one line */
#define MAC_BYTES 6
#define TWICE_REACH 8 /* runs */
#define SHORTEST_PLAUSIBLE 7
#define SHORTEST_HALVED 8

void log_choice_open(log_choice_t *choice, log_packets_t *packets, int zone, int64_t modified)
{
    *choice = (log_choice_t){packets, .rejoined = g_string_new("")};
    log_waits_open(&choice->waits, packets);
    log_origins_open(&choice->origins, packets, zone, modified);
    log_finds_open(&choice->finds);
}

/* A record that names neither direction nor peer may go on with the last frame of any. */
static log_wait_t *find_wait(const log_choice_t *choice, bool is_text)
{
    log_wait_t *own = log_wait_of(&choice->waits, &choice->origins.origin, is_text);
    log_wait_t *last = log_last_wait(&choice->waits, is_text);

    if (own || !last || choice->origins.is_of_tool)
        return own;

    const log_origin_t *start = log_join_origin(last->join);

    /* The name of a field may have a word for a direction in it. */
    return !choice->origins.has_ends ||
                   (!choice->origins.has_stamp && start->direction == P2P_DIR_UNKNOWN && choice->finds.peer_count == 0)
               ? last
               : NULL;
}

static bool starts_frame(const log_run_t *run)
{
    return log_has_frame(&run->frames) && run->frames.first == 0;
}

/* Gives the record to the unfinished frames that it may go on with. */
static void offer(log_choice_t *choice, const log_record_t *record)
{
    log_finds_t *finds = &choice->finds;
    const log_origin_t *origin = &choice->origins.origin;
    log_wait_t *waiting = find_wait(choice, true);
    bool has_start[2] = {false, false};
    bool has_frame = false;

    for (unsigned i = 0; i < finds->runs->len; i++) {
        const log_run_t *run = log_run_at(finds, i);

        has_start[run->spelling == LOG_TEXT] |=
            starts_frame(run) && (run->spelling != LOG_TEXT || run->start == record->start);
        has_frame = has_frame || run->frames.is_sure;
    }
    if (waiting && !has_start[true] &&
        log_join_offer_text(waiting->join, record, origin, choice->origins.has_stamp, choice->packets) != LOG_WAITING)
        log_wait_end(&choice->waits, waiting, UINT32_MAX);
    waiting = find_wait(choice, false);
    if (!waiting || has_start[false] || finds->runs->len == 0)
        return;

    log_outcome_t outcome = log_join_offer(waiting->join, finds, 0, origin, choice->packets);
    bool gives_back =
        outcome != LOG_JOINED && (has_frame || (outcome == LOG_NO_FRAME && !log_join_is_sure(waiting->join)));

    for (unsigned i = 0; gives_back && i < finds->runs->len; i++)
        log_run_at(finds, i)->is_taken = false;
    if (outcome != LOG_WAITING || gives_back)
        log_wait_end(&choice->waits, waiting, gives_back ? origin->row : UINT32_MAX);
}

/* Whether its bytes are shown even if they make no frame. */
static bool is_trusted(const log_choice_t *choice, const log_run_t *run, bool has_frame)
{
    if (log_has_frame(&run->frames))
        return true;
    if (has_frame && !run->frames.is_plausible)
        return false;
    return run->is_alone || (run->groups >= SHORTEST_WEAK && run->frames.last == run->length) ||
           (run->spelling == LOG_HEX && run->groups >= SHORTEST_SPACED && run->groups == run->length &&
            (run->length != MAC_BYTES || run->start[2] == ' ')) ||
           (run->is_closed && !run->is_aside && log_knows_lead(choice->packets, run->lead));
}

/* It may be a piece of a frame that has no start mark, or whose start is in a later row. */
static bool is_stray(const log_record_t *record, const log_run_t *run)
{
    return run->spelling == LOG_HEX && (run->is_cell || log_skip_spaces(run->end) == record->end);
}

/* A line may show one frame in two spellings. */
static bool is_said_twice(const log_finds_t *finds, unsigned index)
{
    const log_run_t *run = log_run_at(finds, index);

    for (unsigned i = index - MIN(index, TWICE_REACH); i < index && run->frames.is_sound; i++) {
        const log_run_t *other = log_run_at(finds, i);

        if (other->spelling != run->spelling && ABS(other->length - run->length) <= 2 &&
            memcmp(other->bytes, run->bytes, (size_t)MIN(other->length, run->length)) == 0)
            return true;
    }
    return false;
}

static void take_run(log_choice_t *choice, const log_record_t *record, unsigned index, bool has_frame)
{
    log_run_t *run = log_run_at(&choice->finds, index);
    const log_frames_t *frames = &run->frames;
    bool is_text = run->spelling == LOG_TEXT;
    bool is_shown = is_trusted(choice, run, has_frame) && (!is_text || frames->is_sure || frames->open > 0);
    log_packet_t like = {choice->origins.origin, .is_text = is_text, .is_cell = run->is_cell};
    log_wait_t *waiting = log_wait_of(&choice->waits, &choice->origins.origin, is_text);

    if (waiting && (log_has_frame(frames) || (is_shown && frames->open == 0))) {
        log_wait_end(&choice->waits, waiting, UINT32_MAX);
        waiting = NULL;
    }
    if (log_has_frame(frames))
        log_learn_lead(choice->packets, run->lead);

    bool waits = frames->open < run->length && !waiting && (is_shown || frames->open == 0);
    int length = waits ? frames->open : run->length;

    like.lead = is_shown ? 0 : run->lead;
    if (is_shown || (frames->is_plausible && !is_text && length >= SHORTEST_PLAUSIBLE))
        log_add(choice->packets, &like, run->bytes, (size_t)length);
    else if (!waits && is_stray(record, run))
        log_keep_stray(&choice->strays, &like, run, choice->packets);
    if (!waits)
        return;
    waiting =
        log_wait_start(&choice->waits, log_join_start(record, &like.origin, run, is_shown), &like.origin, is_text);

    bool is_followed = choice->finds.runs->len - index > MOST_FIELDS;

    for (unsigned i = index + 1; i < choice->finds.runs->len && !is_followed; i++)
        is_followed = starts_frame(log_run_at(&choice->finds, i));
    if (!is_text && !is_followed && index + 1 < choice->finds.runs->len &&
        log_join_offer(waiting->join, &choice->finds, index + 1, &like.origin, choice->packets) == LOG_JOINED)
        log_wait_end(&choice->waits, waiting, UINT32_MAX);
}

static void notice_half(log_choice_t *choice)
{
    if (choice->half)
        log_notice(choice->packets, &choice->halved, "an odd number of hex digits: the last is not read");
    choice->half = '\0';
}

/* A line that was wrapped within a byte: the next gets its half. */
static void rejoin(log_choice_t *choice, log_record_t *record)
{
    const char *text = log_skip_spaces(record->start);
    const char *end = text + strspn(text, "0123456789abcdefABCDEF");

    if (*text == '\0')
        return;
    if (end == text || g_ascii_isalpha(*end) || (*end && strchr(":-/.", *end)) ||
        (end == text + 2 && *end == ' ' && g_ascii_isxdigit(end[1])) || log_hex_starts_frame(text)) {
        notice_half(choice);
        return;
    }
    g_string_truncate(choice->rejoined, 0);
    g_string_append_c(choice->rejoined, choice->half);
    g_string_append_len(choice->rejoined, text, record->end - text);
    record->start = choice->rejoined->str;
    record->end = record->start + choice->rejoined->len;
    choice->half = '\0';
}

/* A line of comment may show a frame, but is no record of one. */
static bool is_comment(const log_record_t *record)
{
    const char *text = log_skip_spaces(record->start);

    return (text[0] == '#' && (text[1] == ' ' || text[1] == '\t')) || (text[0] == '/' && text[1] == '/');
}

static bool is_halved(const log_choice_t *choice, const log_run_t *run)
{
    bool is_number = run->groups == 1 && log_count_digits(run->start) == run->end - run->start;

    return run->half && (run->frames.is_sure || run->is_taken ||
                         (run->is_alone &&
                          (log_is_waiting(&choice->waits, false) || (run->length >= SHORTEST_HALVED && !is_number))));
}

static void repeat_rows(log_choice_t *choice, const log_record_t *record)
{
    log_dump_t *dump = &choice->finds.dump;
    GArray *runs = choice->finds.runs;
    log_run_t row = {record->start,       record->end,      dump->copied,
                     dump->copied_length, .is_alone = true, .is_closed = true};

    row.frames = (log_frames_t){.open = row.length};
    for (uint32_t count = 0; count < dump->repeated; count += (uint32_t)row.length)
        g_array_insert_val(runs, count / (uint32_t)row.length, row);
}

/* Finds the runs of a record that may not be taken, and gives where the dump would be after it. */
static log_dump_t peek(log_finds_t *finds, log_record_t *record, bool wants_pieces)
{
    log_dump_t before = finds->dump;

    log_find_runs(finds, record, wants_pieces);

    log_dump_t after = finds->dump;

    finds->dump = before;
    return after;
}

/* A table may have the column of the response before that of its request. */
static void put_request_first(log_choice_t *choice)
{
    static const char *const words[] = {"resp", "reply", "响应", "应答", "\xCF\xEC\xD3\xA6", "\xD3\xA6\xB4\xF0"};
    log_finds_t *finds = &choice->finds;
    log_run_t *runs[3];
    unsigned count = 0;

    for (unsigned i = 0; i < finds->runs->len && count < G_N_ELEMENTS(runs); i++)
        if (log_run_at(finds, i)->frames.is_sound && log_run_at(finds, i)->is_cell)
            runs[count++] = log_run_at(finds, i);
    if (count != 2)
        return;

    g_autofree char *name = g_ascii_strdown(log_column_name(&choice->origins.columns, runs[0]->column), -1);
    log_run_t response = *runs[0];

    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        if (strstr(name, words[i])) {
            *runs[0] = *runs[1];
            *runs[1] = response;
            return;
        }
    }
}

static void choose_runs(log_choice_t *choice, log_record_t *record)
{
    log_finds_t *finds = &choice->finds;
    bool is_waiting = log_is_waiting(&choice->waits, false) || log_is_waiting(&choice->waits, true);
    bool has_data = false;
    bool has_frame = false;

    repeat_rows(choice, record);
    /* In more of a packet, such digits are its DataTime or its QN. */
    if (log_is_waiting(&choice->waits, true) && finds->stamp_count > 0 && finds->stamps[0].stamp.kind != LOG_CLOCK &&
        *finds->stamps[0].stamp.end != ' ')
        finds->stamp_count = 0;
    for (unsigned i = 0; i < finds->runs->len; i++) {
        const log_run_t *run = log_run_at(finds, i);

        has_frame = has_frame || log_has_frame(&run->frames);
        has_data = has_data || run->frames.is_plausible || is_stray(record, run) || is_trusted(choice, run, false);
    }
    log_follow(&choice->origins, record, finds, has_data || is_waiting || finds->slip);
    if (finds->slip)
        log_notice(choice->packets, &choice->origins.origin, "%s is not hex",
                   log_quote(finds->slip, finds->slip_end).text);
    if (is_waiting)
        offer(choice, record);
    if (finds->runs->len > 1)
        put_request_first(choice);
    for (unsigned i = 0; i < finds->runs->len; i++) {
        if (!log_run_at(finds, i)->is_taken && !is_said_twice(finds, i))
            take_run(choice, record, i, has_frame);
        if (!is_halved(choice, log_run_at(finds, i)))
            continue;
        notice_half(choice);
        choice->half = log_run_at(finds, i)->half;
        choice->halved = choice->origins.origin;
        if (*log_skip_spaces(log_run_at(finds, i)->end) != '\0')
            notice_half(choice);
    }
    if (is_waiting)
        log_waits_expire(&choice->waits, choice->origins.origin.row);
}

bool log_choose(log_choice_t *choice, log_record_t *record)
{
    log_finds_t *finds = &choice->finds;
    bool wants_pieces = log_is_waiting(&choice->waits, false);

    if (record->is_row)
        notice_half(choice);
    if (choice->half)
        rejoin(choice, record);
    if (!log_is_waiting(&choice->waits, true) && (record->start == record->end || is_comment(record)))
        return true;
    if (record->is_row) {
        log_dump_t dump = peek(finds, record, wants_pieces);

        if (finds->is_dump_row)
            return false;
        finds->dump = dump;
    } else {
        log_find_runs(finds, record, wants_pieces);
    }
    choose_runs(choice, record);
    return true;
}

bool log_awaits_piece(const log_choice_t *choice)
{
    const log_wait_t *waiting = log_wait_of(&choice->waits, &choice->origins.origin, false);

    return waiting && log_join_is_sure(waiting->join);
}

/* A console's line may end within a frame. The values of a sensor, as in "0+1.5-68-20", start none. */
static bool is_printed_start(const log_record_t *record, const log_run_t *run)
{
    return run->frames.open == 0 && run->length > 1 && run->groups > 1 && *log_skip_spaces(run->end) == '\0' &&
           (run->start == record->start || !strchr("+-.!", run->start[-1]));
}

bool log_spells_frame(log_choice_t *choice, log_record_t *record)
{
    log_finds_t *finds = &choice->finds;
    bool is_awaited = log_wait_of(&choice->waits, &choice->origins.origin, false) || choice->half;
    bool found = choice->half && g_ascii_isxdigit(*record->start);

    peek(finds, record, is_awaited);
    for (unsigned i = 0; i < finds->runs->len && !found; i++) {
        const log_run_t *run = log_run_at(finds, i);

        found = run->spelling == LOG_TEXT
                    ? run->escapes > 0 && run->frames.is_sound
                    : log_has_frame(&run->frames) || (is_awaited && (run->is_alone || run->is_closed)) ||
                          is_printed_start(record, run);
    }
    return found || finds->slip;
}

bool log_ends_with_frame(log_choice_t *choice, const log_record_t *record)
{
    log_finds_t *finds = &choice->finds;
    GString *text = g_string_new_len(record->start, record->end - record->start);

    peek(finds, &(log_record_t){text->str, text->str + text->len, .line = record->line}, false);

    const log_run_t *run = finds->runs->len > 0 ? log_run_at(finds, finds->runs->len - 1) : NULL;
    bool ends = run && run->frames.is_sound && run->frames.last == run->length && run->frames.open == run->length &&
                !run->half && !finds->is_dump_row && (run->frames.is_sure || !log_is_waiting(&choice->waits, false)) &&
                !strpbrk(run->end, ",\"\t" G_CSET_DIGITS);

    g_string_free(text, true);
    return ends;
}

void log_choice_finish(log_choice_t *choice)
{
    notice_half(choice);
    log_waits_end_all(&choice->waits);
}

void log_choice_close(log_choice_t *choice)
{
    log_waits_close(&choice->waits);
    g_string_free(choice->rejoined, true);
    log_finds_close(&choice->finds);
    log_origins_close(&choice->origins);
}
