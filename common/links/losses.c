/* What the capture lacks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/links/losses.h"

#define NEAR_SECONDS 240

/* From a packet on, the capture lacks so many bytes in all. */
typedef struct {
    uint32_t packet;
    time_t since; /* they were sent at about these times */
    time_t until;
    int64_t bytes;
} lack_t;

static hydro_loss_count_t losses[HYDRO_LOSS_KINDS];

static GHashTable *lacks; /* by side: a GArray of lack_t, in the order of packets */

void hydro_count_loss(const packet_info *pinfo, hydro_loss_t kind, int64_t change)
{
    if (losses[kind].count == 0)
        losses[kind].first_in = pinfo->num;
    losses[kind].count += change;
}

static void describe(GString *text, hydro_loss_t kind)
{
    double count = (double)losses[kind].count;
    const char *ending = plurality(losses[kind].count, "", "s");

    if (kind == HYDRO_LOST_BYTES)
        g_string_append_printf(text, P_("the capture lacks %.0f byte%s that TCP carried"), count, ending);
    else if (kind == HYDRO_SNAPPED)
        g_string_append_printf(text, P_("the snap length cut %.0f packet%s"), count, ending);
    else if (kind == HYDRO_STUCK_BYTES)
        g_string_append_printf(text, P_("the capture ends with %.0f byte%s unread behind a hole"), count, ending);
    else if (kind == HYDRO_UNENDED_MESSAGES)
        g_string_append_printf(text, P_("%.0f message%s in parts cannot be read whole"), count, ending);
    else if (kind == HYDRO_UNREAD_FRAMES)
        g_string_append_printf(text, P_("hydro.max_frames leaves %.0f frame%s unread"), count, ending);
    else
        g_string_append_printf(text, P_("the capture ends within %.0f frame%s"), count, ending);
    g_string_append_printf(text, P_(" (see frame %u and after)"), losses[kind].first_in);
}

char *hydro_describe_losses(void)
{
    GString *text = g_string_new("");

    for (hydro_loss_t kind = 0; kind < HYDRO_LOSS_KINDS; kind++)
        if (losses[kind].count > 0)
            describe(g_string_append(text, text->len > 0 ? "; " : ""), kind);
    return g_string_free(text, text->len == 0);
}

hydro_loss_count_t hydro_loss_count(hydro_loss_t kind)
{
    return losses[kind];
}

static int64_t key_of(uint32_t link, uint32_t side)
{
    return (int64_t)((uint64_t)link << 32 | (side & ~HYDRO_CARRIED));
}

/* The count of a side's entries up to a packet and with it. */
static unsigned count_until(const GArray *entries, uint32_t packet)
{
    unsigned low = 0;

    for (unsigned high = entries ? entries->len : 0; low < high;) {
        unsigned middle = low + (high - low) / 2;

        if (g_array_index(entries, lack_t, middle).packet <= packet)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static GArray *entries_of(uint32_t link, uint32_t side)
{
    int64_t key = key_of(link, side);

    return g_hash_table_size(lacks) > 0 ? g_hash_table_lookup(lacks, &key) : NULL;
}

int64_t hydro_lack(uint32_t link, uint32_t side, uint32_t packet)
{
    const GArray *entries = entries_of(link, side);
    unsigned count = count_until(entries, packet);

    return count > 0 ? g_array_index(entries, lack_t, count - 1).bytes : 0;
}

void hydro_change_lack(const packet_info *pinfo, uint32_t link, uint32_t side, int64_t change, time_t since)
{
    if (change == 0)
        return;

    GArray *entries = entries_of(link, side);
    lack_t lack = {pinfo->num, since, pinfo->abs_ts.secs, hydro_lack(link, side, UINT32_MAX) + change};
    int64_t key = key_of(link, side);

    if (!entries) {
        entries = g_array_new(false, false, sizeof lack);
        g_hash_table_insert(lacks, g_memdup2(&key, sizeof key), entries);
    }
    /* Bytes that come after all were never lacking. */
    while (entries->len > 0 && g_array_index(entries, lack_t, entries->len - 1).bytes > lack.bytes) {
        lack_t last = g_array_index(entries, lack_t, entries->len - 1);

        lack = (lack_t){last.packet, last.since, last.until, lack.bytes};
        g_array_set_size(entries, entries->len - 1);
    }
    if (lack.bytes > hydro_lack(link, side, UINT32_MAX))
        g_array_append_val(entries, lack);
}

bool hydro_is_near_lack(const hydro_frame_t *frame)
{
    time_t now = frame->pinfo->abs_ts.secs;

    for (uint32_t other = 0; other < 2; other++) {
        const GArray *entries = entries_of(frame->site.link, frame->side ^ other);
        unsigned next = count_until(entries, frame->pinfo->num);

        for (unsigned i = next > 0 ? next - 1 : 0; entries && i <= next && i < entries->len; i++)
            if (now >= g_array_index(entries, lack_t, i).since - NEAR_SECONDS &&
                now <= g_array_index(entries, lack_t, i).until + NEAR_SECONDS)
                return true;
    }
    return false;
}

bool hydro_is_cut_by_capture(const hydro_frame_t *frame)
{
    return frame->snapped || (frame->is_truncated && hydro_is_near_lack(frame));
}

static void reset(void)
{
    memset(losses, 0, sizeof losses);
    g_hash_table_remove_all(lacks);
}

void hydro_losses_register(void)
{
    lacks = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, (GDestroyNotify)g_array_unref);
    register_init_routine(reset);
}
