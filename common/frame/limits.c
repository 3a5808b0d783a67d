/* Bounds on what hostile traffic can make us keep.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/limits.h"

#include "common/frame/messages.h"

hydro_limit_t hydro_message_limit = {.most = 8 << 20,
                                     .preference = "max_message",
                                     .what = N_("bytes in a reassembled message"),
                                     .effect = N_("the parts are not joined")};
hydro_limit_t hydro_transfer_limit = {.most = 50000,
                                      .preference = "max_transfers",
                                      .what = N_("transfers open at once"),
                                      .effect = N_("a further one is not joined")};
/* More than the longest frame, a picture of SL/T 427 with a count of 65535. */
hydro_limit_t hydro_held_limit = {.most = 66000,
                                  .preference = "max_buffered",
                                  .what = N_("bytes waiting for the end of a frame"),
                                  .effect = N_("they are shown as they are")};
hydro_limit_t hydro_early_limit = {.most = 1 << 20,
                                   .preference = "max_early",
                                   .what = N_("bytes waiting behind a hole in TCP"),
                                   .effect = N_("the hole is given up")};
/* Wireshark taps at most 5000 frames and expert items of a packet. */
hydro_limit_t hydro_piece_limit = {.most = 1200,
                                   .preference = "max_frames",
                                   .what = N_("frames in a packet"),
                                   .effect = N_("the rest of the packet is not decoded")};
hydro_limit_t hydro_station_limit = {.most = 200000,
                                     .preference = "max_stations",
                                     .what = N_("stations"),
                                     .effect = N_("a further one gets no links, no reassembly and no row of health")};

static wmem_map_t *tracked;

void hydro_flag_limit(packet_info *pinfo, proto_item *item, hydro_limit_t *limit)
{
    hydro_expert_format(pinfo, item, &limit->expert, "More than %u %s: %s. The preference hydro.%s sets the limit",
                        limit->most, _(limit->what), _(limit->effect), limit->preference);
}

bool hydro_is_tracked(const packet_info *pinfo, const char *station)
{
    if (wmem_map_contains(tracked, station))
        return true;
    if (wmem_map_size(tracked) >= hydro_station_limit.most)
        return false;
    if (!PINFO_FD_VISITED(pinfo)) /* a frame that the capture ends within shows only in a later pass */
        wmem_map_insert(tracked, wmem_strdup(wmem_file_scope(), station), NULL);
    return true;
}

void hydro_limits_register(const hydro_protocol_ids_t *hydro, module_t *preferences)
{
    static hydro_limit_t *const limits[] = {&hydro_message_limit, &hydro_transfer_limit, &hydro_held_limit,
                                            &hydro_early_limit,   &hydro_piece_limit,    &hydro_station_limit};
    static ei_register_info experts[] = {
        {&hydro_message_limit.expert, {"hydro.limit.message", PI_REASSEMBLE, PI_ERROR, "Message too long", EXPFILL}},
        {&hydro_transfer_limit.expert,
         {"hydro.limit.transfers", PI_REASSEMBLE, PI_ERROR, "Too many open transfers", EXPFILL}},
        {&hydro_held_limit.expert,
         {"hydro.limit.buffered", PI_REASSEMBLE, PI_ERROR, "Too many bytes buffered", EXPFILL}},
        {&hydro_early_limit.expert,
         {"hydro.limit.early", PI_REASSEMBLE, PI_WARN, "Too many bytes behind a hole", EXPFILL}},
        {&hydro_piece_limit.expert,
         {"hydro.limit.frames", PI_UNDECODED, PI_ERROR, "Too many frames in a packet", EXPFILL}},
        {&hydro_station_limit.expert, {"hydro.limit.stations", PI_SEQUENCE, PI_WARN, "Too many stations", EXPFILL}},
    };

    hydro_register_experts(hydro, experts);
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++)
        prefs_register_uint_preference(
            preferences, limits[i]->preference, wmem_strdup_printf(wmem_epan_scope(), "Most %s", limits[i]->what),
            wmem_strdup_printf(wmem_epan_scope(), "With more %s, %s.", limits[i]->what, limits[i]->effect), 10,
            &limits[i]->most);
    tracked = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), wmem_str_hash, g_str_equal);
}
