/* The health of each station. The memory goes by stations, not by frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/station.h"

#include "common/links/losses.h"
#include "common/tables/user_names.h"

#include <math.h>

#define SERIALS 65535
/* A longer leap of the serial number is a restart, not a loss. */
#define MAX_SERIAL_GAP 1000
/* A request this near the end of the capture has had no time to be answered. */
#define ANSWER_SECONDS 10

static unsigned hash_station(const void *pointer)
{
    return g_str_hash(((const hydro_station_t *)pointer)->address);
}

static gboolean equal_stations(const void *first, const void *second)
{
    const hydro_station_t *a = first;
    const hydro_station_t *b = second;

    return a->protocol == b->protocol && strcmp(a->address, b->address) == 0;
}

static void free_station(void *pointer)
{
    hydro_station_t *station = pointer;

    g_free(station->address);
    g_free(station->edition);
    g_free(station->voltage);
    g_free(station->alarms);
    g_array_free(station->schedules, true);
    g_array_free(station->pending, true);
    g_free(station);
}

hydro_network_t *hydro_network_new(void)
{
    hydro_network_t *network = g_new(hydro_network_t, 1);

    *network = (hydro_network_t){g_hash_table_new_full(hash_station, equal_stations, free_station, NULL),
                                 hydro_memory_new(), INT64_MAX, 0};
    return network;
}

void hydro_network_free(hydro_network_t *network)
{
    g_hash_table_destroy(network->stations);
    hydro_memory_free(network->memory);
    g_free(network);
}

static hydro_station_t *station_of(hydro_network_t *network, const hydro_frame_t *frame)
{
    hydro_station_t wanted = {.protocol = frame->protocol->filter, .address = (char *)frame->station};
    hydro_station_t *station = g_hash_table_lookup(network->stations, &wanted);

    if (!station) {
        station = g_new(hydro_station_t, 1);
        *station = wanted;
        station->address = g_strdup(frame->station);
        station->first_seen = station->last_seen = HYDRO_NO_TIME;
        station->clock_offset = NAN;
        station->serial = station->stray_serial = -1;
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
        station->response_sum += other == HYDRO_DOWN ? seconds : 0;
        station->response_max = other == HYDRO_DOWN ? MAX(station->response_max, seconds) : station->response_max;
    }
    if (frame->asks != HYDRO_NO_REQUEST && frame->asks < HYDRO_PART && !frame->resent) {
        station->asked[frame->direction]++;
        station->open_since[frame->direction] = frame->pinfo->abs_ts.secs;
    }
    if (frame->direction == HYDRO_DOWN && frame->asks != HYDRO_NO_REQUEST && !frame->resent) {
        station->open_command = frame->asks == HYDRO_COMMAND;
        station->commands += station->open_command;
        station->last_completed = false;
    } else if (frame->answers == HYDRO_COMMAND && station->completed < station->commands) {
        station->last_completed = !frame->health.refuses;
        station->completed += station->last_completed;
    } else if (frame->health.refuses && station->last_completed) {
        station->last_completed = false;
        station->completed--;
    }
}

/* An answer or a part that may be in a hole of the capture was not owed. Changes no more than the struct itself. */
static void excuse(hydro_station_t *station, uint32_t packet)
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

    excuse(station, frame->pinfo->num);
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

/* One number out of line may be a command's echo. Two in a row are a restart. */
static void count_serial(hydro_station_t *station, const hydro_frame_t *frame)
{
    hydro_watch_t *watch = &station->watch;
    int serial = frame->health.serial;
    int step = (serial - station->serial + SERIALS) % SERIALS;

    if (station->serial < 0 || step <= MAX_SERIAL_GAP || serial == station->stray_serial + 1) {
        if (station->serial >= 0 && step > 1 && step <= MAX_SERIAL_GAP && watch->bytes <= watch->at_serial &&
            !hydro_is_near_lack(frame))
            station->serial_gaps += (unsigned)step - 1;
        watch->at_serial = watch->bytes;
        station->serial = serial;
        station->stray_serial = -1;
    } else {
        station->stray_serial = serial;
    }
}

/* The centre's setting counts once the station has taken it. */
static void follow_settings(const hydro_network_t *network, hydro_station_t *station, const hydro_frame_t *frame)
{
    wmem_array_t *intervals = frame->health.intervals;

    if (intervals || frame->asks == HYDRO_COMMAND || frame->health.refuses)
        g_array_set_size(station->pending, 0);
    if (intervals)
        g_array_append_vals(station->pending, wmem_array_get_raw(intervals), wmem_array_get_count(intervals));
    if (frame->direction == HYDRO_DOWN || !(intervals || frame->answers == HYDRO_COMMAND))
        return;
    for (unsigned i = 0; i < station->pending->len; i++) {
        const hydro_interval_t *interval = &g_array_index(station->pending, hydro_interval_t, i);

        hydro_schedule_set(schedule_of(station, interval->schedule), interval->seconds, network->start, network->end);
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

static void take_report(hydro_station_t *station, const hydro_frame_t *frame, hydro_time_t captured)
{
    const hydro_health_t *health = &frame->health;

    keep(&station->edition, health->edition);
    keep(&station->voltage, health->voltage);
    keep(&station->alarms, health->alarms);
    station->open_transfers += frame->payload.starts;
    station->open_transfers -= frame->payload.completes && station->open_transfers > 0;
    count_link(station, frame);
    if (frame->resent)
        return;
    if (health->serial > 0)
        count_serial(station, frame);
    if (health->clock != HYDRO_NO_TIME && captured != HYDRO_NO_TIME)
        station->clock_offset = (double)(health->clock - captured);
    if (health->schedule && captured != HYDRO_NO_TIME)
        hydro_schedule_report(schedule_of(station, health->schedule), captured, health->due,
                              (hydro_lacking_t){station->watch.bytes, tvb_reported_length(frame->tvb)});
}

hydro_station_t *hydro_network_add(hydro_network_t *network, const hydro_frame_t *frame)
{
    if (!frame->station || frame->site.untracked || hydro_is_cut_by_capture(frame) ||
        (frame->is_damaged && !*frame->station) || hydro_copy_of(network->memory, frame, false))
        return NULL;

    hydro_station_t *station = station_of(network, frame);
    hydro_time_t captured = hydro_capture_time(frame->pinfo);

    network->start = MIN(network->start, frame->pinfo->abs_ts.secs);
    network->end = MAX(network->end, frame->pinfo->abs_ts.secs);
    if (frame->direction == HYDRO_UP) {
        station->first_seen = station->first_seen == HYDRO_NO_TIME ? captured : station->first_seen;
        station->last_seen = captured;
    }
    watch_link(station, frame);
    station->frames[frame->direction]++;
    station->bad_checksums += frame->checksum == PROTO_CHECKSUM_E_BAD;
    station->faulty += frame->fault && frame->checksum != PROTO_CHECKSUM_E_BAD && !frame->payload.part;
    station->resends += frame->resent;
    if (frame->checksum == PROTO_CHECKSUM_E_BAD)
        return station;
    count_exchange(station, frame);
    follow_settings(network, station, frame);
    if (frame->direction == HYDRO_UP)
        take_report(station, frame, captured);
    return station;
}

static double percent(unsigned part, unsigned whole)
{
    return whole > 0 ? 100.0 * part / whole : NAN;
}

static void add_turnout(hydro_rates_t *rates, const hydro_network_t *network, const hydro_station_t *station)
{
    const hydro_schedule_t none = {0};
    const hydro_schedule_t *schedules =
        station->schedules->len ? &g_array_index(station->schedules, hydro_schedule_t, 0) : &none;
    const hydro_schedule_t *end = schedules + MAX(station->schedules->len, 1);
    const hydro_schedule_t *busiest = schedules;
    int configured = hydro_station_interval(station->address);

    for (const hydro_schedule_t *schedule = schedules; schedule < end; schedule++)
        if (schedule->reports + schedule->earlier_reports > busiest->reports + busiest->earlier_reports)
            busiest = schedule;
    for (const hydro_schedule_t *schedule = schedules; schedule < end; schedule++) {
        /* A setting may name kinds that the station has no meter for. */
        if (schedule != busiest && schedule->reports + schedule->earlier_reports == 0)
            continue;

        hydro_turnout_t turnout = hydro_schedule_turnout(schedule, schedule == busiest ? configured : 0, network->start,
                                                         network->end, station->watch.bytes);

        rates->turnout.received += turnout.received;
        rates->turnout.due += turnout.due;
        if (schedule == busiest && turnout.interval > 0) {
            rates->turnout.interval = turnout.interval;
            rates->interval_source = configured ? "configured" : schedule->set ? "setting" : "inferred";
        }
    }
}

hydro_rates_t hydro_station_rates(const hydro_network_t *network, const hydro_station_t *as_last_seen)
{
    hydro_station_t copy = *as_last_seen;
    const hydro_station_t *station = &copy;

    excuse(&copy, UINT32_MAX);

    hydro_rates_t rates = {.commands = station->commands,
                           .incomplete_transfers = station->open_transfers -
                                                   MIN(station->open_transfers, station->watch.excused_transfers)};

    for (int way = HYDRO_UP; way <= HYDRO_DOWN; way++) {
        bool too_late = station->open_since[way] > 0 && network->end - station->open_since[way] < ANSWER_SECONDS &&
                        network->end - network->start > ANSWER_SECONDS;

        rates.unanswered[way] = station->asked[way] - station->answered[way] - too_late;
        rates.commands -=
            too_late && way == HYDRO_DOWN && station->open_command && station->commands > station->completed;
    }
    add_turnout(&rates, network, station);
    rates.availability = percent(rates.turnout.received, rates.turnout.due);
    rates.completion = percent(station->completed, rates.commands);
    rates.response_mean =
        station->answered[HYDRO_DOWN] > 0 ? station->response_sum / station->answered[HYDRO_DOWN] : NAN;
    return rates;
}
