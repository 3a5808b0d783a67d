/* What is wrong with each station. Lost data weighs most, then data in doubt, then what it reports of itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/findings.h"

#include "common/codecs/language.h"
#include "common/tables/user_names.h"
#include "plugins/reports/thresholds.h"

#include <math.h>

#define SHORTEST_SILENCE (5 * HYDRO_MINUTE)
#define LONGEST_INTERVAL (25 * HYDRO_HOUR) /* a station reports at least once a day */
#define FEWEST_KEEP_ALIVES 3
#define TIME_TO_THE_MINUTE 16

hydro_time_text_t hydro_minute_text(hydro_time_t time)
{
    hydro_time_text_t text = hydro_time_to_text(time, hydro_zone);

    text.text[TIME_TO_THE_MINUTE] = '\0';
    g_strdelimit(text.text, "T", ' ');
    return text;
}

/* `name` is NULL where the words serve as that. */
G_GNUC_PRINTF(5, 6)
static void find(hydro_health_row_t *row, const char *kind, double weight, const char *name, const char *format, ...)
{
    hydro_finding_t finding = {.kind = kind, .weight = weight};
    va_list arguments;

    va_start(arguments, format);
    finding.words = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    finding.name = g_strdup(name ? name : finding.words);
    g_array_append_val(row->findings, finding);
    row->weight += weight;
}

static void judge_rates(hydro_health_row_t *row)
{
    const hydro_rates_t *rates = &row->rates;
    unsigned least = hydro_thresholds.least_rate;
    char name[100];

    g_snprintf(name, sizeof name, _("availability under %u%%"), least);
    if (rates->availability < least)
        find(row, "finding.availability", 200 - rates->availability, name, _("only %u of %u reports came"),
             rates->turnout.received, rates->turnout.due);
    g_snprintf(name, sizeof name, _("completion under %u%%"), least);
    if (rates->completion < least)
        find(row, "finding.completion", 150 - rates->completion, name, _("only %u of %u commands carried out"),
             row->station->completed, rates->commands);
}

/* How long it must give no data for that to be a finding. */
static hydro_time_t patience_for(const hydro_health_row_t *row, bool has_kept_alive)
{
    const hydro_schedule_t *timed = row->rates.busiest;
    hydro_time_t interval = row->rates.turnout.interval;
    hydro_time_t least = hydro_thresholds.silent_hours * HYDRO_HOUR;

    if (interval > 0)
        return MAX(hydro_thresholds.silent_reports * interval + interval / 10, SHORTEST_SILENCE);
    if (timed && timed->reports > 1)
        return MAX(hydro_thresholds.silent_reports * ((timed->last - timed->first) / (timed->reports - 1)), least);
    return has_kept_alive ? least : MAX(LONGEST_INTERVAL, least);
}

/* One that still calls, and is refused, is not silent. */
static void judge_silence(hydro_health_row_t *row, const hydro_overview_t *overview, const hydro_refusals_t *own)
{
    const hydro_station_t *station = row->station;
    bool has_data = station->last_data != HYDRO_NO_TIME;
    bool keeps_alive = station->keep_alives >= FEWEST_KEEP_ALIVES;
    hydro_time_t idle_since = has_data ? station->last_data : station->first_seen;

    if (station->last_seen == HYDRO_NO_TIME || idle_since == HYDRO_NO_TIME)
        return;
    if (!row->rates.may_have_spoken && !(own && own->last > station->last_seen) &&
        overview->end - station->last_seen > patience_for(row, !has_data && keeps_alive))
        find(row, "finding.silent", isnan(row->rates.availability) ? 190 : 50, NULL, _("silent since %s"),
             hydro_minute_text(station->last_seen).text);
    if (keeps_alive && station->last_seen - idle_since > patience_for(row, !has_data))
        find(row, "finding.keep_alives", isnan(row->rates.availability) ? 195 : 50, NULL,
             _("keep-alives only since %s"), hydro_minute_text(idle_since).text);
}

static void judge_refusals(hydro_health_row_t *row, const hydro_refusals_t *refusals)
{
    if (refusals)
        find(row, "finding.refused", refusals->last > row->station->last_seen ? 55 : 45, NULL,
             _("the centre refused %u connection%s, the last at %s"), refusals->count,
             plurality(refusals->count, "", "s"), hydro_minute_text(refusals->last).text);
}

/* A filter may have hidden the acknowledgements. */
static void judge_acknowledgements(hydro_health_row_t *row, const hydro_overview_t *overview)
{
    const hydro_station_t *station = row->station;
    unsigned all = row->rates.unanswered[HYDRO_UP];
    unsigned latest = all - MIN(all, station->missed_before);

    if (latest < MAX(hydro_thresholds.unacknowledged, 1))
        return;
    if (station->answered[HYDRO_UP] > 0 && !overview->acknowledged)
        find(row, "finding.unacknowledged", 35, NULL, _("no longer acknowledged: the last %u reports"), latest);
    else if (!(overview->acknowledged && g_hash_table_contains(overview->acknowledged, station->address)))
        find(row, "finding.unacknowledged", 35, NULL, _("never acknowledged: %u reports"), all);
}

static void judge_counts(hydro_health_row_t *row)
{
    const hydro_station_t *station = row->station;
    const hydro_rates_t *rates = &row->rates;
    unsigned frames = station->frames[HYDRO_UP] + station->frames[HYDRO_DOWN];
    unsigned unanswered = rates->unanswered[HYDRO_DOWN];
    double share = 100.0 / frames;
    double offset = station->clock_offset;

    if (station->bad_checksums > 0)
        find(row, "finding.checksums", 40 + share * station->bad_checksums, _("checksum failures"),
             _("checksum failures: %u of %u frames"), station->bad_checksums, frames);
    if (rates->incomplete_transfers > 0)
        find(row, "finding.transfers", 30 + share * rates->incomplete_transfers, _("incomplete transfers"),
             _("incomplete transfers: %u"), rates->incomplete_transfers);
    if (offset > hydro_thresholds.clock_seconds)
        find(row, "finding.clock", 25, _("clock fast"), _("clock fast by %.0f s"), offset);
    if (-offset > hydro_thresholds.clock_seconds)
        find(row, "finding.clock", 25, _("clock slow"), _("clock slow by %.0f s"), -offset);
    if (station->faulty > 0)
        find(row, "finding.faulty", 20 + share * station->faulty, _("faulty frames"), _("faulty frames: %u of %u"),
             station->faulty, frames);
    if (unanswered > 0)
        find(row, "finding.unanswered", 10 + share * unanswered, _("unanswered requests"), _("unanswered requests: %u"),
             unanswered);
    if (rates->serial_gaps > 0)
        find(row, "finding.gaps", 5, _("gaps in serial numbers"), _("gaps in serial numbers: %u"), rates->serial_gaps);
    if (station->repeats > 0)
        find(row, "finding.repeats", 4, NULL, _("same data sent again under a new number: %u time%s"), station->repeats,
             plurality(station->repeats, "", "s"));
    if (station->alarms && *station->alarms)
        find(row, "finding.alarms", 2, _("alarms"), _("alarms: %s"),
             hydro_is_chinese() ? station->alarms_zh : station->alarms);
}

static void judge_trends(hydro_health_row_t *row)
{
    const hydro_trends_t *trends = &row->station->trends;
    double from = hydro_supply_fall(&trends->supply);

    for (unsigned i = 0; trends->courses && i < trends->courses->len; i++) {
        const hydro_course_t *course = &g_array_index(trends->courses, hydro_course_t, i);

        if (hydro_course_is_stuck(course))
            find(row, "finding.stuck", 28, NULL, _("%s stuck at %s for %d h from %s"), course->title, course->value,
                 (int)((course->longest.until - course->longest.since) / HYDRO_HOUR),
                 hydro_minute_text(course->longest.since).text);
    }
    if (hydro_supply_is_low(&trends->supply))
        find(row, "finding.supply", 26, NULL, _("supply low: %.2f V"), trends->supply.last[0]);
    if (from > 0)
        find(row, "finding.supply", 15, NULL, _("supply falling: from %.2f V to %.2f V"), from, trends->supply.last[0]);
}

static void add_notes(hydro_health_row_t *row, const hydro_overview_t *overview)
{
    const hydro_station_t *station = row->station;
    int stride = hydro_serials_stride(&station->serials);

    if (overview->acknowledged && row->findings->len > 0 && !(row->rates.availability >= hydro_thresholds.least_rate))
        g_ptr_array_add(row->notes, g_strdup(_("reports that the filter hides count as missed")));
    if (station->has_namesake)
        g_ptr_array_add(row->notes, g_strdup(_("two connections use its address at the same time")));
    else if (stride > 1)
        g_ptr_array_add(row->notes,
                        g_strdup_printf(_("serial numbers go up by %d, as if others took those between"), stride));
    if (station->serials.by_keep_alives > 1 && !station->serials.keeps_last)
        g_ptr_array_add(row->notes, g_strdup(_("keep-alives take serial numbers")));
    if (station->watch.bytes > 0)
        g_ptr_array_add(row->notes, g_strdup_printf(_("the capture lacks %u bytes that it sent"),
                                                    (unsigned)MIN(station->watch.bytes, UINT_MAX)));
}

static void clear_finding(void *data)
{
    g_free(((hydro_finding_t *)data)->name);
    g_free(((hydro_finding_t *)data)->words);
}

static void clear_row(void *data)
{
    hydro_health_row_t *row = data;

    if (!row->station->protocol)
        g_free((void *)row->station);
    g_array_unref(row->findings);
    g_ptr_array_unref(row->notes);
}

static hydro_health_row_t *add_row(GArray *rows, const hydro_station_t *station, hydro_rates_t rates)
{
    hydro_health_row_t row = {station, rates, g_array_new(false, false, sizeof(hydro_finding_t)),
                              g_ptr_array_new_with_free_func(g_free), 0};

    g_array_set_clear_func(row.findings, clear_finding);
    return &g_array_index(g_array_append_val(rows, row), hydro_health_row_t, rows->len - 1);
}

/* Only where a report was due, and no filter can have hidden it. */
static void find_unheard(hydro_health_row_t *row, const hydro_overview_t *overview)
{
    const char *station = row->station->address;

    if (row->station->frames[HYDRO_UP] == 0 && !row->rates.is_one_way && !overview->acknowledged &&
        hydro_is_listed(station) && overview->start < overview->end &&
        overview->end - overview->start >= hydro_station_interval(station))
        find(row, "finding.unheard", 250, NULL, _("listed, but never sent"));
}

static void add_unheard(GArray *rows, const hydro_overview_t *overview)
{
    GHashTable *known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    const char *listed;

    for (unsigned i = 0; i < rows->len; i++)
        g_hash_table_add(known, g_ascii_strdown(g_array_index(rows, hydro_health_row_t, i).station->address, -1));
    for (unsigned i = 0; (listed = hydro_listed_station(i)); i++) {
        hydro_station_t station = {
            .address = (char *)listed, .first_seen = HYDRO_NO_TIME, .last_seen = HYDRO_NO_TIME, .clock_offset = NAN};

        if (!g_hash_table_add(known, g_ascii_strdown(listed, -1)))
            continue;

        hydro_health_row_t *row =
            add_row(rows, g_memdup2(&station, sizeof station),
                    (hydro_rates_t){.availability = NAN, .completion = NAN, .response_mean = NAN});

        find_unheard(row, overview);
        if (row->findings->len == 0)
            g_array_set_size(rows, rows->len - 1);
    }
    g_hash_table_destroy(known);
}

/* Behind NAT, many stations have one address. Those that lack nothing were not the ones refused. */
static void judge_row(hydro_health_row_t *row, const hydro_overview_t *overview, bool shares_route)
{
    const hydro_refusals_t *refusals =
        row->station->peer ? hydro_overview_refusals(overview, row->station->route) : NULL;
    const hydro_refusals_t *own = shares_route ? NULL : refusals;

    find_unheard(row, overview);
    judge_refusals(row, own);
    judge_silence(row, overview, own);
    judge_rates(row);
    if (shares_route && row->findings->len > 0)
        judge_refusals(row, refusals);
    judge_acknowledgements(row, overview);
    judge_trends(row);
    judge_counts(row);
    add_notes(row, overview);
}

static int compare_rows(const void *first, const void *second)
{
    const hydro_health_row_t *a = first;
    const hydro_health_row_t *b = second;
    int by_address = strcmp(a->station->address, b->station->address);

    return a->weight > b->weight   ? -1
           : a->weight < b->weight ? 1
           : by_address            ? by_address
                                   : g_strcmp0(a->station->protocol, b->station->protocol);
}

GArray *hydro_judge(const hydro_network_t *network)
{
    GArray *rows = g_array_new(false, true, sizeof(hydro_health_row_t));
    GList *stations = g_hash_table_get_keys(network->stations);
    GHashTable *shared_routes = g_hash_table_new(g_int64_hash, g_int64_equal);

    g_array_set_clear_func(rows, clear_row);
    for (const GList *link = stations; link; link = link->next) {
        uint64_t *route = &((hydro_station_t *)link->data)->route;

        g_hash_table_insert(shared_routes, route, g_hash_table_contains(shared_routes, route) ? route : NULL);
    }
    for (const GList *link = stations; link; link = link->next) {
        hydro_health_row_t *row = add_row(rows, link->data, hydro_station_rates(network, link->data));

        judge_row(row, network->overview, g_hash_table_lookup(shared_routes, &row->station->route));
    }
    g_hash_table_destroy(shared_routes);
    g_list_free(stations);
    add_unheard(rows, network->overview);
    g_array_sort(rows, compare_rows);
    return rows;
}
