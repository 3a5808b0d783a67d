/* Reads the logs that the command sends through a pipe.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/bundle.h"

static bool read_piece(log_bundle_t *bundle)
{
    uint8_t header[HYDRO_BUNDLE_HEADER];
    uint32_t length;

    bundle->kind = bundle->used = bundle->length = 0;
    if (file_read(header, sizeof header, bundle->file) != sizeof header)
        return false;
    memcpy(&length, header + 1, sizeof length);
    length = GUINT32_FROM_LE(length);
    if (length > HYDRO_BUNDLE_LONGEST_PIECE || file_read(bundle->bytes, length, bundle->file) != (int)length)
        return false;
    bundle->kind = header[0];
    bundle->length = length;
    bundle->bytes[length] = '\0';
    return true;
}

log_bundle_t *log_bundle_open(FILE_T file)
{
    char magic[sizeof HYDRO_BUNDLE_MAGIC] = "";
    int error;

    if (file_read(magic, sizeof magic - 1, file) < 0 || strcmp(magic, HYDRO_BUNDLE_MAGIC) != 0) {
        file_seek(file, 0, SEEK_SET, &error);
        return NULL;
    }

    log_bundle_t *bundle = g_new0(log_bundle_t, 1);

    bundle->file = file;
    read_piece(bundle);

    uint64_t count = g_ascii_strtoull(bundle->bytes, NULL, 10);

    bundle->count = (unsigned)CLAMP(count, 1, HYDRO_BUNDLE_MOST_LOGS);
    return bundle;
}

static int read_data(void *file, void *bytes, unsigned room)
{
    log_bundle_t *bundle = file;

    while (bundle->kind == HYDRO_BUNDLE_DATA && bundle->used == bundle->length)
        read_piece(bundle);
    if (bundle->kind == HYDRO_BUNDLE_PAUSE) {
        bundle->kind = HYDRO_BUNDLE_DATA;
        return LOG_PAUSE;
    }
    if (bundle->kind != HYDRO_BUNDLE_DATA)
        return 0;

    unsigned count = MIN(room, bundle->length - bundle->used);

    memcpy(bytes, bundle->bytes + bundle->used, count);
    bundle->used += count;
    return (int)count;
}

log_reader_t *log_bundle_next(log_bundle_t *bundle, int zone)
{
    char *name;

    while (bundle->kind != HYDRO_BUNDLE_LOG)
        if (!read_piece(bundle))
            return NULL;

    int64_t modified = g_ascii_strtoll(bundle->bytes, &name, 10);

    bundle->begun++;
    bundle->kind = HYDRO_BUNDLE_DATA;
    bundle->used = bundle->length;
    return log_reader_new(name + (*name == ' '), read_data, bundle, zone, modified);
}
