/* Frames that stand in a log as they are, or with the escapes of C, Python, JSON, SQL or HTML. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/text.h"

#include "common/codecs/chinese.h"
#include "plugins/logs/frames.h"

#define LONGEST_PACKET 10020
#define FIRST_LOOK 48
#define MOST_ESCAPES 2 /* as in a log that Docker keeps as JSON */
#define PACKET_HEADER 6

static const struct {
    const char *name;
    char plain;
} entities[] = {{"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}, {"&nbsp;", ' '}};

/* Of `most` digits at most. Gives how many it had. */
static int read_code(const char *text, const char *end, int base, int most, uint32_t *code)
{
    int count = 0;

    for (*code = 0;
         count < most && text + count < end && g_ascii_isxdigit(text[count]) && log_hex_value(text[count]) < base;
         count++)
        *code = *code * (uint32_t)base + (uint32_t)log_hex_value(text[count]);
    return count;
}

/* Gives the length of the escape at `text`, or 0. A code above 255 is a character. */
static int read_escape(const char *text, const char *end, uint32_t *code)
{
    static const char letters[] = "nrtabfvZ\\\"'/";
    static const char meanings[] = "\n\r\t\a\b\f\v\x1A\\\"'/";
    int count;

    if (end - text < 2)
        return 0;
    if (*text == '&' && text[1] == '#') {
        int is_hex = end - text > 2 && text[2] == 'x';

        count = 2 + is_hex + read_code(text + 2 + is_hex, end, is_hex ? 16 : 10, 5, code);
        return count > 2 + is_hex && text + count < end && text[count] == ';' ? count + 1 : 0;
    }
    for (size_t i = 0; *text == '&' && i < G_N_ELEMENTS(entities); i++) {
        count = (int)strlen(entities[i].name);
        *code = (uint8_t)entities[i].plain;
        if (end - text >= count && memcmp(text, entities[i].name, (size_t)count) == 0)
            return count;
    }
    if (*text != '\\')
        return 0;
    if (text[1] == 'x' || text[1] == 'u') {
        count = text[1] == 'x' ? 2 : 4;
        return read_code(text + 2, end, 16, count, code) == count ? count + 2 : 0;
    }
    if (read_code(text + 1, end, 8, 3, code) == 3 && *code <= UINT8_MAX)
        return 4;

    const char *letter = text[1] ? strchr(letters, text[1]) : NULL;

    *code = letter ? (uint8_t)meanings[letter - letters] : 0;
    return letter || text[1] == '0' ? 2 : 0;
}

/* Gives the count of bytes, and moves `*text` past what gave them. The bytes may take the place of the text. */
static int unescape(const char **text, const char *end, uint8_t *bytes, int most)
{
    int count = 0;

    while (*text < end && count < most) {
        uint32_t code;
        int length = **text == '\\' || **text == '&' ? read_escape(*text, end, &code) : 0;

        if (length == 0)
            bytes[count++] = (uint8_t) * (*text)++;
        else if (code > UINT8_MAX)
            count += g_unichar_to_utf8(code, (char *)bytes + count);
        else
            bytes[count++] = (uint8_t)code;
        *text += length;
    }
    return count;
}

static int decode(const char *text, const char *end, int escapes, uint8_t *bytes)
{
    int count = (int)(end - text);

    memcpy(bytes, text, (size_t)count);
    for (int i = 0; i < escapes; i++) {
        text = (const char *)bytes;
        count = unescape(&text, text + count, bytes, INT_MAX);
    }
    return count;
}

static const char *closing_quote(const char *text, const char *end, char quote)
{
    for (; text < end && *text != quote; text++)
        text += *text == '\\' && text + 1 < end;
    return text;
}

/* Where the string, the cell or the brackets end that `text` is the first of. */
static const char *string_end(const log_record_t *record, const char *text, const char *end)
{
    char opener = (char)(text > record->start ? text[-1] : ' ');
    const char *found = NULL;

    if (opener == '"' || opener == '\'')
        return closing_quote(text, end, opener);
    if (opener == '>' && *log_skip_spaces(record->start) == '<')
        found = memchr(text, '<', (size_t)(end - text));
    else if (opener == '[')
        found = memchr(text, ']', (size_t)(end - text));
    else if (*record->start == '{' && record->end[-1] == '}') /* within a string of JSON */
        return closing_quote(text, end, '"');
    return found ? found : end;
}

static bool starts_packet(const char *text)
{
    int digits = text[0] == '#' && text[1] == '#' ? log_count_digits(text + 2) : 0;

    return digits > 0 && digits <= LOG_CRC_DIGITS && (g_ascii_isalpha(text[2 + digits]) || text[2 + digits] == '\0');
}

static const char *next_packet(const char *text, const char *end)
{
    while ((text = memchr(text, '#', (size_t)(end - text))) && !starts_packet(text))
        text++;
    return text ? text : end;
}

const char *log_find_ending(const char *start, const char *end)
{
    static const char *const marks[] = {"&&", "\\u0026", "&amp;", "&#38;", "\\x26"};

    for (const char *crc = end - MIN(end - start, LOG_CRC_DIGITS); crc - start >= 2; crc--) {
        if (crc[-1] != '&' && crc[-1] != '6' && crc[-1] != ';')
            continue;
        for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
            ptrdiff_t length = (ptrdiff_t)strlen(marks[i]);
            uint32_t code;

            if (crc - start >= length && memcmp(crc - length, marks[i], (size_t)length) == 0 &&
                read_code(crc, end, 16, LOG_CRC_DIGITS, &code) == LOG_CRC_DIGITS)
                return crc + LOG_CRC_DIGITS;
        }
    }
    return NULL;
}

int log_restore_chinese(uint8_t *packet, int length)
{
    const char *text = (const char *)packet;

    if (length < PACKET_HEADER + LOG_CRC_DIGITS || length > LONGEST_PACKET ||
        log_count_digits(text + 2) != LOG_CRC_DIGITS)
        return length;

    size_t declared = PACKET_HEADER + (size_t)log_number(text + 2, LOG_CRC_DIGITS) + LOG_CRC_DIGITS;
    bool is_ascii = true;

    for (int i = 0; i < length && declared != (size_t)length; i++)
        is_ascii = is_ascii && packet[i] < 0x80;
    if (is_ascii)
        return length;

    bool shrinks = declared < (size_t)length;
    size_t written = 0;
    char *other = g_convert(text, length, shrinks ? hydro_chinese_charset() : "UTF-8",
                            shrinks ? "UTF-8" : hydro_chinese_charset(), NULL, &written, NULL);

    if (other && written == declared) {
        memcpy(packet, other, written);
        length = (int)written;
    }
    g_free(other);
    return length;
}

/* A log drops the CR LF of a packet, or has its own line end there. */
static void end_packet(log_run_t *run)
{
    while (run->length > 0 && g_ascii_isspace(run->bytes[run->length - 1]))
        run->length--;
    run->bytes[run->length++] = '\r';
    run->bytes[run->length++] = '\n';
}

static int count_escapes(const char *text, const char *end)
{
    uint32_t code;

    for (; text < end; text++)
        if ((*text == '\\' || *text == '&') && read_escape(text, end, &code) > 0)
            return text[1] == '\\' && (text[2] == 'u' || text[2] == 'x') ? 2 : 1;
    return 0;
}

static hydro_match_t decode_packet(const char *text, bool is_whole, log_run_t *run)
{
    int marks = *text == '#' ? 0 : 2;

    memset(run->bytes, '#', 2);
    run->length = marks + decode(text, run->end, run->escapes, run->bytes + marks);
    if (is_whole) {
        run->length = log_restore_chinese(run->bytes, run->length);
        end_packet(run);
    }
    return log_probe(run->bytes, run->length);
}

static bool read_packet(const log_record_t *record, const char *text, log_run_t *run)
{
    if (*text == '#' && !starts_packet(text))
        return false;

    const char *limit = text + MIN(record->end - text, (ptrdiff_t)6 * LONGEST_PACKET);
    const char *end = next_packet(text + 1, limit);
    const char *ending = log_find_ending(text, end);

    run->end = ending ? ending : string_end(record, text, end);
    for (run->escapes = 0; ending && run->escapes <= MOST_ESCAPES; run->escapes++)
        if (decode_packet(text, true, run).verdict == HYDRO_VERIFIED)
            return true;
    run->escapes = count_escapes(text, run->end);
    return decode_packet(text, ending, run).verdict != HYDRO_NO_FRAME;
}

static bool read_escaped(const log_record_t *record, const char *text, log_run_t *run)
{
    const char *end = text + MIN(record->end - text, FIRST_LOOK);

    run->escapes = count_escapes(text, end);

    /* Its last byte may be the start of an escape. */
    int count = decode(text, end, run->escapes, run->bytes);

    if (log_probe(run->bytes, end < record->end ? count / 2 : count).verdict == HYDRO_NO_FRAME)
        return false;
    run->end = end = text + MIN(record->end - text, LOG_LONGEST_FRAME);
    if (run->escapes > 0)
        run->end = end = string_end(record, text, end);
    run->length = decode(text, end, run->escapes, run->bytes);

    hydro_match_t match = log_probe(run->bytes, run->length);

    if (match.verdict >= HYDRO_DAMAGED) {
        run->length = match.length;
        run->end = text;
        if (run->escapes == 1)
            unescape(&run->end, end, run->bytes, match.length);
        else
            run->end = run->escapes == 0 ? text + match.length : end;
    }
    return match.strength > HYDRO_WEAK || match.verdict == HYDRO_VERIFIED ||
           (match.verdict == HYDRO_NEED_MORE && run->end == record->end && run->length < FIRST_LOOK);
}

bool log_read_text(const log_record_t *record, const char *text, log_run_t *run)
{
    bool is_packet = *text == '#' || g_ascii_isdigit(*text);
    hydro_match_t match = *text == '#' && !starts_packet(text)
                              ? (hydro_match_t){0}
                              : log_probe((const uint8_t *)text, (int)MIN(record->end - text, LOG_LONGEST_FRAME));

    if (match.verdict != HYDRO_VERIFIED)
        return (is_packet ? read_packet : read_escaped)(record, text, run);
    run->end = text + match.length;
    run->length = decode(text, run->end, 0, run->bytes);
    if (*text == '#')
        end_packet(run);
    run->frames = (log_frames_t){0, run->length, run->length, true, true, true};
    return true;
}

bool log_read_literal(const log_record_t *record, const char *text, log_run_t *run)
{
    const char *end = closing_quote(text + 1, record->end, *text);

    run->escapes = *record->start == '{' ? 2 : 1;
    run->length = decode(text + 1, end, run->escapes, run->bytes);
    run->end = end + (end < record->end);
    return run->length > 0;
}

void log_read_more_text(const log_record_t *record, const char *text, log_run_t *run)
{
    const char *end = next_packet(text, text + MIN(record->end - text, LOG_LONGEST_FRAME));

    run->start = text;
    run->end = string_end(record, text, end);
    run->length = decode(text, run->end, MAX(run->escapes, *record->start == '{'), run->bytes);
}
