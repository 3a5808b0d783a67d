/* Hex among words that is no frame, in a place where none has stood yet. It may turn out to be pieces of one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/strays.h"

#include "plugins/logs/frames.h"

#define MOST_EARLY 256

static void drop_first(log_strays_t *strays)
{
    strays->length -= strays->packets[0].length;
    memmove(strays->bytes, strays->bytes + strays->packets[0].length, strays->length);
    memmove(strays->packets, strays->packets + 1, --strays->count * sizeof *strays->packets);
}

/* Those with a lead are not among the packets yet. */
static void give(log_strays_t *strays, unsigned first, unsigned offset, log_packets_t *packets)
{
    for (const log_packet_t *piece = strays->packets + first; piece < strays->packets + strays->count; piece++) {
        if (piece->lead != 0)
            log_add(packets, piece, strays->bytes + offset, piece->length);
        offset += piece->length;
    }
    strays->count = strays->length = 0;
}

void log_keep_stray(log_strays_t *strays, const log_packet_t *like, const log_run_t *run, log_packets_t *packets)
{
    log_packet_t stray = *like;
    bool is_early = !packets->has_frame && strays->early < MOST_EARLY;

    stray.is_stray = true;
    if (is_early) {
        log_add(packets, &stray, run->bytes, (size_t)run->length);
        strays->early++;
    }
    if (run->length > LOG_STRAY_BYTES || run->is_cell)
        return;
    if (strays->lead != run->lead)
        strays->count = strays->length = 0;
    while (strays->count == LOG_STRAYS || strays->length + (unsigned)run->length > LOG_STRAY_BYTES)
        drop_first(strays);
    stray.lead = is_early ? 0 : stray.lead;
    stray.length = (uint16_t)run->length;
    strays->lead = run->lead;
    strays->packets[strays->count++] = stray;
    memcpy(strays->bytes + strays->length, run->bytes, stray.length);
    strays->length += stray.length;
    for (unsigned first = 0, offset = 0; first + 1 < strays->count; offset += strays->packets[first++].length)
        if (log_find_frames(strays->bytes + offset, (int)(strays->length - offset)).is_sound) {
            log_learn_lead(packets, run->lead);
            give(strays, first, offset, packets);
            return;
        }
}
