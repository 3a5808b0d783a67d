/* The pictures, for File > Export Objects > HYDRO, --export-objects hydro,DIR and -z hydro,images,DIR.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/images.h"

#include "common/codecs/language.h"
#include "plugins/reports/album.h"

#include <errno.h>

/* What -z hydro,images keeps. */
typedef struct {
    hydro_album_t album;
    GPtrArray *unsaved; /* of export_object_entry_t */
} saver_t;

static hydro_album_t exported;

static tap_packet_status export_frame(void *list, packet_info *pinfo _U_, epan_dissect_t *edt _U_, const void *frame,
                                      tap_flags_t flags _U_)
{
    hydro_album_add(&exported, list, frame);
    return TAP_PACKET_REDRAW;
}

static void reset(void)
{
    hydro_album_clear(&exported);
    exported = hydro_album_new();
}

void hydro_images_register(int proto)
{
    exported = hydro_album_new();
    hydro_picture_tap = register_export_object(proto, export_frame, reset);
    register_init_routine(reset);
}

/* Whole or not at all, and under a name that no file has, as --export-objects picks it. */
static void save(const hydro_run_t *run, export_object_entry_t *entry)
{
    const char *folder = run->folder;
    GString *path = g_string_new("");
    GError *error = NULL;

    for (int copies = 0; copies == 0 || g_file_test(path->str, G_FILE_TEST_EXISTS); copies++) {
        GString *name = eo_massage_str(entry->filename, EXPORT_OBJECT_MAXFILELEN, copies);

        g_string_printf(path, "%s%s%s", folder, G_IS_DIR_SEPARATOR(strchr(folder, '\0')[-1]) ? "" : G_DIR_SEPARATOR_S,
                        name->str);
        g_string_free(name, true);
    }
    if (!g_file_set_contents(path->str, (const char *)entry->payload_data, (gssize)entry->payload_len, &error))
        hydro_report_fail(g_strdup_printf(P_("cannot write %s: %s"), path->str, error->message));
    hydro_report_write(run, g_string_append_c(path, '\n'));
    g_string_free(path, true);
    eo_free_entry(entry);
}

static void start_saving(hydro_run_t *run)
{
    run->state = g_memdup2(&(saver_t){hydro_album_new(), g_ptr_array_new()}, sizeof(saver_t));
    if (g_mkdir_with_parents(run->folder, 0777) != 0)
        hydro_report_fail(g_strdup_printf(P_("cannot make the folder %s: %s"), run->folder, g_strerror(errno)));
}

static void list_unsaved(void *unsaved, export_object_entry_t *entry)
{
    g_ptr_array_add(unsaved, entry);
}

static void save_finished(hydro_run_t *run, const hydro_frame_t *frame)
{
    saver_t *saver = run->state;
    export_object_entry_t *entry = hydro_album_add(
        &saver->album, &(export_object_list_t){.add_entry = list_unsaved, .gui_data = saver->unsaved}, frame);

    if (entry && g_ptr_array_remove(saver->unsaved, entry))
        save(run, entry);
}

static void save_unfinished(hydro_run_t *run)
{
    saver_t *saver = run->state;

    hydro_album_clear(&saver->album);
    for (unsigned i = 0; i < saver->unsaved->len; i++)
        save(run, g_ptr_array_index(saver->unsaved, i));
    g_ptr_array_set_size(saver->unsaved, 0);
}

const hydro_report_t hydro_images_report = {.option = "hydro,images",
                                            .has_folder = true,
                                            .tap = "hydro_eo", /* as register_export_object names it */
                                            .start = start_saving,
                                            .frame = save_finished,
                                            .finish = save_unfinished};
