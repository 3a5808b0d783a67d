/* The bytes of a file, in UTF-8 if they were in a wider encoding.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/source.h"

#include "common/frame/progress.h"
#include "plugins/logs/frames.h"

#define BLOCK 16384
#define HEAD (1U << 18)
#define MOST_LEADING_ZEROS (1U << 30)
#define TELLING 256
#define JUDGED 4096
#define REPLACEMENT_CHARACTER 0xFFFD
#define BYTE_ORDER_MARK 0xFEFF

static uint32_t unit_at(const char *bytes, int width, bool is_big_endian)
{
    uint32_t unit = 0;

    for (int i = 0; i < width; i++)
        unit = unit << 8 | (uint8_t)bytes[is_big_endian ? i : width - 1 - i];
    return unit;
}

/* A raw dump can start like a byte-order mark, so the text must look like text too. */
static bool is_wide(const GString *head, int width, bool is_big_endian)
{
    size_t count = MIN(head->len, JUDGED) / (size_t)width;
    size_t plain = 0;

    for (size_t i = 0; i < count; i++) {
        uint32_t unit = unit_at(head->str + i * (size_t)width, width, is_big_endian);

        plain += unit < 0x7F ? g_ascii_isprint(unit) || g_ascii_isspace(unit) : unit == 0xFF0C || unit == 0xFF1A;
    }
    return count > 0 && 10 * plain > count * (unit_at(head->str, width, is_big_endian) == BYTE_ORDER_MARK ? 1 : 6);
}

/* A character beyond 16 bits is in no frame, so its halves are not joined. */
static void narrow(log_source_t *source)
{
    size_t width = (size_t)source->width;
    size_t offset = 0;

    for (; offset + width <= source->wide->len; offset += width) {
        uint32_t unit = unit_at(source->wide->str + offset, source->width, source->is_big_endian);

        if (unit < 0x80)
            g_string_append_c(source->text, (char)unit);
        else if (unit != BYTE_ORDER_MARK)
            g_string_append_unichar(source->text, g_unichar_validate(unit) ? unit : REPLACEMENT_CHARACTER);
    }
    g_string_erase(source->wide, 0, (gssize)offset);
}

bool log_source_read(log_source_t *source)
{
    GString *target = source->width > 1 ? source->wide : source->text;

    if (source->has_ended)
        return false;
    g_string_erase(source->text, 0, (gssize)source->start);
    source->start = 0;

    size_t before = target->len;
    char *block = g_string_set_size(target, before + BLOCK)->str + before;
    int result = source->read(source->file, block, BLOCK);
    int count = MAX(result, 0);
    /* A log that was truncated while it was open has a stretch of zeros. */
    bool is_void = count == BLOCK && block[0] == 0 && memcmp(block, block + 1, BLOCK - 1) == 0;

    g_string_truncate(target, before + (is_void ? 0 : (size_t)count));
    source->count += (unsigned)count;
    source->is_paused = result == LOG_PAUSE;
    source->has_ended = count == 0 && !source->is_paused;
    hydro_tell_progress(0, 0, (int64_t)source->count);
    if (source->width > 1)
        narrow(source);
    return count > 0;
}

/* At a pause: whether the start is too short to tell a wide encoding by. */
static bool needs_more(const GString *head)
{
    bool may_be_wide = memchr(head->str, '\0', head->len) || (head->len < TELLING / 8 && !strchr(head->str, '\n'));

    return head->len < TELLING && may_be_wide && !log_find_frames((const uint8_t *)head->str, (int)head->len).is_sound;
}

void log_source_open(log_source_t *source, log_read_t *read, void *file)
{
    *source = (log_source_t){read, file, g_string_new(""), .wide = g_string_new(""), .width = 1};
    while (source->text->len < HEAD && source->count <= MOST_LEADING_ZEROS &&
           (log_source_read(source) || (source->is_paused && needs_more(source->text))))
        continue;
    for (int i = 0; i < 4 && source->width == 1; i++) {
        source->is_big_endian = i % 2;
        source->width = is_wide(source->text, i < 2 ? 4 : 2, source->is_big_endian) ? (i < 2 ? 4 : 2) : 1;
    }
    if (source->width > 1) {
        GString *head = source->text;

        source->text = source->wide;
        source->wide = head;
        narrow(source);
    }
}

void log_source_close(log_source_t *source)
{
    g_string_free(source->text, true);
    g_string_free(source->wide, true);
}
