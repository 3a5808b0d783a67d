/* File > Export Objects > HYDRO, and --export-objects hydro,DIR.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/images.h"

#include "common/frame/frame.h"

#include <epan/export_object.h>

#define MAX_STATION 40

/* The entries of transfers that have not ended, by their numbers. The list of objects owns them. */
static GHashTable *unfinished;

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

/* Until its transfer completes, an entry has the parts as they came, and is marked as incomplete. */
static tap_packet_status add_frame(void *data, packet_info *pinfo _U_, epan_dissect_t *edt _U_, const void *tapped,
                                   tap_flags_t flags _U_)
{
    export_object_list_t *list = data;
    const hydro_frame_t *frame = tapped;
    const hydro_payload_t *payload = &frame->payload;
    void *key = GUINT_TO_POINTER(payload->transfer);
    export_object_entry_t *entry = payload->starts ? NULL : g_hash_table_lookup(unfinished, key);
    bool is_new = !entry;

    if (frame->resent || (!payload->whole && !payload->part))
        return TAP_PACKET_DONT_REDRAW;
    if (is_new) {
        entry = g_new0(export_object_entry_t, 1);
        entry->hostname = g_strdup(frame->station);
    }
    if (payload->whole) {
        entry->payload_len = 0;
        append(entry, payload->whole, 0);
        describe(entry, frame, payload->intact && (frame->checksum == PROTO_CHECKSUM_E_GOOD || frame->unchecked));
    } else {
        append(entry, payload->part, is_new ? start_in(payload->part) : 0);
        if (is_new)
            describe(entry, frame, false);
    }
    if (payload->whole || payload->completes)
        g_hash_table_remove(unfinished, key);
    else
        g_hash_table_insert(unfinished, key, entry);
    if (is_new)
        list->add_entry(list->gui_data, entry);
    return TAP_PACKET_REDRAW;
}

static void reset(void)
{
    g_hash_table_remove_all(unfinished);
}

void hydro_images_register(int proto)
{
    unfinished = g_hash_table_new(NULL, NULL);
    hydro_picture_tap = register_export_object(proto, add_frame, reset);
    register_init_routine(reset);
}
