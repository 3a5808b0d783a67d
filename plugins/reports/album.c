/* Gathers the stations' pictures, each once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/album.h"

#define MAX_STATION 40

/* A picture that comes again, on another link or in a resend, is listed only once it brings something new. */
typedef struct {
    export_object_entry_t *entry;
    bool is_listed; /* and so owned by the list of objects */
} picture_t;

static char *name_of(const hydro_frame_t *frame, bool is_bitmap, bool whole)
{
    hydro_time_t time = frame->payload.time != HYDRO_NO_TIME ? frame->payload.time : hydro_capture_time(frame->pinfo);
    char *station = g_strcanon(g_strndup(frame->station, MAX_STATION), G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, '_');
    GString *name = g_string_new(station);
    hydro_clock_t clock;

    if (hydro_time_to_clock(time, hydro_zone, &clock))
        g_string_append_printf(name, "_%04d%02d%02dT%02d%02d%02d", clock.year, clock.month, clock.day, clock.hour,
                               clock.minute, clock.second);
    else
        g_string_append_printf(name, "_frame%u", frame->pinfo->num);
    g_string_append_printf(name, "%s%s", is_bitmap ? ".bmp" : ".jpg", whole ? "" : ".incomplete");
    g_free(station);
    return g_string_free(name, false);
}

static void describe(export_object_entry_t *entry, const hydro_frame_t *frame, bool whole)
{
    bool is_bitmap = entry->payload_len > 0 && entry->payload_data[0] == 'B' && whole;

    g_free(entry->filename);
    g_free(entry->content_type);
    entry->pkt_num = frame->pinfo->num;
    entry->filename = name_of(frame, is_bitmap, whole);
    entry->content_type = g_strdup(!whole ? "incomplete" : is_bitmap ? "image/bmp" : "image/jpeg");
}

static void append(export_object_entry_t *entry, tvbuff_t *tvb, int offset)
{
    size_t length = (size_t)hydro_captured_from(tvb, offset);

    entry->payload_data = g_realloc(entry->payload_data, entry->payload_len + length + 1);
    tvb_memcpy(tvb, entry->payload_data + entry->payload_len, offset, length);
    entry->payload_len += length;
}

/* A first part may have a header before the picture. */
static int start_in(tvbuff_t *part)
{
    for (int offset = 0; offset < 64; offset++)
        if (tvb_memeql(part, offset, (const uint8_t *)"\xFF\xD8\xFF", 3) == 0)
            return offset;
    return 0;
}

static bool is_news(hydro_album_t *album, const hydro_frame_t *frame, tvbuff_t *tvb, int offset, bool whole)
{
    int length = hydro_captured_from(tvb, offset);
    hydro_time_t time = whole ? frame->payload.time : 0;
    uint64_t digest = hydro_mix(hydro_mix(whole, &time, sizeof time), frame->station, strlen(frame->station));

    return length == 0 ||
           !hydro_was_seen(album->memory, hydro_mix(digest, tvb_get_ptr(tvb, offset, length), (size_t)length));
}

static void free_picture(void *pointer)
{
    picture_t *picture = pointer;

    if (!picture->is_listed)
        eo_free_entry(picture->entry);
    g_free(picture);
}

export_object_entry_t *hydro_album_add(hydro_album_t *album, const export_object_list_t *list,
                                       const hydro_frame_t *frame)
{
    const hydro_payload_t *payload = &frame->payload;
    void *key = GUINT_TO_POINTER(payload->transfer);
    picture_t *picture = payload->starts ? NULL : g_hash_table_lookup(album->unfinished, key);
    bool is_first = !picture;
    bool has_news;

    if (frame->resent || (!payload->whole && !payload->part))
        return NULL;
    if (is_first) {
        picture = g_new0(picture_t, 1);
        picture->entry = g_new0(export_object_entry_t, 1);
        picture->entry->hostname = g_strdup(frame->station);
        g_hash_table_insert(album->unfinished, key, picture);
    }
    if (payload->whole) {
        has_news = is_news(album, frame, payload->whole, 0, true);
        picture->entry->payload_len = 0;
        append(picture->entry, payload->whole, 0);
        describe(picture->entry, frame, payload->intact && hydro_frame_is_trusted(frame));
    } else {
        int start = is_first ? start_in(payload->part) : 0;

        has_news = is_news(album, frame, payload->part, start, false);
        append(picture->entry, payload->part, start);
        if (is_first)
            describe(picture->entry, frame, false);
    }
    if (has_news && !picture->is_listed)
        list->add_entry(list->gui_data, picture->entry);
    picture->is_listed = picture->is_listed || has_news;
    if (!payload->whole && !payload->completes)
        return NULL;

    export_object_entry_t *finished = picture->is_listed ? picture->entry : NULL;

    g_hash_table_remove(album->unfinished, key);
    return finished;
}

hydro_album_t hydro_album_new(void)
{
    return (hydro_album_t){g_hash_table_new_full(NULL, NULL, NULL, free_picture), hydro_memory_new()};
}

void hydro_album_clear(hydro_album_t *album)
{
    g_hash_table_destroy(album->unfinished);
    hydro_memory_free(album->memory);
}
