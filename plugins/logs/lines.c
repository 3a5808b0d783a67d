/* Cuts text into lines, and a line of JSON, SQL or HTML into its rows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/lines.h"

#define LOOKAHEAD 128
#define DUMP_TEXT 17 /* characters that may end a row of a hex dump, and be anything */

/* The characters at which a line or a row may end, or a colour code start. */
static const char stops[] = "\n\r})]<[\x1B";

/* As a terminal gets them, and as JSON and syslog keep them. */
static const char *const escapes[] = {"\x1B", "\\u001b", "\\u001B", "#033"};
static const char *const byte_order_marks[] = {"\xEF\xBB\xBF", "\x84\x31\x95\x33"};

void log_lines_open(log_lines_t *lines, log_source_t *source)
{
    const char *text = source->text->str;
    const char *end = text + source->text->len;
    unsigned ends[2] = {0};

    /* A program that writes CR LF in text mode on Windows doubles every CR. A single such one is a payload's. */
    for (const char *feed = text; (feed = memchr(feed, '\n', (size_t)(end - feed))); feed++)
        if (feed - text >= 2 && feed[-1] == '\r')
            ends[feed[-2] == '\r']++;
    *lines = (log_lines_t){
        .source = source, .number = 1, .has_crlf = ends[0] + ends[1] > 0, .is_doubled = ends[0] == 0 && ends[1] > 0};
}

size_t log_colour_at(const char *text)
{
    for (size_t i = 0; i < G_N_ELEMENTS(escapes); i++) {
        size_t length = strlen(escapes[i]);

        if (*text != *escapes[i] || !g_str_has_prefix(text, escapes[i]))
            continue;
        if (text[length] == '(' && text[length + 1] == 'B')
            return length + 2;
        if (text[length] != '[')
            continue;
        length += 1 + strspn(text + length + 1, "0123456789;:");
        return text[length] == 'm' || text[length] == 'K' ? length + 1 : 0;
    }
    return 0;
}

static void strip_colours(log_record_t *line)
{
    char *kept = line->start;

    for (const char *next = line->start; next < line->end;) {
        size_t colour = *next == 0x1B || *next == '\\' || *next == '#' ? log_colour_at(next) : 0;

        if (colour > 0)
            next += colour;
        else
            *kept++ = *next++;
    }
    line->end = kept;
    *kept = '\0';
}

static bool is_near_line_end(const char *text)
{
    for (int count = 0; count <= DUMP_TEXT;) {
        size_t colour = log_colour_at(text);

        if (*text == '\0' || *text == '\r' || *text == '\n')
            return true;
        text += MAX(colour, 1);
        count += colour == 0;
    }
    return false;
}

/* The length of what ends a row at `text`, as in "},{", or 0. */
static size_t row_end_at(const char *text)
{
    if (*text == '<')
        return text[1] == '/' && g_ascii_strncasecmp(text, "</tr>", 5) == 0 && text[5] == '<' ? 5 : 0;

    char opener = (char)(*text == '}' ? '{' : *text == ')' ? '(' : '[');

    if (text[1] != ',' || (text[2] != opener && (text[2] != ' ' || text[3] != opener)))
        return 0;
    return is_near_line_end(text) ? 0 : 2;
}

/* Gives where the line ends, or NULL. `line_end` is the length of what ends it and is no part of it. */
static char *find_end(log_lines_t *lines, const char *start, const char *limit, size_t *line_end)
{
    char *next = (char *)start + lines->searched;

    for (*line_end = 0;; next++) {
        next += strcspn(next, stops);
        if (next >= limit)
            break;
        if (*next == '\n' || *next == '\r') {
            size_t returns = *next == '\r' ? 1 + (lines->is_doubled && next[1] == '\r' && next[2] == '\n') : 0;

            size_t colours = 0;

            for (size_t length;
                 returns > 0 && colours < LOOKAHEAD / 2 && (length = log_colour_at(next + returns + colours)) > 0;)
                colours += length;
            *line_end = next[returns + colours] == '\n' ? returns + colours + 1 : returns;
            return next;
        }
        if (*next == 0x1B || *next == '[')
            lines->has_escape =
                lines->has_escape || *next == 0x1B || (next > start && (next[-1] == '3' || (next[-1] | 0x20) == 'b'));
        else if (*next != '\0' && row_end_at(next) > 0)
            return next + row_end_at(next);
    }
    lines->searched = MAX(lines->searched, (size_t)(limit - start));
    return NULL;
}

static void take(log_lines_t *lines, char *end, size_t line_end, log_record_t *line)
{
    log_source_t *source = lines->source;

    *line = (log_record_t){source->text->str + source->start, end, .line = lines->number};
    memcpy(line->line_end, line_end > 1 ? "\r\n" : end, MIN(line_end, 2));
    source->start = (size_t)(end - source->text->str) + line_end;
    lines->number += line_end > 0;
    lines->cover = end;
    lines->covered = *end;
    *end = '\0';
    if (lines->has_escape)
        strip_colours(line);
    for (size_t i = 0; i < G_N_ELEMENTS(byte_order_marks) && (uint8_t)*line->start >= 0x80; i++)
        if (g_str_has_prefix(line->start, byte_order_marks[i])) /* also where files were joined */
            line->start += strlen(byte_order_marks[i]);
    lines->searched = 0;
    lines->has_escape = false;
}

log_progress_t log_next_line(log_lines_t *lines, log_record_t *line)
{
    log_source_t *source = lines->source;
    char *start = source->text->str + source->start;
    size_t length = source->text->len - source->start;
    size_t line_end;

    if (lines->cover)
        *lines->cover = lines->covered;
    lines->cover = NULL;

    /* What may mean something else once more has come. */
    size_t held = source->has_ended ? 0 : !source->is_paused ? LOOKAHEAD : length > 0 && start[length - 1] == '\r';
    char *end = find_end(lines, start, start + length - MIN(length, held), &line_end);

    if (end || (source->has_ended && length > 0)) {
        bool was_skipped = lines->is_skipped;

        take(lines, end ? end : start + length, line_end, line);
        lines->is_skipped = false;
        return was_skipped ? LOG_NOTHING_YET : LOG_LINE;
    }
    if (source->has_ended)
        return LOG_END;
    if (source->is_paused) {
        source->is_paused = false;
        *line = (log_record_t){start, start + (lines->is_skipped ? 0 : length - held), .line = lines->number};
        return LOG_PAUSED;
    }

    bool overflows = !lines->is_skipped && lines->searched > LOG_LONGEST_LINE;

    lines->is_skipped = lines->is_skipped || overflows;
    if (lines->is_skipped) {
        source->start += lines->searched;
        lines->searched = 0;
    }
    log_source_read(source);
    line->line = lines->number;
    return overflows ? LOG_TOO_LONG : LOG_NOTHING_YET;
}

void log_take_rest(log_lines_t *lines, log_record_t *line)
{
    take(lines, line->end, 0, line);
}
