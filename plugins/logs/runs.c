/* Finds what a record spells: runs of bytes in each spelling, time stamps and peers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/runs.h"

#include "plugins/logs/frames.h"
#include "plugins/logs/peers.h"
#include "plugins/logs/places.h"
#include "plugins/logs/spellings.h"
#include "plugins/logs/text.h"

#define AT_REACH 128

void log_finds_open(log_finds_t *finds)
{
    *finds = (log_finds_t){.runs = g_array_new(false, false, sizeof(log_run_t)), .bytes = g_string_new("")};
}

void log_finds_close(log_finds_t *finds)
{
    g_array_free(finds->runs, true);
    g_string_free(finds->bytes, true);
}

static const char *word_end(const char *text)
{
    while (g_ascii_isalnum(*text))
        text++;
    return text;
}

static const char *try_stamp(log_walk_t *walk, const char *text)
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

static const char *try_peer(log_walk_t *walk, const char *text)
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

static const char *read_number(log_walk_t *walk, const char *text)
{
    int digits = 0;
    const char *end = NULL;

    while (digits < 20 && g_ascii_isdigit(text[digits]))
        digits++;

    char next = text[digits];

    if (is_packet_without_marks(text, digits))
        return log_try_text(walk, text);
    if (digits <= 3 && next == '.' && (end = try_peer(walk, text)))
        return end;
    if (digits < 20 && !g_ascii_isxdigit(next) && (digits > 2 || next != ' ' || g_ascii_isupper(text[digits + 1])) &&
        (end = try_stamp(walk, text)))
        return end;
    /* Pairs of digits are hex, unless the frames so far were decimal. */
    if (digits <= 3 && !g_ascii_isalpha(next) &&
        (walk->finds->usual == LOG_DECIMAL || digits != 2 || log_is_bracketed(walk, text)))
        return log_try_decimal(walk, text - (text > walk->record->start && text[-1] == '-'));
    return NULL;
}

static void note_port(log_walk_t *walk, const char *text)
{
    int port = log_find_port(text);

    if (port > 0)
        walk->finds->host = (log_peer_t){.port = (uint16_t)port};
}

static const char *read_word(log_walk_t *walk, const char *text)
{
    const char *end = NULL;
    bool follows_letter = text > walk->record->start && text[-1] == '.';

    if (g_ascii_isdigit(*text) && (end = read_number(walk, text)))
        return end;
    if (*text == 'b' && (text[1] == '\'' || text[1] == '"') && (end = log_try_literal(walk, text)))
        return end;
    if (walk->finds->usual == LOG_BASE64 && (end = log_try_base64(walk, text)))
        return end;
    if (g_ascii_isxdigit(*text) && !follows_letter && (g_ascii_isxdigit(text[1]) || (text[1] | 0x20) == 'x') &&
        (end = log_try_hex(walk, text)))
        return end;
    /* The last byte of a character of Big5 or GBK may be a letter. */
    if (text > walk->record->start && (uint8_t)text[-1] >= 0x80 && g_ascii_isxdigit(text[1]) &&
        g_ascii_isxdigit(text[2]) && text[3] == ' ' && (end = log_try_hex(walk, text + 1)))
        return end;
    if (((*text | 0x20) == 'c' && (text[1] | 0x20) == 'o') || (*text == 't' && text[1] == 't'))
        note_port(walk, text);
    if (text == walk->record->start && g_ascii_isupper(*text) && log_count_digits(text + 1) == 8 &&
        (end = try_stamp(walk, text + 1))) /* glog */
        return end;
    /* 68H and a length */
    if (*text == 'h' && (!g_ascii_isalpha(text[1]) || text[2] == 'h') && (end = log_try_text(walk, text)))
        return end;

    const char *word = word_end(text);

    if ((word - text >= LOG_SHORTEST_BASE64 || *word == '+' || *word == '/' || *word == '\\') &&
        (end = log_try_base64(walk, text)))
        return end;
    if (word - text >= LOG_SHORTEST_GLUED && (end = log_try_glued(walk, text, word)))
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

/* Gives the end of what starts with a sign, or NULL. */
static const char *read_sign(log_walk_t *walk, const char *text)
{
    char plain = *text;
    int length = 1;
    const char *end;

    switch (*text) {
    case '#':
        return text[1] == '#' && g_ascii_isdigit(text[2]) ? log_try_text(walk, text) : NULL;
    case '~':
        return text[1] == '~' ? log_try_text(walk, text) : NULL;
    case '$':
        return is_sentence(text) ? log_try_text(walk, text) : NULL;
    case ':':
        if (is_modbus_ascii(text) && (text == walk->record->start || text[-1] == ' ') &&
            (end = log_try_line(walk, text)))
            return end;
        break;
    case '\x01':
        return log_try_text(walk, text);
    case '{':
        walk->depth++;
        return text[1] && !g_ascii_isprint(text[1]) && !g_ascii_isspace(text[1]) ? log_try_text(walk, text) : NULL;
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
        if ((end = log_try_hex(walk, text)))
            return end;
        if ((text[1] == 'x' || text[1] == 'u' || text[1] == '0') && (end = log_try_text(walk, text)))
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

    log_walk_t walk = {finds, record, (uint8_t *)finds->bytes->str, .wants_pieces = wants_pieces};

    if (log_read_dump_mark(&finds->dump, record))
        return;
    for (const char *text = record->start; text < record->end;) {
        const char *end = *text == ' ' ? NULL : (g_ascii_isalnum(*text) ? read_word : read_sign)(&walk, text);

        text = end && end > text ? end : text + 1;
    }
}
