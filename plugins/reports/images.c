/* The pictures, for File > Export Objects > HYDRO, --export-objects hydro,DIR and -z hydro,images,DIR.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/images.h"

#include "common/frame/frame.h"
#include "plugins/reports/repeats.h"

#include <errno.h>

#include <epan/export_object.h>

#define MAX_STATION 40

/* A picture that comes again, on another link or in a resend, is listed only once it brings something new. */
typedef struct {
    export_object_entry_t *entry;
    bool is_listed; /* and so owned by the list of objects */
} picture_t;

typedef struct {
    GHashTable *unfinished; /* of picture_t, by the numbers of their transfers */
    hydro_memory_t *memory;
} album_t;

/* What -z hydro,images keeps. */
typedef struct {
    album_t album;
    GPtrArray *unsaved; /* of export_object_entry_t */
} saver_t;

static album_t exported;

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

static bool is_news(album_t *album, const hydro_frame_t *frame, tvbuff_t *tvb, int offset, bool whole)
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

/* Until its transfer completes, an entry has the parts as they came, and is marked as incomplete. Gives the entry if
 * it is listed and will not change again. */
static export_object_entry_t *add_frame(album_t *album, const export_object_list_t *list, const hydro_frame_t *frame)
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
        describe(picture->entry, frame,
                 payload->intact && (frame->checksum == PROTO_CHECKSUM_E_GOOD || frame->unchecked));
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

static album_t new_album(void)
{
    return (album_t){g_hash_table_new_full(NULL, NULL, NULL, free_picture), hydro_memory_new()};
}

static tap_packet_status export_frame(void *list, packet_info *pinfo _U_, epan_dissect_t *edt _U_, const void *frame,
                                      tap_flags_t flags _U_)
{
    add_frame(&exported, list, frame);
    return TAP_PACKET_REDRAW;
}

static void reset(void)
{
    g_hash_table_remove_all(exported.unfinished);
    hydro_memory_free(exported.memory);
    exported.memory = hydro_memory_new();
}

void hydro_images_register(int proto)
{
    exported = new_album();
    hydro_picture_tap = register_export_object(proto, export_frame, reset);
    register_init_routine(reset);
}

/* Whole or not at all, and under a name that no file has, as --export-objects picks it. */
static void save(const char *folder, export_object_entry_t *entry)
{
    GString *path = g_string_new("");
    GError *error = NULL;

    for (int copies = 0; copies == 0 || g_file_test(path->str, G_FILE_TEST_EXISTS); copies++) {
        GString *name = eo_massage_str(entry->filename, EXPORT_OBJECT_MAXFILELEN, copies);

        g_string_printf(path, "%s%s%s", folder, G_IS_DIR_SEPARATOR(strchr(folder, '\0')[-1]) ? "" : G_DIR_SEPARATOR_S,
                        name->str);
        g_string_free(name, true);
    }
    if (!g_file_set_contents(path->str, (const char *)entry->payload_data, (gssize)entry->payload_len, &error)) {
        g_string_append_printf(g_string_prepend(path, "cannot write "), ": %s", error->message);
        hydro_report_fail(path->str);
    }
    hydro_report_write(g_string_append_c(path, '\n'));
    g_string_free(path, true);
    eo_free_entry(entry);
}

static void start_saving(hydro_run_t *run)
{
    run->state = g_memdup2(&(saver_t){new_album(), g_ptr_array_new()}, sizeof(saver_t));
    if (g_mkdir_with_parents(run->folder, 0777) != 0)
        hydro_report_fail(g_strdup_printf("cannot make the folder %s: %s", run->folder, g_strerror(errno)));
}

static void list_unsaved(void *unsaved, export_object_entry_t *entry)
{
    g_ptr_array_add(unsaved, entry);
}

static void save_finished(hydro_run_t *run, const hydro_frame_t *frame)
{
    saver_t *saver = run->state;
    export_object_entry_t *entry =
        add_frame(&saver->album, &(export_object_list_t){.add_entry = list_unsaved, .gui_data = saver->unsaved}, frame);

    if (entry && g_ptr_array_remove(saver->unsaved, entry))
        save(run->folder, entry);
}

static void save_unfinished(hydro_run_t *run)
{
    saver_t *saver = run->state;

    g_hash_table_remove_all(saver->album.unfinished);
    for (unsigned i = 0; i < saver->unsaved->len; i++)
        save(run->folder, g_ptr_array_index(saver->unsaved, i));
    g_ptr_array_set_size(saver->unsaved, 0);
}

const hydro_report_t hydro_images_report = {.option = "hydro,images",
                                            .has_folder = true,
                                            .tap = "hydro_eo", /* as register_export_object names it */
                                            .start = start_saving,
                                            .frame = save_finished,
                                            .finish = save_unfinished};
