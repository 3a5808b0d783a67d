/* The rows of hexdump, xxd, od, Wireshark, Netty and their kin: perhaps an offset, hex, and perhaps the same as text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/dumps.h"

#define SHORTEST_OFFSET 4
#define LONGEST_OFFSET 8
#define WORDS_OFFSET 7 /* the digits of an offset in plain hexdump, whose groups are words with the low byte first */
#define OD_OFFSET 3    /* bytes, with -Ax */
#define USUAL_ROW 16
#define LONGEST_REPEAT (1 << 16)

typedef struct {
    const char *start;
    int digits;
    uint32_t values[2]; /* as hex, and as octal */
    bool is_marked;     /* by a colon or a bar */
} offset_t;

static offset_t offset_at(const char *start)
{
    offset_t offset = {.start = start};

    for (; g_ascii_isxdigit(start[offset.digits]) && offset.digits <= LONGEST_OFFSET; offset.digits++) {
        offset.values[0] = offset.values[0] << 4 | (uint32_t)log_hex_value(start[offset.digits]);
        offset.values[1] = offset.values[1] << 3 | (uint32_t)log_hex_value(start[offset.digits]);
    }

    const char *after = start + offset.digits + (start[offset.digits] == 'h');

    offset.is_marked = *after == ':' || *after == '|';
    if (offset.digits < SHORTEST_OFFSET || offset.digits > LONGEST_OFFSET)
        offset.digits = 0;
    return offset;
}

static offset_t offset_before(const log_record_t *record, const char *text)
{
    const char *end = text;

    while (text > record->start && end - text < LONGEST_OFFSET && text[-1] && strchr(" :|h", text[-1]))
        text--;
    for (end = text; text > record->start && end - text <= LONGEST_OFFSET && g_ascii_isxdigit(text[-1]);)
        text--;
    if (text == end || (text > record->start && (text[-1] == '.' || text[-1] == ':' || text[-1] == ',')))
        return (offset_t){0};
    return offset_at(text);
}

/* Whether the offset is the first, or goes on with the dump. It notes what a "*" before it stood for. */
static bool is_due(log_dump_t *dump, const offset_t *offset)
{
    if (offset->digits == 0 || offset->values[0] == 0)
        return offset->digits > 0;
    for (int i = 0; i < 2 && dump->position > 0; i++) {
        bool is_octal = i != dump->is_octal;
        uint32_t skipped = offset->values[is_octal] - dump->position;

        if (skipped == 0 || (dump->repeats && skipped <= LONGEST_REPEAT && skipped % (uint32_t)dump->row_length == 0)) {
            dump->is_octal = is_octal;
            dump->repeated += skipped;
            dump->copied_length = dump->row_length;
            memcpy(dump->copied, dump->row, sizeof dump->row);
            dump->position += skipped;
            return true;
        }
    }
    return false;
}

/* Whether the text is the column that shows these bytes. Programs differ in their spaces, and in what ends it. */
static bool shows_as(const char *text, const uint8_t *bytes, int count, bool has_dots_for_spaces)
{
    const char *next = text;

    for (int i = 0; i < count; i++) {
        if (bytes[i] == ' ' && !has_dots_for_spaces)
            continue;
        next = log_skip_spaces(next);
        if (*next++ != (g_ascii_isgraph(bytes[i]) ? (char)bytes[i] : '.'))
            return false;
    }
    return next > text && !g_ascii_isalnum(*log_skip_spaces(next)) && *next != '.';
}

static bool shows(const char *text, const uint8_t *bytes, int count)
{
    text = log_skip_spaces(text);
    for (int bar = *text == '|' || *text == '>' || *text == ';'; bar >= 0; bar--)
        if (shows_as(text + bar, bytes, count, false) || shows_as(text + bar, bytes, count, true))
            return true;
    return false;
}

/* The bytes of the run up to the column that shows those after the first `skipped`; or 0. */
static int shown_end(const log_run_t *run, const log_gaps_t *gaps, int skipped)
{
    for (unsigned i = 0; i <= gaps->count; i++) {
        log_gap_t gap = i < gaps->count ? gaps->wide[i] : (log_gap_t){run->end, run->length};

        if (gap.count > skipped && gap.count - skipped <= LOG_LONGEST_ROW && (*gap.text == ' ' || *gap.text == '\t') &&
            shows(gap.text, run->bytes + skipped, gap.count - skipped))
            return gap.count;
    }
    return 0;
}

/* Of a row whose text does not show its bytes in ASCII. */
static int unshown_end(const log_run_t *run, const log_gaps_t *gaps, int skipped)
{
    for (unsigned i = 0; i < gaps->count; i++) {
        int count = gaps->wide[i].count - skipped;

        if (count > 0 && (count % USUAL_ROW == 0 || (count % (USUAL_ROW / 2) != 0 && gaps->wide[i].text[2] == ' ')))
            return gaps->wide[i].count;
    }
    return run->length;
}

static void swap_words(log_run_t *run)
{
    for (int i = 0; i + 1 < run->length; i += 2) {
        uint8_t low = run->bytes[i + 1];

        run->bytes[i + 1] = run->bytes[i];
        run->bytes[i] = low;
    }
}

bool log_read_row(log_dump_t *dump, const log_record_t *record, log_run_t *run, const log_gaps_t *gaps)
{
    if (run->length > LONGEST_OFFSET + 2 * LOG_LONGEST_ROW ||
        (run->groups == 1 && run->end[0] != ' ' && dump->position == 0))
        return false;

    offset_t offset = offset_before(record, run->start);
    offset_t own = run->groups > 1 ? offset_at(run->start) : (offset_t){0};
    int end = shown_end(run, gaps, 0);
    int skipped = 0;

    if (end == 0 && own.digits > 0 && !offset.is_marked) {
        bool stands_apart =
            run->first_group != run->last_group || (gaps->count > 0 && gaps->wide[0].count == run->first_group);
        bool is_long = run->length > USUAL_ROW / 2 || (run->first_group == OD_OFFSET && run->last_group == 1);

        end = shown_end(run, gaps, run->first_group);
        if (end > 0 || (stands_apart && (own.values[0] > 0 || is_long) && is_due(dump, &own))) {
            skipped = run->first_group;
            offset = own;
        }
    }

    bool is_counted = is_due(dump, &offset);

    if (end == 0 && !(is_counted && (run->groups > 1 || offset.values[0] > 0)))
        return false;
    end = end ? end : unshown_end(run, gaps, skipped);
    if (end - skipped > LOG_LONGEST_ROW || end == skipped)
        return false;
    run->bytes += skipped;
    run->length = end - skipped;
    if (offset.digits == WORDS_OFFSET && !offset.is_marked && run->first_group == 2)
        swap_words(run);
    dump->position = (offset.values[0] == 0 ? 0
                      : is_counted          ? dump->position
                                            : offset.values[0]) +
                     (uint32_t)run->length;
    dump->is_octal = dump->is_octal && offset.values[0] > 0;
    dump->repeats = false;
    dump->row_length = run->length;
    memcpy(dump->row, run->bytes, (size_t)run->length);
    const char *string_end = *record->start == '{' ? strstr(run->end, "\\n\"") : NULL; /* as Docker keeps a line */

    run->end = string_end ? string_end : record->end;
    run->first_group = run->last_group = 1;
    run->half = '\0';
    return true;
}

bool log_read_dump_mark(log_dump_t *dump, const log_record_t *record)
{
    if (dump->position == 0)
        return false;

    const char *text = log_skip_spaces(record->start);
    offset_t offset = offset_at(text);

    if (*text == '*' && text[1] == '\0')
        return dump->repeats = true;
    if (offset.digits < WORDS_OFFSET - 1 || text[offset.digits] != '\0')
        return false;
    /* Half of the last word may have been padding. */
    if (!is_due(dump, &offset) && offset.values[0] + 1 != dump->position && offset.values[1] + 1 != dump->position)
        return false;
    dump->position = 0;
    return true;
}
