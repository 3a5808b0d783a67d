/* Makes one capture of several, in the order of time.
 *
 * Files that overlap in time are of different serial buses, and get interfaces of their own. A file that starts after
 * another has ended goes on with its bus, as in a ring buffer or a rotated log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/merge.h"

#include "common/codecs/bundle.h"
#include "common/codecs/clock.h"
#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/pcapng.h"
#include "programs/inputs/capture.h"
#include "programs/running/terminal.h"

#define BLOCK 65536

typedef struct {
    unsigned number;
    const char *last_name; /* of its last file */
    GHashTable *lanes;     /* a GArray of their numbers in the result, by the block of their interface */
} bus_t;

typedef struct {
    char *path;
    char *name;
    int64_t start; /* of a span */
    int64_t end;   /* or 0 */
    unsigned turn;
    double time;        /* of its next packet */
    capture_t *capture; /* NULL until its first packet is due */
    bus_t *bus;
    GArray *lanes; /* the number that each of its interfaces has in the result */
} part_t;

struct merge {
    GPtrArray *parts;
    GPtrArray *buses;
    GPtrArray *free_buses;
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

static void free_bus(void *bus)
{
    g_hash_table_unref(((bus_t *)bus)->lanes);
    g_free(bus);
}

merge_t *merge_new(void)
{
    merge_t *merge = g_new0(merge_t, 1);

    merge->parts = g_ptr_array_new_with_free_func(free_part);
    merge->buses = g_ptr_array_new_with_free_func(free_bus);
    merge->free_buses = g_ptr_array_new();
    merge->pending = g_string_new("");
    return merge;
}

void merge_free(merge_t *merge)
{
    g_ptr_array_unref(merge->parts);
    g_ptr_array_unref(merge->buses);
    g_ptr_array_unref(merge->free_buses);
    g_string_free(merge->pending, true);
    g_free(merge);
}

static double time_of(const capture_t *capture)
{
    return capture->is_packet && capture->time >= HYDRO_FIRST_DATED ? capture->time : 0;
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

bool merge_add_logs(merge_t *merge, const char *path, const GPtrArray *names, GError **error)
{
    g_autoptr(capture_t) capture = capture_open(path, _("a temporary file"));
    part_t *part = NULL;
    unsigned log = 0;

    while (capture && capture_next(capture, error)) {
        if (!capture->is_packet)
            continue;
        if (!part || capture->interface != log) {
            part = add_part(merge, capture, names->pdata[MIN(capture->interface, names->len - 1)]);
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

/* The characters that two names have in common at their starts and their ends. */
static size_t likeness(const char *a, const char *b)
{
    size_t lengths[] = {strlen(a), strlen(b)};
    size_t shorter = MIN(lengths[0], lengths[1]);
    size_t start = 0;
    size_t end = 0;

    while (start < shorter && a[start] == b[start])
        start++;
    while (start + end < shorter && a[lengths[0] - end - 1] == b[lengths[1] - end - 1])
        end++;
    return start + end;
}

static bus_t *take_bus(merge_t *merge, const char *name)
{
    bus_t *best = NULL;

    for (unsigned i = 0; i < merge->free_buses->len; i++) {
        bus_t *bus = merge->free_buses->pdata[i];

        if (!best || likeness(bus->last_name, name) > likeness(best->last_name, name))
            best = bus;
    }
    if (best) {
        g_ptr_array_remove(merge->free_buses, best);
    } else {
        best = g_new(bus_t, 1);
        best->number = merge->buses->len;
        best->lanes = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref,
                                            (GDestroyNotify)g_array_unref);
        g_ptr_array_add(merge->buses, best);
    }
    best->last_name = name;
    return best;
}

static unsigned put_interface(merge_t *merge, const bus_t *bus, GBytes *interface)
{
    g_autofree char *description = g_strdup_printf(HYDRO_BUS_DESCRIPTION "%u", bus->number);
    g_autoptr(GByteArray) block = g_bytes_unref_to_array(g_bytes_ref(interface));

    if (bus->number > 0)
        pcapng_describe(block, interface, description);
    put(merge, block->data, block->len);
    return merge->lane_count++;
}

static GBytes *interface_of(const part_t *part, unsigned index)
{
    return g_array_index(part->capture->interfaces, capture_interface_t, index).block;
}

/* For its next interface. A file may have several that are alike. */
static void add_lane(merge_t *merge, part_t *part)
{
    GBytes *interface = interface_of(part, part->lanes->len);
    GArray *lanes = g_hash_table_lookup(part->bus->lanes, interface);
    unsigned alike = 0;

    if (!lanes) {
        lanes = g_array_new(false, false, sizeof(unsigned));
        g_hash_table_insert(part->bus->lanes, g_bytes_ref(interface), lanes);
    }
    for (unsigned i = 0; i < part->lanes->len; i++)
        alike += g_bytes_equal(interface_of(part, i), interface) ? 1 : 0;
    if (alike == lanes->len)
        g_array_append_vals(lanes, &(unsigned){put_interface(merge, part->bus, interface)}, 1);
    g_array_append_val(part->lanes, g_array_index(lanes, unsigned, alike));
}

static void put_packet(merge_t *merge, part_t *part)
{
    const capture_t *capture = part->capture;

    part->bus = part->bus ? part->bus : take_bus(merge, part->name);
    while (part->lanes->len < capture->interfaces->len)
        add_lane(merge, part);
    pcapng_set_word(capture->block->data + 8, g_array_index(part->lanes, unsigned, capture->interface));
    put(merge, capture->block->data, capture->block->len);
}

/* To its next packet. At its end it gives its bus back. */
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
    if (part->bus)
        g_ptr_array_add(merge->free_buses, part->bus);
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
