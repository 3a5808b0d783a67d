/* Makes one capture of several, in the order of time.
 *
 * Each interface is a serial line of its own. So files that overlap in time get one each, and a file that starts after
 * another has ended goes on with its interfaces, as in a ring buffer or a rotated log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/merge.h"

#include "programs/base/failure.h"
#include "programs/base/pcapng.h"
#include "programs/inputs/capture.h"
#include "programs/running/terminal.h"

#define BLOCK 65536
#define FIRST_DAY 86400 /* a time within it stands for none */

typedef struct {
    char *path;
    char *name;
    int64_t start; /* of a span */
    int64_t end;   /* or 0 */
    unsigned turn;
    double time;        /* of its next packet */
    capture_t *capture; /* NULL until its first packet is due */
    GArray *lanes;      /* the number that each of its interfaces has in the result */
} part_t;

struct merge {
    GPtrArray *parts;
    GHashTable *free_lanes; /* a sorted GQueue of their numbers, by the block of their interface */
    unsigned lane_count;
    GString *pending;
    bool has_loss;
};

static void free_part(void *data)
{
    part_t *part = data;

    g_clear_pointer(&part->capture, capture_close);
    g_array_unref(part->lanes);
    g_free(part->path);
    g_free(part->name);
    g_free(part);
}

merge_t *merge_new(void)
{
    merge_t *merge = g_new0(merge_t, 1);

    merge->parts = g_ptr_array_new_with_free_func(free_part);
    merge->free_lanes =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, (GDestroyNotify)g_queue_free);
    merge->pending = g_string_new("");
    return merge;
}

void merge_free(merge_t *merge)
{
    g_ptr_array_unref(merge->parts);
    g_hash_table_unref(merge->free_lanes);
    g_string_free(merge->pending, true);
    g_free(merge);
}

static double time_of(const capture_t *capture)
{
    return capture->is_packet && capture->time >= FIRST_DAY ? capture->time : 0;
}

static part_t *add_part(merge_t *merge, const capture_t *first, const char *name)
{
    part_t *part = g_new(part_t, 1);

    *part = (part_t){g_strdup(first->path), g_strdup(name), .turn = merge->parts->len, .time = time_of(first),
                     .lanes = g_array_new(false, false, sizeof(unsigned))};
    g_ptr_array_add(merge->parts, part);
    return part;
}

bool merge_add_capture(merge_t *merge, const char *path, const char *name)
{
    g_autoptr(capture_t) capture = capture_open(path, name);

    while (capture && capture_next(capture, NULL) && !capture->is_packet)
        continue;
    if (capture)
        add_part(merge, capture, name);
    return capture;
}

bool merge_add_logs(merge_t *merge, const char *path, const char *name, GError **error)
{
    g_autoptr(capture_t) capture = capture_open(path, name);
    part_t *part = NULL;
    unsigned log = 0;

    while (capture && capture_next(capture, error)) {
        if (!capture->is_packet)
            continue;
        if (!part || capture->interface != log) {
            part = add_part(merge, capture, name);
            part->start = capture->block_offset;
            log = capture->interface;
        }
        part->end = capture->offset;
    }
    return !*error;
}

bool merge_is_empty(const merge_t *merge)
{
    return merge->parts->len == 0;
}

static void put(merge_t *merge, const void *bytes, size_t length)
{
    g_string_append_len(merge->pending, bytes, (gssize)length);
}

static GQueue *free_lanes_of(merge_t *merge, const part_t *part, unsigned interface)
{
    GBytes *block = g_array_index(part->capture->interfaces, capture_interface_t, interface).block;

    if (!g_hash_table_contains(merge->free_lanes, block))
        g_hash_table_insert(merge->free_lanes, g_bytes_ref(block), g_queue_new());
    return g_hash_table_lookup(merge->free_lanes, block);
}

static void put_packet(merge_t *merge, part_t *part)
{
    const capture_t *capture = part->capture;

    while (part->lanes->len < capture->interfaces->len) {
        GBytes *block = g_array_index(capture->interfaces, capture_interface_t, part->lanes->len).block;
        GQueue *lanes = free_lanes_of(merge, part, part->lanes->len);
        unsigned lane = lanes->length > 0 ? 0 : merge->lane_count++;

        if (lanes->length > 0)
            lane = GPOINTER_TO_UINT(g_queue_pop_head(lanes));
        else
            put(merge, g_bytes_get_data(block, NULL), g_bytes_get_size(block));
        g_array_append_val(part->lanes, lane);
    }
    pcapng_set_word(capture->block->data + 8, g_array_index(part->lanes, unsigned, capture->interface));
    put(merge, capture->block->data, capture->block->len);
}

static int by_number(const void *first, const void *second, void *data G_GNUC_UNUSED)
{
    return GPOINTER_TO_INT(first) - GPOINTER_TO_INT(second);
}

/* To its next packet. At its end it gives its lanes back. */
static bool advance(merge_t *merge, part_t *part)
{
    g_autoptr(GError) error = NULL;

    while (part->capture && capture_next(part->capture, &error)) {
        part->time = time_of(part->capture);
        if (part->capture->is_packet)
            return true;
        put(merge, part->capture->block->data, part->capture->block->len);
    }
    if (!part->capture)
        fail(&error, "%s can no longer be read", part->name);
    if (error) {
        terminal_tell("%s", error->message);
        merge->has_loss = true;
    }
    for (unsigned i = 0; part->capture && i < part->lanes->len; i++)
        g_queue_insert_sorted(free_lanes_of(merge, part, i), GUINT_TO_POINTER(g_array_index(part->lanes, unsigned, i)),
                              by_number, NULL);
    g_clear_pointer(&part->capture, capture_close);
    return false;
}

/* Of two that are due at once, a file that has begun goes on, so that it may end before the next begins. */
static int by_time(const void *first, const void *second, void *data G_GNUC_UNUSED)
{
    const part_t *a = first;
    const part_t *b = second;

    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return !a->capture != !b->capture ? (a->capture ? -1 : 1) : (int)a->turn - (int)b->turn;
}

bool merge_write(merge_t *merge, files_taker_t *take, void *data)
{
    g_autoptr(GSequence) due = g_sequence_new(NULL);
    g_autoptr(GByteArray) section = g_byte_array_new();

    pcapng_section(section);
    put(merge, section->data, section->len);
    for (unsigned i = 0; i < merge->parts->len; i++)
        g_sequence_insert_sorted(due, merge->parts->pdata[i], by_time, NULL);
    while (!g_sequence_is_empty(due)) {
        GSequenceIter *first = g_sequence_get_begin_iter(due);
        part_t *part = g_sequence_get(first);

        if (part->capture)
            put_packet(merge, part);
        else if (part->end > 0)
            part->capture = capture_open_span(part->path, part->name, part->start, part->end);
        else
            part->capture = capture_open(part->path, part->name);
        if (advance(merge, part))
            g_sequence_sort_changed(first, by_time, NULL);
        else
            g_sequence_remove(first);
        if (merge->pending->len < BLOCK && !g_sequence_is_empty(due))
            continue;
        if (!take(merge->pending->str, merge->pending->len, data))
            return false;
        g_string_truncate(merge->pending, 0);
    }
    return true;
}

bool merge_has_loss(const merge_t *merge)
{
    return merge->has_loss;
}
