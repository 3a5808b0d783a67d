/* The alarms of HJ/T 212-2005, which begin and end for each factor by itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/alarms.h"

#include "common/links/learned_facts.h"
#include "tables/hj212_keys.h"

#define BEGINS 1
#define MOST_FACTORS 32

/* The digests of the codes that are in alarm; 0 in a free place. */
typedef struct {
    uint32_t codes[MOST_FACTORS];
} alarms_t;

/* Puts `other` in the place of the first that is `code`. */
static void replace(alarms_t *alarms, uint32_t code, uint32_t other)
{
    for (size_t i = 0; i < MOST_FACTORS; i++)
        if (alarms->codes[i] == code) {
            alarms->codes[i] = other;
            return;
        }
}

void hj212_follow_alarms(const hj212_packet_t *packet)
{
    static const alarms_t none;
    hydro_frame_t *frame = packet->frame;
    hydro_subject_t subject = {&none, frame->station, 0};
    const alarms_t *known = hydro_known(&frame->site, subject).value;
    alarms_t alarms = known ? *known : none;
    hj212_span_t factor = {0};
    bool has_word = false;

    for (const hj212_entry_t *entry = packet->entries; entry < packet->entries + packet->count; entry++) {
        int type = entry->row == HJ212_ALARM_TYPE ? hj212_integer(&packet->text, entry->pair.value) : -1;

        factor = hj212_length(entry->code) > 0 ? entry->code : factor;
        if (type < 0)
            continue;

        uint32_t code = g_str_hash(hj212_word(&packet->text, factor)) << 1 | 1;

        has_word = true;
        replace(&alarms, code, 0);
        if (type == BEGINS)
            replace(&alarms, 0, code);
    }
    if (!has_word)
        return;
    hydro_frame_alarm(frame, memcmp(&alarms, &none, sizeof none) != 0 ? "Over the limit" : NULL, "超标");
    if (packet->crc != HJ212_CRC_NONE && frame->direction == HYDRO_UP)
        hydro_learn(frame->pinfo, &frame->site, subject, &alarms, sizeof alarms);
}
