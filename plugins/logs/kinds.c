/* Tells text from a raw dump of bytes, and both from other files. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/kinds.h"

#include "common/codecs/magic.h"
#include "plugins/logs/frames.h"
#include "plugins/logs/layouts.h"
#include "plugins/logs/lines.h"

#define FAIR_SHARE 5     /* one byte in so many of a raw dump is in a frame, at least */
#define CONTROL_SHARE 20 /* and of a text at most a control character */
#define FEWEST_COLOURS 3
#define STAMP_REACH 16

/* But not those of colours, and of DOS's end of file. */
static bool is_control(uint8_t byte)
{
    return byte < ' ' && !g_ascii_isspace(byte) && byte != '\v' && byte != 0x1A && byte != 0x1B;
}

static bool starts_entry(const char *line)
{
    log_header_t header;
    log_stamp_t stamp;
    const char *digit = line;

    while (digit - line < STAMP_REACH && (g_ascii_isalpha(*digit) || (*digit && strchr("[( ", *digit))))
        digit++;
    return log_read_header(line, false, &header) ||
           (g_ascii_isdigit(*digit) && log_read_stamp(line, digit, &stamp) && stamp.kind == LOG_CLOCK);
}

/* SDI-12 is text, but has no lines of its own. */
static bool starts_with_command(const char *head, size_t length)
{
    size_t blank = strspn(head, " \r\n");
    const char *end = memchr(head + blank, '!', MIN(length - blank, 6));

    return end && log_count_framed((const uint8_t *)head + blank, (int)(end + 1 - head - (ptrdiff_t)blank)) > 0;
}

log_kind_t log_kind_of(const char *head, size_t length, const char **name)
{
    size_t controls = 0;
    size_t zeros = 0;
    unsigned entries = 0;
    unsigned colours = 0;

    *name = hydro_foreign_format(head, length);
    if (*name)
        return LOG_IS_OTHER;
    for (size_t i = 0; i < length; i++) {
        zeros += head[i] == '\0';
        controls += is_control((uint8_t)head[i]);
    }
    if (controls == 0)
        return starts_with_command(head, length) ? LOG_IS_DUMP : LOG_IS_TEXT;
    for (size_t i = 0; i < length && entries == 0; i++)
        entries += (i == 0 || head[i - 1] == '\n' || head[i - 1] == '\r' || head[i - 1] == '\0') && head[i] &&
                   starts_entry(head + i);
    for (size_t i = 0; i < length && entries == 0; i++)
        colours += log_colour_at(head + i) > 0;
    if (entries > 0 || colours >= FEWEST_COLOURS)
        return LOG_IS_TEXT;
    if (FAIR_SHARE * (size_t)log_count_framed((const uint8_t *)head, (int)length) > length - zeros)
        return LOG_IS_DUMP;
    return zeros < length && CONTROL_SHARE * (controls - zeros) < length - zeros ? LOG_IS_TEXT : LOG_IS_OTHER;
}
