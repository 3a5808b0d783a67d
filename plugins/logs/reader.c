/* Turns a log or a raw dump into packets: its records, their spellings, and the choice among those.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/reader.h"

#define LONGEST_SILENCE (1U << 30) /* bytes without data */

log_reader_t *log_reader_new(const char *name, log_read_t *read, void *file, int zone, int64_t modified)
{
    log_reader_t *reader = g_new0(log_reader_t, 1);

    log_packets_open(&reader->packets, g_intern_string(name));
    log_source_open(&reader->source, read, file);

    const GString *head = reader->source.text;

    reader->kind = log_kind_of(head->str, head->len, &reader->format);
    reader->packets.has_frame = reader->kind == LOG_IS_DUMP;
    log_lines_open(&reader->lines, &reader->source);
    log_choice_open(&reader->choice, &reader->packets, zone, modified);
    log_payloads_open(&reader->payloads, &reader->choice, reader->lines.has_crlf);
    log_rows_open(&reader->rows, &reader->choice);
    return reader;
}

void log_reader_free(log_reader_t *reader)
{
    log_rows_close(&reader->rows);
    log_payloads_close(&reader->payloads);
    log_choice_close(&reader->choice);
    log_source_close(&reader->source);
    log_packets_close(&reader->packets);
    g_free(reader);
}

static bool read_dump(log_reader_t *reader)
{
    log_source_t *source = &reader->source;

    log_add(&reader->packets, &(log_packet_t){.origin = reader->choice.origins.origin},
            (const uint8_t *)source->text->str + source->start, source->text->len - source->start);
    source->start = source->text->len;
    reader->is_paused = source->is_paused;
    source->is_paused = false;
    return reader->is_paused || log_source_read(source) || source->is_paused;
}

static void take_line(log_reader_t *reader, log_record_t *line)
{
    if (reader->rows.kind || !log_take_payload(&reader->payloads, line))
        log_take_line(&reader->rows, line);
}

/* Some tools end a line only when they start the next. */
static void pause_at(log_reader_t *reader, log_record_t *rest)
{
    bool is_whole = rest->start == rest->end;

    if (!is_whole && log_ends_with_frame(&reader->choice, rest)) {
        log_take_rest(&reader->lines, rest);
        take_line(reader, rest);
        is_whole = true;
    }
    if (is_whole)
        log_payloads_pause(&reader->payloads);
    reader->is_paused = true;
}

static bool read_line(log_reader_t *reader)
{
    log_record_t line;
    log_progress_t progress = log_next_line(&reader->lines, &line);

    if (progress == LOG_TOO_LONG) {
        log_origin_t origin = reader->choice.origins.origin;

        origin.line = line.line;
        log_notice(&reader->packets, &origin, "a line or a row of over %d MiB is not read", LOG_LONGEST_LINE >> 20);
    } else if (progress == LOG_LINE) {
        take_line(reader, &line);
    } else if (progress == LOG_PAUSED) {
        pause_at(reader, &line);
    }
    return progress != LOG_END;
}

static void read_on(log_reader_t *reader)
{
    log_packets_t *packets = &reader->packets;

    if (packets->list->len != reader->last_count) {
        reader->last_count = packets->list->len;
        reader->last_data = reader->source.count;
    }
    if (reader->source.count - reader->last_data > LONGEST_SILENCE)
        log_fail(packets, "it has over 1 GiB without a frame, and is not read further");
    if (!packets->failure && reader->kind != LOG_IS_OTHER &&
        (reader->kind == LOG_IS_DUMP ? read_dump : read_line)(reader))
        return;
    log_end_row(&reader->rows);
    log_payloads_finish(&reader->payloads);
    log_choice_finish(&reader->choice);
    log_packets_finish(packets);
    reader->is_finished = true;
}

bool log_find_frame(log_reader_t *reader, uint64_t most)
{
    while (!reader->is_finished && !reader->packets.has_frame && reader->source.count < most)
        read_on(reader);
    return reader->packets.has_frame;
}

void log_read_all(log_reader_t *reader)
{
    if (reader->is_paused) {
        log_packets_clear(&reader->packets);
        reader->last_data = reader->source.count;
    }
    for (reader->is_paused = false; !reader->is_finished && !reader->is_paused;)
        read_on(reader);
    if (reader->is_paused)
        log_packets_finish(&reader->packets);
}
