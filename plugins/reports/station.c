/* What the frames of each station show of its health. The memory goes by stations, not by frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/station.h"

#include "common/frame/items.h"
#include "common/links/losses.h"

#include <math.h>

static unsigned hash_station(const void *pointer)
{
    const hydro_station_t *station = pointer;

    return g_str_hash(station->address) + (unsigned)(station->bus ^ station->bus >> 32) * 31;
}

static gboolean equal_stations(const void *first, const void *second)
{
    const hydro_station_t *a = first;
    const hydro_station_t *b = second;

    return a->protocol == b->protocol && a->bus == b->bus && strcmp(a->address, b->address) == 0;
}

static void free_station(void *pointer)
{
    hydro_station_t *station = pointer;

    g_free(station->address);
    g_free(station->edition);
    g_free(station->voltage);
    g_free(station->alarms);
    g_free(station->alarms_zh);
    g_free(station->peer);
    hydro_trends_clear(&station->trends);
    g_array_free(station->schedules, true);
    g_array_free(station->pending, true);
    g_free(station);
}

hydro_network_t *hydro_network_new(hydro_overview_t *overview)
{
    hydro_network_t *network = g_new(hydro_network_t, 1);

    *network = (hydro_network_t){g_hash_table_new_full(hash_station, equal_stations, free_station, NULL),
                                 hydro_memory_new(), overview};
    return network;
}

void hydro_network_free(hydro_network_t *network)
{
    g_hash_table_destroy(network->stations);
    hydro_memory_free(network->memory);
    hydro_overview_free(network->overview);
    g_free(network);
}

static hydro_station_t *station_of(hydro_network_t *network, const hydro_frame_t *frame)
{
    hydro_station_t wanted = {
        .protocol = frame->protocol->filter, .address = (char *)frame->station, .bus = frame->bus};
    hydro_station_t *station = g_hash_table_lookup(network->stations, &wanted);

    if (!station) {
        station = g_new(hydro_station_t, 1);
        *station = wanted;
        station->address = g_strdup(frame->station);
        station->peer = frame->bus ? g_strdup(hydro_peer_of(frame)) : NULL;
        station->first_seen = station->last_seen = station->last_data = HYDRO_NO_TIME;
        station->clock_offset = NAN;
        station->schedules = g_array_new(false, true, sizeof(hydro_schedule_t));
        station->pending = g_array_new(false, true, sizeof(hydro_interval_t));
        g_hash_table_add(network->stations, station);
    }
    return station;
}

static void keep(char **kept, const char *text)
{
    if (text && g_strcmp0(*kept, text) != 0) {
        g_free(*kept);
        *kept = g_strdup(text);
    }
}

static hydro_schedule_t *schedule_of(hydro_station_t *station, const char *name)
{
    unsigned i = 0;

    while (i < station->schedules->len &&
           strcmp(g_array_index(station->schedules, hydro_schedule_t, i).name, name) != 0)
        i++;
    if (i == station->schedules->len)
        g_array_append_vals(station->schedules, &(hydro_schedule_t){.name = name}, 1);
    return &g_array_index(station->schedules, hydro_schedule_t, i);
}

static void count_exchange(hydro_station_t *station, const hydro_frame_t *frame)
{
    hydro_direction_t other = frame->direction == HYDRO_UP ? HYDRO_DOWN : HYDRO_UP;

    if (frame->answers != HYDRO_NO_REQUEST && frame->answers < HYDRO_PART &&
        station->answered[other] < station->asked[other]) {
        double seconds = nstime_to_sec(&frame->response_time);

        station->answered[other]++;
        station->open_since[other] = 0;
        if (other == HYDRO_UP)
            station->missed_before = station->asked[other] - station->answered[other];
        station->response_sum += other == HYDRO_DOWN ? seconds : 0;
        station->response_max = other == HYDRO_DOWN ? MAX(station->response_max, seconds) : station->response_max;
    }
    if (frame->asks != HYDRO_NO_REQUEST && frame->asks < HYDRO_PART && !frame->resent) {
        station->asked[frame->direction]++;
        station->open_since[frame->direction] = frame->pinfo->abs_ts.secs;
    }
}

/* A command is carried out only once a reply says so. */
static void count_command(hydro_station_t *station, const hydro_frame_t *frame)
{
    const hydro_health_t *health = &frame->health;
    bool is_reply = frame->answers == HYDRO_COMMAND || (health->concludes && station->accepted > 0);

    if (frame->direction == HYDRO_DOWN && frame->asks != HYDRO_NO_REQUEST && !frame->resent) {
        station->open_command = frame->asks == HYDRO_COMMAND;
        station->commands += station->open_command;
        station->last_completed = false;
    } else if (is_reply && station->completed < station->commands) {
        station->accepted = health->defers ? MAX(frame->pinfo->abs_ts.secs, 1) : 0;
        station->last_completed = !health->refuses && !health->defers;
        station->completed += station->last_completed;
    } else if (health->refuses && station->last_completed) {
        station->last_completed = false;
        station->completed--;
    }
}

/* An answer or a part that may be in a hole of the capture was not owed. */
void hydro_station_excuse(hydro_station_t *station, uint32_t packet)
{
    hydro_watch_t *watch = &station->watch;

    for (uint32_t way = HYDRO_UP; way <= HYDRO_DOWN && station->frames[HYDRO_UP] > 0; way++) {
        int64_t more = hydro_lack(watch->link, watch->side ^ way, packet) - watch->known[way];

        watch->known[way] += more;
        watch->bytes += way == HYDRO_UP ? more : 0;
        if (more <= 0)
            continue;
        if (station->open_since[!way] > 0 && station->asked[!way] > station->answered[!way]) {
            station->asked[!way]--;
            station->commands -= way == HYDRO_UP && station->open_command && station->commands > station->completed;
            station->open_since[!way] = 0;
        }
        watch->excused_transfers += way == HYDRO_UP && watch->in_transfer;
        watch->in_transfer = watch->in_transfer && way != HYDRO_UP;
    }
}

static void watch_link(hydro_station_t *station, const hydro_frame_t *frame)
{
    hydro_watch_t *watch = &station->watch;
    int64_t before = watch->bytes;

    hydro_station_excuse(station, frame->pinfo->num);
    if (frame->direction != HYDRO_UP)
        return;
    if (station->frames[HYDRO_UP] == 0 || watch->link != frame->site.link) {
        watch->link = frame->site.link;
        watch->side = frame->side;
        watch->known[HYDRO_UP] = hydro_lack(watch->link, watch->side, frame->pinfo->num);
        watch->known[HYDRO_DOWN] = hydro_lack(watch->link, watch->side ^ 1, frame->pinfo->num);
        watch->bytes += watch->known[HYDRO_UP];
    }
    watch->excused_transfers += frame->payload.starts && watch->bytes > before;
    if (frame->payload.part)
        watch->in_transfer = !frame->payload.completes;
}

/* The centre's setting counts once the station has taken it. */
static void follow_settings(const hydro_network_t *network, hydro_station_t *station, const hydro_frame_t *frame)
{
    wmem_array_t *intervals = frame->health.intervals;

    if (intervals || frame->asks == HYDRO_COMMAND || frame->health.refuses)
        g_array_set_size(station->pending, 0);
    if (intervals)
        g_array_append_vals(station->pending, wmem_array_get_raw(intervals), wmem_array_get_count(intervals));
    if (frame->direction == HYDRO_DOWN || network->overview->start > network->overview->end ||
        !(intervals || frame->answers == HYDRO_COMMAND))
        return;
    for (unsigned i = 0; i < station->pending->len; i++) {
        const hydro_interval_t *interval = &g_array_index(station->pending, hydro_interval_t, i);

        hydro_schedule_set(schedule_of(station, interval->schedule), interval->seconds, network->overview->start,
                           network->overview->end);
    }
    g_array_set_size(station->pending, 0);
}

/* A connection that goes on beside the next, as one to a second centre does, was not replaced by it. */
static void count_link(hydro_station_t *station, const hydro_frame_t *frame)
{
    if (frame->port_type == PT_TCP && station->link != 0 && frame->site.link > station->link) {
        station->reconnects++;
        station->replaced_link = station->link;
    } else if (frame->site.link == station->replaced_link && station->replaced_link != 0) {
        station->reconnects--;
        station->replaced_link = 0;
    }
    station->link = MAX(station->link, frame->site.link);
}

/* Its end is written out only when it changes. */
static void note_peer(hydro_station_t *station, const hydro_frame_t *frame)
{
    uint64_t route = hydro_route_of(&frame->peer, &frame->centre, frame->centre_port);

    if (route != station->route || frame->site.link != station->watch.link || !station->peer)
        keep(&station->peer, hydro_peer_of(frame));
    station->route = route;
}

/* Of a timed report: whether this centre has had its very readings before. Counts it if so. */
static bool is_repeat(hydro_memory_t *memory, hydro_station_t *station, const hydro_frame_t *frame)
{
    const hydro_reading_t *readings = wmem_array_get_raw(frame->readings);
    unsigned count = wmem_array_get_count(frame->readings);
    int length = (int)tvb_captured_length(frame->tvb);
    uint64_t digest = hydro_mix_text(station->route, frame->health.schedule);

    if (count == 0 || readings->observed == HYDRO_NO_TIME || station->has_namesake)
        return false;
    for (const hydro_reading_t *reading = readings; reading < readings + count; reading++) {
        digest = hydro_mix_text(digest ^ (uint64_t)reading->observed, reading->code);
        digest = hydro_mix_text(digest, reading->value);
    }
    digest = hydro_mix_text(digest, station->address);

    int serial = frame->health.serial;
    bool has_old_number =
        hydro_was_seen(memory, serial >= 0 ? hydro_mix(digest, &serial, sizeof serial)
                                           : hydro_mix(digest, hydro_bytes_of(frame->tvb, length), (size_t)length));

    if (!hydro_was_seen(memory, digest))
        return false;
    station->resends++;
    station->repeats += !has_old_number;
    return true;
}

static void take_report(hydro_network_t *network, hydro_station_t *station, const hydro_frame_t *frame)
{
    const hydro_health_t *health = &frame->health;
    hydro_time_t captured = hydro_capture_time(frame->pinfo);
    hydro_watch_t *watch = &station->watch;

    station->open_transfers += frame->payload.starts;
    station->open_transfers -= frame->payload.completes && station->open_transfers > 0;
    station->keep_alives = health->is_keep_alive ? station->keep_alives + 1 : 0;
    station->last_data = health->is_keep_alive ? station->last_data : captured;
    station->has_namesake = station->has_namesake || health->has_namesake;
    count_link(station, frame);
    if (health->is_namesake)
        return;
    keep(&station->edition, health->edition);
    keep(&station->voltage, health->voltage);
    keep(&station->alarms, health->alarms);
    keep(&station->alarms_zh, health->alarms_zh);
    if (frame->resent)
        return;
    if (health->serial > 0) {
        hydro_serials_add(&station->serials, health->serial, health->is_keep_alive,
                          watch->bytes > watch->at_serial || hydro_is_near_lack(frame));
        watch->at_serial = watch->bytes;
    }
    if (health->clock != HYDRO_NO_TIME && captured != HYDRO_NO_TIME)
        station->clock_offset = (double)(health->clock - captured);
    if (health->schedule && is_repeat(network->memory, station, frame))
        return;
    hydro_trends_add(&station->trends, frame);
    if (health->schedule && captured != HYDRO_NO_TIME)
        hydro_schedule_report(schedule_of(station, health->schedule), captured, health->due,
                              (hydro_lacking_t){watch->bytes, tvb_reported_length(frame->tvb)});
}

static bool is_faulty(const hydro_frame_t *frame)
{
    return frame->fault && frame->checksum != PROTO_CHECKSUM_E_BAD && !frame->payload.part;
}

/* One pass shows the start of a frame as a frame, before a later datagram brings its end. Gives whether that start
 * lacked only an end mark, and so has been counted well. */
static bool take_back_start(hydro_station_t *station, const hydro_frame_t *frame)
{
    /* Its direction may have been a wrong guess. */
    hydro_direction_t way = station->starts[HYDRO_UP].packet == frame->mends ? HYDRO_UP : HYDRO_DOWN;
    hydro_frame_start_t *start = &station->starts[way];
    bool is_mended = frame->mends && frame->mends == start->packet;
    bool was_sound = !start->is_faulty && !start->is_bad && frame->adds_only_end;

    if (is_mended && !was_sound) {
        station->frames[way]--;
        station->faulty -= start->is_faulty;
        station->bad_checksums -= start->is_bad;
    }
    if (is_mended)
        start->packet = 0;
    if (frame->may_go_on)
        station->starts[frame->direction] =
            (hydro_frame_start_t){frame->pinfo->num, is_faulty(frame), frame->checksum == PROTO_CHECKSUM_E_BAD};
    return is_mended && was_sound;
}

hydro_station_t *hydro_network_add(hydro_network_t *network, const hydro_frame_t *frame)
{
    if (!frame->station || frame->site.untracked || hydro_is_cut_by_capture(frame) ||
        (frame->is_damaged && !*frame->station) || hydro_copy_of(network->memory, frame, false))
        return NULL;

    hydro_station_t *station = station_of(network, frame);
    hydro_time_t captured = hydro_capture_time(frame->pinfo);

    hydro_overview_extend(network->overview, frame->pinfo);
    if (frame->direction == HYDRO_UP) {
        station->first_seen = station->first_seen == HYDRO_NO_TIME ? captured : station->first_seen;
        station->last_seen = captured;
        note_peer(station, frame);
    }
    if (!station->source || hydro_is_one_way(station->source))
        station->source = frame->source;
    watch_link(station, frame);
    station->watch.at_frame = frame->direction == HYDRO_UP ? station->watch.bytes : station->watch.at_frame;
    if (take_back_start(station, frame))
        return NULL;
    station->frames[frame->direction]++;
    station->bad_checksums += frame->checksum == PROTO_CHECKSUM_E_BAD;
    station->faulty += is_faulty(frame);
    station->resends += frame->resent;
    if (frame->checksum == PROTO_CHECKSUM_E_BAD)
        return station;
    count_exchange(station, frame);
    count_command(station, frame);
    follow_settings(network, station, frame);
    if (frame->direction == HYDRO_UP)
        take_report(network, station, frame);
    return station;
}
