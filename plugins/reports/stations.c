/* -z hydro,stations: a row for each station, the worst first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/stations.h"

#include "common/tables/user_names.h"
#include "plugins/reports/station.h"

#include <math.h>

#define LEAST_RATE 97 /* SL/T 427, chapter 8 */
#define MAX_CLOCK_OFFSET 120

typedef struct {
    const hydro_station_t *station;
    hydro_rates_t rates;
    GString *findings;
    double weight;
} row_t;

/* clang-format off */
static const hydro_column_t columns[] = {
    {"station", "Station", false},
    {"name", "Name", false},
    {"protocol", "Protocol", false},
    {"edition", "Edition", false},
    {"first_seen", "First seen", false},
    {"last_seen", "Last seen", false},
    {"frames_up", "Up", true},
    {"frames_down", "Down", true},
    {"checksum_failures", "Bad CRC", true},
    {"faulty_frames", "Faulty", true},
    {"resends", "Resends", true},
    {"unanswered_requests", "Unanswered", true},
    {"unacknowledged_reports", "Unacked", true},
    {"response_mean", "Mean s", true},
    {"response_max", "Max s", true},
    {"clock_offset", "Clock s", true},
    {"serial_gaps", "Gaps", true},
    {"reconnects", "Reconnects", true},
    {"incomplete_transfers", "Incomplete", true},
    {"voltage", "Volts", true},
    {"reports_received", "Reports", true},
    {"reports_due", "Due", true},
    {"interval", "Every s", true},
    {"interval_source", "Source", false},
    {"availability", "Avail %", true},
    {"commands", "Commands", true},
    {"completion", "Done %", true},
    {"alarms", "Alarms", false},
    {"findings", "Findings", false},
};
/* clang-format on */

static void find(row_t *row, bool holds, double weight, const char *format, ...) G_GNUC_PRINTF(4, 5);

static void find(row_t *row, bool holds, double weight, const char *format, ...)
{
    va_list arguments;

    if (!holds)
        return;
    g_string_append(row->findings, row->findings->len > 0 ? "; " : "");
    va_start(arguments, format);
    g_string_append_vprintf(row->findings, format, arguments);
    va_end(arguments);
    row->weight += weight;
}

/* Lost data weighs most, then data in doubt, then what the station reports of itself. */
static void judge(row_t *row)
{
    const hydro_station_t *station = row->station;
    const hydro_rates_t *rates = &row->rates;
    double share = 100.0 / (station->frames[HYDRO_UP] + station->frames[HYDRO_DOWN]);

    find(row, rates->availability < LEAST_RATE, 200 - rates->availability, "availability under %d%%", LEAST_RATE);
    find(row, rates->completion < LEAST_RATE, 150 - rates->completion, "completion under %d%%", LEAST_RATE);
    find(row, station->bad_checksums > 0, 40 + share * station->bad_checksums, "checksum failures");
    find(row, rates->incomplete_transfers > 0, 30 + share * rates->incomplete_transfers, "incomplete transfers");
    find(row, fabs(station->clock_offset) > MAX_CLOCK_OFFSET, 25, "clock %s",
         station->clock_offset > 0 ? "fast" : "slow");
    find(row, station->faulty > 0, 20 + share * station->faulty, "faulty frames");
    find(row, rates->unanswered[HYDRO_DOWN] > 0, 10 + share * rates->unanswered[HYDRO_DOWN], "unanswered requests");
    find(row, station->serial_gaps > 0, 5, "gaps in serial numbers");
    find(row, station->alarms && *station->alarms, 2, "alarms");
}

static int compare_rows(const void *first, const void *second)
{
    const row_t *a = first;
    const row_t *b = second;
    int by_address = strcmp(a->station->address, b->station->address);

    return a->weight > b->weight   ? -1
           : a->weight < b->weight ? 1
           : by_address            ? by_address
                                   : strcmp(a->station->protocol, b->station->protocol);
}

/* In the order of the columns. */
static void add_row(hydro_sheet_t *sheet, const row_t *row)
{
    const hydro_station_t *station = row->station;
    const hydro_rates_t *rates = &row->rates;
    const unsigned counts[] = {
        station->frames[HYDRO_UP], station->frames[HYDRO_DOWN],   station->bad_checksums,     station->faulty,
        station->resends,          rates->unanswered[HYDRO_DOWN], rates->unanswered[HYDRO_UP]};
    bool timed = rates->turnout.due > 0;

    hydro_sheet_text(sheet, station->address);
    hydro_sheet_text(sheet, hydro_station_name(station->address));
    hydro_sheet_text(sheet, station->protocol);
    hydro_sheet_text(sheet, station->edition);
    hydro_sheet_text(sheet, hydro_time_to_text(station->first_seen, hydro_zone).text);
    hydro_sheet_text(sheet, hydro_time_to_text(station->last_seen, hydro_zone).text);
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++)
        hydro_sheet_number(sheet, counts[i], 0);
    hydro_sheet_number(sheet, rates->response_mean, 3);
    hydro_sheet_number(sheet, isnan(rates->response_mean) ? NAN : station->response_max, 3);
    hydro_sheet_number(sheet, station->clock_offset, 0);
    hydro_sheet_number(sheet, station->serial_gaps, 0);
    hydro_sheet_number(sheet, station->reconnects, 0);
    hydro_sheet_number(sheet, rates->incomplete_transfers, 0);
    hydro_sheet_text(sheet, station->voltage);
    hydro_sheet_number(sheet, timed ? (double)rates->turnout.received : NAN, 0);
    hydro_sheet_number(sheet, timed ? (double)rates->turnout.due : NAN, 0);
    hydro_sheet_number(sheet, rates->interval_source ? (double)rates->turnout.interval : NAN, 0);
    hydro_sheet_text(sheet, rates->interval_source);
    hydro_sheet_number(sheet, floor(rates->availability * 10) / 10, 1); /* 96.97 must not show as 97.0 */
    hydro_sheet_number(sheet, rates->commands, 0);
    hydro_sheet_number(sheet, floor(rates->completion * 10) / 10, 1);
    hydro_sheet_text(sheet, station->alarms);
    hydro_sheet_text(sheet, row->findings->str);
}

static void start(hydro_run_t *run)
{
    run->state = hydro_network_new();
}

static void add_frame(hydro_run_t *run, const hydro_frame_t *frame)
{
    hydro_network_add(run->state, frame);
}

static void finish(hydro_run_t *run)
{
    const hydro_network_t *network = run->state;
    hydro_sheet_t sheet = hydro_sheet_new(columns, G_N_ELEMENTS(columns));
    GArray *rows = g_array_new(false, true, sizeof(row_t));
    GHashTableIter stations;
    void *station;

    for (g_hash_table_iter_init(&stations, network->stations); g_hash_table_iter_next(&stations, &station, NULL);) {
        row_t row = {station, hydro_station_rates(network, station), g_string_new(""), 0};

        judge(&row);
        g_array_append_val(rows, row);
    }
    g_array_sort(rows, compare_rows);
    for (unsigned i = 0; i < rows->len; i++) {
        add_row(&sheet, &g_array_index(rows, row_t, i));
        g_string_free(g_array_index(rows, row_t, i).findings, true);
    }
    g_array_free(rows, true);
    hydro_sheet_finish(&sheet, run->json);
}

const hydro_report_t hydro_stations_report = {
    .option = "hydro,stations", .start = start, .frame = add_frame, .finish = finish};
