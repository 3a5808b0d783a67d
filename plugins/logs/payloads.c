/* The records of a debugging tool. A payload is hex, the text that was on the wire, or a console that prints frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/payloads.h"

#include "plugins/logs/frames.h"
#include "plugins/logs/text.h"

#define LONGEST_PAYLOAD 65536

void log_payloads_open(log_payloads_t *payloads, log_choice_t *choice, bool keeps_breaks)
{
    *payloads = (log_payloads_t){choice, keeps_breaks, .text = g_string_new("")};
}

void log_payloads_close(log_payloads_t *payloads)
{
    g_string_free(payloads->text, true);
}

static bool is_sent(const log_payloads_t *payloads)
{
    return payloads->choice->origins.origin.direction == P2P_DIR_SENT;
}

static size_t closer_length(const log_payloads_t *payloads, const char *start, const char *end)
{
    return payloads->header.layout->has_closer && is_sent(payloads) ? log_closer_length(start, end) : 0;
}

/* Gives each line of the text to the choice; or only asks whether one spells a frame. */
static bool read_lines(log_payloads_t *payloads, bool only_asks)
{
    GString *copy = g_string_new_len(payloads->text->str, (gssize)payloads->text->len);
    char *end = copy->str + copy->len - closer_length(payloads, copy->str, copy->str + copy->len);
    log_record_t line = {.line = payloads->line};
    bool found = false;

    *end = '\0';
    for (char *next = copy->str; next < end && !found; line.line++) {
        line.start = line.end = next;
        while (line.end < end && *line.end != '\r' && *line.end != '\n')
            line.end++;
        next = line.end + (line.end[0] == '\r' && line.end[1] == '\n' ? 2 : line.end < end);
        memcpy(line.line_end, line.end, (size_t)(next - line.end));
        line.line_end[next - line.end] = '\0';
        *line.end = '\0';
        if (only_asks)
            found = log_spells_frame(payloads->choice, &line);
        else
            log_choose(payloads->choice, &line);
    }
    g_string_free(copy, true);
    return found;
}

/* An editor has changed them, and all these protocols use CR LF. */
static void restore_breaks(GString *text)
{
    GString *old = g_string_new_len(text->str, (gssize)text->len);

    g_string_truncate(text, 0);
    for (const char *next = old->str; next < old->str + old->len; next++) {
        if (*next == '\r' || *next == '\n')
            g_string_append(text, "\r\n");
        else
            g_string_append_c(text, *next);
        next += next[0] == '\r' && next[1] == '\n';
    }
    g_string_free(old, true);
}

static size_t trimmed_length(const GString *text, const char *spaces)
{
    size_t length = text->len;

    while (length > 0 && text->str[length - 1] && strchr(spaces, text->str[length - 1]))
        length--;
    return length;
}

/* Takes off what the tool put after the payload. */
static void cut_to_payload(const log_payloads_t *payloads, GString *text, bool is_last)
{
    const log_header_t *header = &payloads->header;
    size_t closer = closer_length(payloads, text->str, text->str + text->len);

    if (closer > 0 || (header->count >= 0 && trimmed_length(text, "\r\n") <= (size_t)header->count &&
                       (size_t)header->count <= text->len)) {
        g_string_truncate(text, closer > 0 ? text->len - closer : (size_t)header->count);
        return;
    }
    for (int i = is_last && header->layout->has_closer ? 0 : header->layout->breaks; i > 0; i--) {
        g_string_truncate(text, text->len - (text->len > 0 && text->str[text->len - 1] == '\n'));
        g_string_truncate(text, text->len - (text->len > 0 && text->str[text->len - 1] == '\r'));
    }

    size_t content = trimmed_length(text, " \t\r\n");
    const char *end = text->str + content;
    const char *line_end = strstr(end, "\r\n");

    if (content > LOG_CRC_DIGITS + 2 && log_find_ending(end - LOG_CRC_DIGITS - 2, end) && (!line_end || line_end > end))
        g_string_append(g_string_truncate(text, content), "\r\n");
    else if (is_last && line_end && line_end > text->str) /* blank lines at the end of a file are an editor's */
        g_string_truncate(text, (size_t)(line_end - text->str) + 2);
}

static void restore_chinese(GString *text)
{
    for (const char *start = text->str; (start = strstr(start, "##"));) {
        size_t offset = (size_t)(start - text->str);
        const char *ending = log_find_ending(start, start + 2 + strcspn(start + 2, "\r\n#"));
        int length = ending ? (int)(ending - start) : 2;
        uint8_t packet[LOG_TEXT_ROOM];
        int restored = length;

        if (ending && length < LOG_TEXT_ROOM) {
            memcpy(packet, start, (size_t)length);
            packet[length] = '\0';
            restored = log_restore_chinese(packet, length);
        }
        if (restored != length)
            g_string_insert_len(g_string_erase(text, (gssize)offset, length), (gssize)offset, (char *)packet, restored);
        start = text->str + offset + restored;
    }
}

static void pass_text(log_payloads_t *payloads, bool is_last)
{
    log_choice_t *choice = payloads->choice;
    GString *text = payloads->text;
    log_packet_t like = {choice->origins.origin, .is_text = true};

    /* No tool ends a record with a bare LF. */
    if (!payloads->keeps_breaks ||
        (!is_last && g_str_has_suffix(text->str, "\n") && !g_str_has_suffix(text->str, "\r\n")))
        restore_breaks(text);
    cut_to_payload(payloads, text, is_last);
    restore_chinese(text);
    if (payloads->has_paused && trimmed_length(text, "\r\n") == 0) /* the end that its packet was given then */
        return;

    log_frames_t frames = log_find_frames((const uint8_t *)text->str, (int)text->len);
    bool *in_packet = &payloads->in_packet[is_sent(payloads)];

    *in_packet = (frames.is_sure && text->str[frames.open] == '#') ||
                 (*in_packet && !frames.is_sure && !strchr(text->str, '\n'));
    choice->packets->has_frame = choice->packets->has_frame || log_has_frame(&frames);
    like.origin.line = payloads->line;
    like.origin.row = ++choice->origins.origin.row;
    /* A console's words between two pieces of a frame are no part of it. */
    if (!log_awaits_piece(choice) || frames.is_sure)
        log_add(choice->packets, &like, (const uint8_t *)text->str, text->len);
}

/* Nothing marks the mode in most logs. Digits without spaces can be either, and are what the last payload was. */
static bool is_unspaced_hex(const log_payloads_t *payloads)
{
    const GString *text = payloads->text;
    size_t digits = strspn(text->str, "0123456789abcdefABCDEF");
    const char *end = text->str + text->len - closer_length(payloads, text->str, text->str + text->len);

    return payloads->mode == LOG_EITHER_MODE && !payloads->was_text[is_sent(payloads)] && digits > 0 &&
           digits % 2 == 0 && text->str + digits + strspn(text->str + digits, " \r\n") >= end;
}

static void end_payload(log_payloads_t *payloads, bool is_last)
{
    GString *text = payloads->text;

    if (text->len == 0)
        return;

    bool is_packet = (payloads->in_packet[is_sent(payloads)] && !log_hex_starts_frame(text->str)) ||
                     (text->str[0] == '#' && !strchr(text->str, '\\'));
    bool is_hex = !is_packet && is_unspaced_hex(payloads);

    if (is_hex || (!is_packet && read_lines(payloads, true)))
        read_lines(payloads, false);
    else
        pass_text(payloads, is_last);
    payloads->was_text[is_sent(payloads)] = !is_hex;
    g_string_truncate(text, 0);
}

static void open_payload(log_payloads_t *payloads, const log_header_t *header, uint32_t line)
{
    log_origins_t *origins = &payloads->choice->origins;

    end_payload(payloads, false);
    payloads->has_paused = false;
    payloads->header = *header;
    payloads->mode = header->layout->mode;
    payloads->after_stamp = payloads->mode == LOG_NO_PAYLOAD && *header->end == '\0';
    origins->is_of_tool = payloads->mode != LOG_NO_PAYLOAD;
    origins->word_count = 0;
    if (header->stamp.end)
        origins->origin.time = log_tell_time(origins, &header->stamp, line);
    if (header->layout->direction != P2P_DIR_UNKNOWN || payloads->mode == LOG_NO_PAYLOAD)
        origins->origin.direction = (int8_t)header->layout->direction;
    if (header->peer.size > 0) /* else what is sent "to all" answers the last peer */
        origins->origin.peer = header->peer;
}

static bool is_spaced_hex(const char *text)
{
    text = log_skip_spaces(text);
    return g_ascii_isxdigit(text[0]) && g_ascii_isxdigit(text[1]) && text[2] == ' ' &&
           (*log_skip_spaces(text + 3) == '\0' || (uint8_t)text[3] >= 0x80 ||
            (g_ascii_isxdigit(text[3]) && g_ascii_isxdigit(text[4]) && !g_ascii_isgraph(text[5])));
}

bool log_take_payload(log_payloads_t *payloads, log_record_t *line)
{
    log_header_t header;
    bool is_header = log_read_header(line->start, payloads->after_stamp, &header);

    if (is_header) {
        open_payload(payloads, &header, line->line);
        line->start += header.end - line->start;
        if (*log_skip_spaces(line->start) == '\0' && !header.layout->is_inline)
            return true;
    }
    if (!payloads->header.layout || payloads->mode == LOG_NO_PAYLOAD)
        return false;
    if (payloads->mode == LOG_EITHER_MODE && payloads->text->len == 0 && is_spaced_hex(line->start) &&
        (!payloads->in_packet[is_sent(payloads)] || log_hex_starts_frame(line->start))) {
        payloads->mode = LOG_HEX_MODE;
        payloads->was_text[is_sent(payloads)] = false;
    }
    if (payloads->mode == LOG_HEX_MODE) {
        line->end -= closer_length(payloads, line->start, line->end);
        *line->end = '\0';
        /* Another kind of log may follow in the same file. */
        payloads->choice->origins.is_of_tool = is_header || is_spaced_hex(line->start);
        log_choose(payloads->choice, line);
        return true;
    }
    if (payloads->text->len > LONGEST_PAYLOAD &&
        (line->end > line->start || payloads->text->len > (size_t)2 * LONGEST_PAYLOAD)) {
        g_string_append(payloads->text, payloads->header.layout->breaks > 1 ? "\r\n\r\n" : "\r\n");
        end_payload(payloads, false);
    }
    payloads->line = payloads->text->len > 0 ? payloads->line : line->line;
    g_string_append(g_string_append_len(payloads->text, line->start, line->end - line->start), line->line_end);
    return true;
}

void log_payloads_finish(log_payloads_t *payloads)
{
    end_payload(payloads, true);
}

/* More of a text may come, and only the next header would tell which line breaks are the tool's. */
void log_payloads_pause(log_payloads_t *payloads)
{
    if (payloads->text->len == 0)
        return;

    GString *text = g_string_new_len(payloads->text->str, (gssize)payloads->text->len);

    if (!payloads->keeps_breaks)
        restore_breaks(text);
    cut_to_payload(payloads, text, true);
    restore_chinese(text);

    log_frames_t frames = log_find_frames((const uint8_t *)text->str, (int)text->len);
    bool is_whole =
        (frames.is_sure || frames.is_plausible) && frames.last == (int)text->len && frames.open == frames.last;

    g_string_free(text, true);
    if (!is_whole && !read_lines(payloads, true))
        return;
    end_payload(payloads, true);
    payloads->has_paused = true;
}
