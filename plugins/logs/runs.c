/* Finds what a record spells: runs of bytes in each spelling, time stamps and peers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/runs.h"

#include "plugins/logs/arrays.h"
#include "plugins/logs/frames.h"
#include "plugins/logs/places.h"
#include "plugins/logs/text.h"

#define SHORTEST_IN_WORDS 6 /* bytes */
#define SHORTEST_ARRAY 5
#define SHORTEST_BASE64 8
#define SHORTEST_GLUED 16 /* digits at the end of a word */
#define AT_REACH 128
#define LONGEST_SLIP 8
#define MOST_PIECES 4096 /* of a record */

typedef struct {
    log_finds_t *finds;
    const log_record_t *record;
    uint8_t *room;
    bool wants_pieces;
    unsigned column;
    int depth;
    int brackets;           /* round ones that are open */
    bool has_words;         /* other than stamps, so far */
    const char *no_decimal; /* before these, each has been tried */
    const char *no_base64;
} walk_t;

void log_finds_open(log_finds_t *finds)
{
    *finds = (log_finds_t){.runs = g_array_new(false, false, sizeof(log_run_t)), .bytes = g_string_new("")};
}

void log_finds_close(log_finds_t *finds)
{
    g_array_free(finds->runs, true);
    g_string_free(finds->bytes, true);
}

static log_run_t start_run(const walk_t *walk, const char *text, log_spelling_t spelling)
{
    return (log_run_t){.start = text, .bytes = walk->room, .spelling = spelling};
}

static const char *keep(walk_t *walk, log_run_t *run)
{
    log_place_run(walk->record, walk->column, !walk->has_words, run);
    run->is_aside = walk->brackets > 0;
    run->depth = walk->depth;
    run->is_cell = run->is_cell || walk->record->is_row;
    walk->has_words = true;
    if (run->frames.is_sure || run->frames.is_sound || walk->finds->runs->len < MOST_PIECES) {
        walk->room = run->bytes + run->length;
        g_array_append_vals(walk->finds->runs, run, 1);
    }
    walk->wants_pieces = walk->wants_pieces || run->frames.open < run->length;
    if (run->frames.is_sure)
        walk->finds->usual = run->spelling;
    return run->end;
}

/* Text can grow, so it needs more room than it has. */
static bool has_room_for_text(const walk_t *walk, const char *text)
{
    const GString *bytes = walk->finds->bytes;

    return (size_t)((char *)walk->room - bytes->str) + (size_t)(walk->record->end - text) + LOG_TEXT_ROOM < bytes->len;
}

static const char *try_text(walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_TEXT);

    if (!has_room_for_text(walk, text) || !log_read_text(walk->record, text, &run))
        return NULL;
    if (!run.frames.is_sound)
        run.frames = log_find_frames(run.bytes, run.length);
    return keep(walk, &run);
}

static const char *try_literal(walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_LITERAL);

    if (!log_read_literal(walk->record, text + 1, &run))
        return NULL;
    run.frames = log_find_frames(run.bytes, run.length);
    return keep(walk, &run);
}

static bool is_bracketed(const walk_t *walk, const char *text)
{
    while (text > walk->record->start && g_ascii_isspace(text[-1]))
        text--;
    return text > walk->record->start && (text[-1] == '[' || text[-1] == '{');
}

static const char *try_decimal(walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_DECIMAL);
    bool is_usual = walk->finds->usual == LOG_DECIMAL;

    if (text < walk->no_decimal || !log_read_decimal(text, &run) || (run.length < SHORTEST_ARRAY && !is_usual))
        return NULL;
    walk->no_decimal = run.end;
    run.frames = log_find_frames(run.bytes, run.length);
    if (run.frames.open == 0 && is_bracketed(walk, text))
        walk->finds->usual = LOG_DECIMAL;
    if (run.frames.is_sure || run.frames.is_sound || (run.frames.open == 0 && is_bracketed(walk, text)) ||
        (is_usual && (run.length >= SHORTEST_ARRAY || is_bracketed(walk, text) || !walk->has_words)))
        return keep(walk, &run);
    return NULL;
}

static const char *try_base64(walk_t *walk, const char *text)
{
    log_run_t run = start_run(walk, text, LOG_BASE64);
    bool is_usual = walk->finds->usual == LOG_BASE64;
    char before = (char)(text > walk->record->start ? text[-1] : ' ');

    if (text < walk->no_base64 || before == '.' || before == '[' || before == '/')
        return NULL;

    bool is_read = log_read_base64(text, &run);

    walk->no_base64 = run.end;
    if (!is_read || (run.end - text < SHORTEST_BASE64 && !is_usual) ||
        !(is_usual || log_may_start(run.bytes[0]) || before == '"' || (run.end - text) % 4 == 0))
        return NULL;
    run.frames = log_find_frames(run.bytes, run.length);
    return run.frames.is_sure || run.frames.is_sound || (is_usual && (run.end - text) % 4 == 0) ? keep(walk, &run)
                                                                                                : NULL;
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

static const char *word_end(const char *text)
{
    while (g_ascii_isalnum(*text))
        text++;
    return text;
}

/* A word with more hex after it, which has stopped a run short of the end of its frame. */
static const char *find_slip(walk_t *walk, const log_run_t *run)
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
static void try_unpadded(const walk_t *walk, log_run_t *run)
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
           run->bytes[5] == run->length - 6 && !run->frames.is_sure && !run->frames.is_sound;
}

static const char *try_hex(walk_t *walk, const char *text)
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
static const char *try_glued(walk_t *walk, const char *text, const char *end)
{
    const char *start = end;

    while (start > text && g_ascii_isxdigit(start[-1]))
        start--;
    start += (end - start) % 2;
    if (end - start >= SHORTEST_GLUED && start > text &&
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

static const char *try_stamp(walk_t *walk, const char *text)
{
    log_finds_t *finds = walk->finds;
    log_stamp_t stamp;

    if (!log_read_stamp(walk->record->start, text, &stamp))
        return NULL;
    /* Digits alone in their line are the last of a wrapped frame. */
    if (walk->wants_pieces && text == walk->record->start && text + log_count_digits(text) == walk->record->end)
        return NULL;
    if (finds->stamp_count < LOG_STAMPS && stamp.kind != LOG_DATE)
        finds->stamps[finds->stamp_count++] = (log_cell_stamp_t){stamp, walk->column, walk->depth};
    if (stamp.kind == LOG_DATE && !finds->date.end)
        finds->date = stamp;
    /* Ten digits may be five bytes. */
    return stamp.kind == LOG_NUMBER && stamp.end - text == 10 ? NULL : stamp.end;
}

static const char *try_peer(walk_t *walk, const char *text)
{
    log_finds_t *finds = walk->finds;
    log_peer_t peer;
    /* An AT command names the centre so. */
    const char *end = log_read_peer(
        text, walk->column > 0 && !g_strstr_len(walk->record->start, MIN(text - walk->record->start, AT_REACH), "AT+"),
        &peer);

    if (!end && finds->peer_count == 0 && log_is_remote(walk->record, text)) {
        end = log_read_host(text, &peer);
        finds->host = end && finds->host.size == 0 ? peer : finds->host;
        return end;
    }
    if (end && finds->peer_count < LOG_PEERS)
        finds->peers[finds->peer_count++] = (log_named_peer_t){text, peer};
    return end;
}

static bool is_packet_without_marks(const char *text, int digits)
{
    return digits == 4 && (strncmp(text + 4, "QN", 2) == 0 || strncmp(text + 4, "ST", 2) == 0) &&
           (text[6] == '=' || text[6] == '\\' || text[6] == '&');
}

static const char *read_number(walk_t *walk, const char *text)
{
    int digits = 0;
    const char *end = NULL;

    while (digits < 20 && g_ascii_isdigit(text[digits]))
        digits++;

    char next = text[digits];

    if (is_packet_without_marks(text, digits))
        return try_text(walk, text);
    if (digits <= 3 && next == '.' && (end = try_peer(walk, text)))
        return end;
    if (digits < 20 && !g_ascii_isxdigit(next) && (digits > 2 || next != ' ' || g_ascii_isupper(text[digits + 1])) &&
        (end = try_stamp(walk, text)))
        return end;
    /* Pairs of digits are hex, unless the frames so far were decimal. */
    if (digits <= 3 && !g_ascii_isalpha(next) &&
        (walk->finds->usual == LOG_DECIMAL || digits != 2 || is_bracketed(walk, text)))
        return try_decimal(walk, text - (text > walk->record->start && text[-1] == '-'));
    return NULL;
}

static void note_port(walk_t *walk, const char *text)
{
    int port = log_find_port(text);

    if (port > 0)
        walk->finds->host = (log_peer_t){.port = (uint16_t)port};
}

static const char *read_word(walk_t *walk, const char *text)
{
    const char *end = NULL;
    bool follows_letter = text > walk->record->start && text[-1] == '.';

    if (g_ascii_isdigit(*text) && (end = read_number(walk, text)))
        return end;
    if (*text == 'b' && (text[1] == '\'' || text[1] == '"') && (end = try_literal(walk, text)))
        return end;
    if (walk->finds->usual == LOG_BASE64 && (end = try_base64(walk, text)))
        return end;
    if (g_ascii_isxdigit(*text) && !follows_letter && (g_ascii_isxdigit(text[1]) || (text[1] | 0x20) == 'x') &&
        (end = try_hex(walk, text)))
        return end;
    /* The last byte of a character of Big5 or GBK may be a letter. */
    if (text > walk->record->start && (uint8_t)text[-1] >= 0x80 && g_ascii_isxdigit(text[1]) &&
        g_ascii_isxdigit(text[2]) && text[3] == ' ' && (end = try_hex(walk, text + 1)))
        return end;
    if (((*text | 0x20) == 'c' && (text[1] | 0x20) == 'o') || (*text == 't' && text[1] == 't'))
        note_port(walk, text);
    if (text == walk->record->start && g_ascii_isupper(*text) && log_count_digits(text + 1) == 8 &&
        (end = try_stamp(walk, text + 1))) /* glog */
        return end;
    /* 68H and a length */
    if (*text == 'h' && (!g_ascii_isalpha(text[1]) || text[2] == 'h') && (end = try_text(walk, text)))
        return end;

    const char *word = word_end(text);

    if ((word - text >= SHORTEST_BASE64 || *word == '+' || *word == '/' || *word == '\\') &&
        (end = try_base64(walk, text)))
        return end;
    if (word - text >= SHORTEST_GLUED && (end = try_glued(walk, text, word)))
        return end;
    walk->has_words = true;
    return word;
}

/* One of BeiDou's that has lost its *hh has no end to find, but the hex within it is found all the same. */
static bool is_sentence(const char *text)
{
    return g_ascii_isupper(text[1]) && (text[1] == 'T' || text[2] == 'O' || strchr(text, '*'));
}

static bool is_modbus_ascii(const char *text)
{
    size_t digits = strspn(text + 1, "0123456789ABCDEF");

    return digits >= 6 && digits % 2 == 0 && *log_skip_spaces(text + 1 + digits) == '\0';
}

/* Behind a prefix, the colon may be that of a label before hex, so only a frame that verifies is taken there. */
static const char *try_line(walk_t *walk, const char *text)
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

/* Gives the end of what starts with a sign, or NULL. */
static const char *read_sign(walk_t *walk, const char *text)
{
    char plain = *text;
    int length = 1;
    const char *end;

    switch (*text) {
    case '#':
        return text[1] == '#' && g_ascii_isdigit(text[2]) ? try_text(walk, text) : NULL;
    case '~':
        return text[1] == '~' ? try_text(walk, text) : NULL;
    case '$':
        return is_sentence(text) ? try_text(walk, text) : NULL;
    case ':':
        if (is_modbus_ascii(text) && (text == walk->record->start || text[-1] == ' ') && (end = try_line(walk, text)))
            return end;
        break;
    case '\x01':
        return try_text(walk, text);
    case '{':
        walk->depth++;
        return text[1] && !g_ascii_isprint(text[1]) && !g_ascii_isspace(text[1]) ? try_text(walk, text) : NULL;
    case '}':
        walk->depth--;
        return NULL;
    case '(': /* a row of SQL */
        if (text > walk->record->start + 1 &&
            (text - walk->record->start < 7 || g_ascii_strncasecmp(text - 6 - (text[-1] == ' '), "VALUES", 6) != 0))
            break;
        walk->column = 0;
        return NULL;
    case '\\':
        if ((end = try_hex(walk, text)))
            return end;
        if ((text[1] == 'x' || text[1] == 'u' || text[1] == '0') && (end = try_text(walk, text)))
            return end;
        return text[1] == 'n' || text[1] == 'r' || text[1] == 't' ? text + 2 : NULL;
    case '[':
        return g_ascii_isxdigit(text[1]) || text[1] == ':' ? try_peer(walk, text) : NULL;
    case '<':
        if ((text[1] | 0x20) == 't')
            walk->column = (text[2] | 0x20) == 'r' ? 0 : walk->column + 1;
        return NULL;
    default:
        break;
    }
    if (((uint8_t)*text == 0xE4 && (uint8_t)text[1] == 0xB8) || ((uint8_t)*text == 0xB4 && (uint8_t)text[1] == 0xAE))
        note_port(walk, text);
    if ((uint8_t)*text >= 0x80 && (length = log_read_mark(text, &plain)) == 0) {
        walk->has_words = true;
        return NULL;
    }
    walk->column += plain == ',' || plain == '\t' || plain == ';';
    walk->brackets += plain == '(' ? 1 : plain == ')' && walk->brackets > 0 ? -1 : 0;
    return text + length;
}

void log_find_runs(log_finds_t *finds, log_record_t *record, bool wants_pieces)
{
    size_t room = (size_t)(record->end - record->start) * 3 / 2 + (size_t)2 * LOG_TEXT_ROOM;

    if (finds->bytes->len < room)
        g_string_set_size(finds->bytes, room);
    if (finds->runs->len > 0)
        g_array_set_size(finds->runs, 0);
    finds->stamp_count = finds->peer_count = finds->dump.repeated = 0;
    finds->slip = finds->date.end = NULL;
    finds->host = (log_peer_t){0};
    finds->is_dump_row = false;
    log_narrow_digits(record);

    walk_t walk = {finds, record, (uint8_t *)finds->bytes->str, .wants_pieces = wants_pieces};

    if (log_read_dump_mark(&finds->dump, record))
        return;
    for (const char *text = record->start; text < record->end;) {
        const char *end = *text == ' ' ? NULL : (g_ascii_isalnum(*text) ? read_word : read_sign)(&walk, text);

        text = end && end > text ? end : text + 1;
    }
}
