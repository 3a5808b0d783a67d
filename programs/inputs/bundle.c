/* Sends logs to the plugin, as common/codecs/bundle.h lays them out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/bundle.h"

#include "common/codecs/bundle.h"
#include "programs/base/pcapng.h"

static bool send_piece(process_t *process, hydro_bundle_piece_t kind, const char *bytes, size_t length)
{
    uint8_t header[HYDRO_BUNDLE_HEADER] = {kind};

    pcapng_set_word(header + 1, (uint32_t)length);
    return process_feed((const char *)header, sizeof header, process) && process_feed(bytes, length, process);
}

bool bundle_start(process_t *process, unsigned count)
{
    g_autofree char *text = g_strdup_printf("%u", count);

    return process_feed(HYDRO_BUNDLE_MAGIC, strlen(HYDRO_BUNDLE_MAGIC), process) &&
           send_piece(process, HYDRO_BUNDLE_COUNT, text, strlen(text));
}

bool bundle_start_log(process_t *process, const char *name, int64_t modified)
{
    g_autofree char *text = g_strdup_printf("%" G_GINT64_FORMAT " %s", modified, name);

    return send_piece(process, HYDRO_BUNDLE_LOG, text, MIN(strlen(text), HYDRO_BUNDLE_LONGEST_NAME));
}

bool bundle_send(const char *bytes, size_t length, void *process)
{
    for (size_t done = 0; done < length; done += HYDRO_BUNDLE_LONGEST_PIECE)
        if (!send_piece(process, HYDRO_BUNDLE_DATA, bytes + done, MIN(length - done, HYDRO_BUNDLE_LONGEST_PIECE)))
            return false;
    return true;
}

bool bundle_pause(process_t *process)
{
    return send_piece(process, HYDRO_BUNDLE_PAUSE, "", 0);
}
