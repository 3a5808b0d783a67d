/* The packets that a log gives, and what is said about it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/packets.h"

#include "common/codecs/language.h"

#define MOST_PACKETS 8000000
#define MOST_BYTES (1U << 30)
#define MOST_WARNINGS 1000
#define MOST_LEADS 4096
#define QUOTED 24

void log_packets_open(log_packets_t *packets, const char *name)
{
    *packets = (log_packets_t){.name = name,
                               .list = g_array_new(false, false, sizeof(log_packet_t)),
                               .bytes = g_string_chunk_new(1 << 16),
                               .leads = g_hash_table_new(NULL, NULL),
                               .spoken = g_hash_table_new(NULL, NULL),
                               .warnings = g_ptr_array_new_with_free_func(g_free)};
}

void log_packets_close(log_packets_t *packets)
{
    g_array_free(packets->list, true);
    g_string_chunk_free(packets->bytes);
    g_hash_table_destroy(packets->leads);
    g_hash_table_destroy(packets->spoken);
    g_ptr_array_free(packets->warnings, true);
    g_free(packets->failure);
}

void log_fail(log_packets_t *packets, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (!packets->failure)
        packets->failure = g_strdup_vprintf(P_(format), arguments);
    va_end(arguments);
}

void log_add(log_packets_t *packets, const log_packet_t *like, const uint8_t *bytes, size_t length)
{
    for (size_t offset = 0; offset < length; offset += LOG_LONGEST_PACKET) {
        log_packet_t packet = *like;

        if (packets->list->len == MOST_PACKETS || packets->size > MOST_BYTES) {
            log_fail(packets, "a log may give %u packets and 1 GiB at most: split it at line %u", MOST_PACKETS,
                     like->origin.line);
            return;
        }
        packet.length = (uint16_t)MIN(length - offset, LOG_LONGEST_PACKET);
        packet.bytes = g_string_chunk_insert_len(packets->bytes, (const char *)bytes + offset, packet.length);
        packet.turn = packets->list->len;
        packets->size += packet.length;
        g_array_append_val(packets->list, packet);
    }
}

void log_learn_lead(log_packets_t *packets, uint32_t lead)
{
    packets->has_frame = true;
    if (lead != packets->last_lead && g_hash_table_size(packets->leads) < MOST_LEADS)
        g_hash_table_add(packets->leads, GUINT_TO_POINTER(lead));
    packets->last_lead = lead;
}

bool log_knows_lead(const log_packets_t *packets, uint32_t lead)
{
    return g_hash_table_contains(packets->leads, GUINT_TO_POINTER(lead));
}

void log_warn(log_packets_t *packets, uint32_t line, const char *format, ...)
{
    va_list arguments;

    if (packets->warnings->len == MOST_WARNINGS) {
        packets->unsaid++;
        return;
    }

    GString *text = g_string_new("");

    g_string_printf(text, "%s:%u: ", packets->name, line);
    va_start(arguments, format);
    g_string_append_vprintf(text, P_(format), arguments);
    va_end(arguments);
    g_ptr_array_add(packets->warnings, g_string_free(text, false));
}

/* It may be saved in a capture, so it has both languages, with a NUL between them. */
void log_notice(log_packets_t *packets, const log_origin_t *origin, const char *format, ...)
{
    GString *words = g_string_new("");
    va_list arguments;

    va_start(arguments, format);
    g_string_append_vprintf(words, format, arguments);
    va_end(arguments);
    va_start(arguments, format);
    g_string_append_vprintf(g_string_append_c(words, '\0'), hydro_in_chinese(format), arguments);
    va_end(arguments);
    log_add(packets, &(log_packet_t){.origin = *origin, .is_notice = true}, (const uint8_t *)words->str, words->len);
    g_string_free(words, true);
}

log_quote_t log_quote(const char *start, const char *end)
{
    log_quote_t quote = {"'"};
    size_t length = 1;

    for (const char *next = start; next < end && next - start < QUOTED; next++)
        if (g_ascii_isprint(*next))
            quote.text[length++] = *next;
        else
            length += (size_t)g_snprintf(quote.text + length, 5, "\\x%02x", (uint8_t)*next);
    g_strlcpy(quote.text + length, end - start > QUOTED ? "'..." : "'", sizeof quote.text - length);
    return quote;
}

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int by_row(const void *first, const void *second)
{
    const log_packet_t *a = first;
    const log_packet_t *b = second;

    return a->origin.row != b->origin.row ? COMPARE(a->origin.row, b->origin.row) : COMPARE(a->turn, b->turn);
}

/* `newest_first` says which of two rows of one time is the earlier. */
static int by_time(const void *first, const void *second, void *newest_first)
{
    const log_packet_t *a = first;
    const log_packet_t *b = second;

    if (a->origin.time != b->origin.time)
        return COMPARE(a->origin.time, b->origin.time);
    return newest_first && a->origin.row != b->origin.row ? COMPARE(b->origin.row, a->origin.row) : by_row(a, b);
}

/* The rows of an export can be in any order. A log's stay as they are, even if its clock is set back. */
static void sort(GArray *list)
{
    const log_packet_t *packets = (const log_packet_t *)list->data;
    unsigned steps[2] = {0}; /* forward and back */
    unsigned cells = 0;
    unsigned dated = 0;

    for (unsigned i = 1; i < list->len; i++)
        if (packets[i].origin.row < packets[i - 1].origin.row) {
            g_array_sort(list, by_row);
            break;
        }
    for (unsigned i = 0; i < list->len; i++) {
        cells += packets[i].is_cell || packets[i].is_notice;
        dated += packets[i].origin.is_dated;
        if (i > 0 && packets[i].origin.time != packets[i - 1].origin.time)
            steps[packets[i].origin.time < packets[i - 1].origin.time]++;
    }
    if (steps[1] > 0 && 2 * dated > list->len && (2 * cells > list->len || (steps[1] > 1 && steps[0] == 0)))
        g_array_sort_with_data(list, by_time, GINT_TO_POINTER(steps[1] > steps[0]));
}

/* Hashes and identifiers of these sizes start like a frame now and then. */
static bool may_be_hash(const log_packet_t *packet)
{
    return packet->length < 12 || packet->length == 16 || packet->length == 20 || packet->length == 32;
}

static bool is_borne_out(const log_packets_t *packets, log_packet_t *packet)
{
    const char *unused = N_("bytes that start like a frame are not read: no sound frame stands in such a place");

    if (!packet->is_text && g_hash_table_size(packets->spoken) > 0 &&
        g_hash_table_contains(packets->spoken, GUINT_TO_POINTER(packet->origin.row)))
        return false;
    if (packet->lead == 0 || log_knows_lead(packets, packet->lead))
        return true;
    if (packet->is_stray || may_be_hash(packet))
        return false;

    GString *words = g_string_append(g_string_append_c(g_string_new(unused), '\0'), hydro_in_chinese(unused));

    *packet = (log_packet_t){packet->origin, g_string_chunk_insert_len(packets->bytes, words->str, (gssize)words->len),
                             .turn = packet->turn, .length = (uint16_t)words->len, .is_notice = true};
    g_string_free(words, true);
    return true;
}

void log_packets_finish(log_packets_t *packets)
{
    log_packet_t *list = (log_packet_t *)packets->list->data;
    unsigned count = 0;

    for (unsigned i = 0; i < packets->list->len; i++)
        if (is_borne_out(packets, &list[i]))
            list[count++] = list[i];
    g_array_set_size(packets->list, count);
    sort(packets->list);
    for (unsigned i = 0; i < count; i++) {
        if (list[i].origin.time == LOG_NO_TIME)
            list[i].origin.time = packets->cleared + i;
        if (list[i].is_notice)
            log_warn(packets, list[i].origin.line, "%s",
                     list[i].bytes + (hydro_people_read_chinese() ? strlen(list[i].bytes) + 1 : 0));
    }
    if (packets->unsaid > 0)
        g_ptr_array_add(packets->warnings, g_strdup_printf(P_("%s: and %u more"), packets->name, packets->unsaid));
}

void log_packets_clear(log_packets_t *packets)
{
    packets->cleared += packets->list->len;
    packets->size = packets->unsaid = 0;
    g_array_set_size(packets->list, 0);
    g_string_chunk_clear(packets->bytes);
    g_hash_table_remove_all(packets->spoken);
    g_ptr_array_set_size(packets->warnings, 0);
}
