/* -z hydro,stations: a row for each station, the worst first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/stations.h"

#include "common/codecs/language.h"
#include "common/tables/user_names.h"
#include "plugins/reports/brief.h"
#include "plugins/reports/sheet.h"

#include <math.h>

/* clang-format off */
static const hydro_column_t columns[] = {
    {"station", N_("Station"), false},
    {"name", N_("Name"), false},
    {"protocol", N_("Protocol"), false},
    {"edition", N_("Edition"), false},
    {"first_seen", N_("First seen"), false},
    {"last_seen", N_("Last seen"), false},
    {"frames_up", N_("Up"), true},
    {"frames_down", N_("Down"), true},
    {"checksum_failures", N_("Bad CRC"), true},
    {"faulty_frames", N_("Faulty"), true},
    {"resends", N_("Resends"), true},
    {"unanswered_requests", N_("Unanswered"), true},
    {"unacknowledged_reports", N_("Unacked"), true},
    {"response_mean", N_("Mean s"), true},
    {"response_max", N_("Max s"), true},
    {"clock_offset", N_("Clock s"), true},
    {"serial_gaps", N_("Gaps"), true},
    {"reconnects", N_("Reconnects"), true},
    {"incomplete_transfers", N_("Incomplete"), true},
    {"voltage", N_("Volts"), true},
    {"reports_received", N_("Reports"), true},
    {"reports_due", N_("Due"), true},
    {"interval", N_("Every s"), true},
    {"interval_source", N_("Source"), false},
    {"availability", N_("Avail %"), true},
    {"commands", N_("Commands"), true},
    {"completion", N_("Done %"), true},
    {"alarms", N_("Alarms"), false},
    {"findings", N_("Findings"), false},
    {"peer", N_("Peer"), false},
    {"notes", NULL, false},
};
/* clang-format on */

static void add_list(hydro_sheet_t *sheet, const GArray *findings, const GPtrArray *notes)
{
    GString *text = g_string_new("");

    for (unsigned i = 0; i < (findings ? findings->len : notes->len); i++)
        g_string_append_printf(text, "%s%s", i > 0 ? "; " : "",
                               findings ? g_array_index(findings, hydro_finding_t, i).name : (char *)notes->pdata[i]);
    hydro_sheet_text(sheet, text->str);
    g_string_free(text, true);
}

/* In the order of the columns. */
static void add_row(hydro_sheet_t *sheet, const hydro_health_row_t *row)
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
    hydro_sheet_number(sheet, rates->serial_gaps, 0);
    hydro_sheet_number(sheet, station->reconnects, 0);
    hydro_sheet_number(sheet, rates->incomplete_transfers, 0);
    hydro_sheet_text(sheet, station->voltage);
    hydro_sheet_number(sheet, timed ? (double)rates->turnout.received : NAN, 0);
    hydro_sheet_number(sheet, timed ? (double)rates->turnout.due : NAN, 0);
    hydro_sheet_number(sheet, rates->interval_source ? (double)rates->turnout.interval : NAN, 0);
    hydro_sheet_text(sheet, rates->interval_source);
    hydro_sheet_number(sheet, hydro_shown_rate(rates->availability), 1);
    hydro_sheet_number(sheet, rates->commands, 0);
    hydro_sheet_number(sheet, hydro_shown_rate(rates->completion), 1);
    hydro_sheet_text(sheet, hydro_is_chinese() ? station->alarms_zh : station->alarms);
    add_list(sheet, row->findings, NULL);
    hydro_sheet_text(sheet, station->peer);
    add_list(sheet, NULL, row->notes);
}

static void start(hydro_run_t *run)
{
    run->state = hydro_network_new(hydro_overview_new(run->is_filtered, NULL, NULL));
}

static void add_frame(hydro_run_t *run, const hydro_frame_t *frame)
{
    hydro_network_add(run->state, frame);
}

static void finish(hydro_run_t *run)
{
    GArray *rows = hydro_judge(run->state);

    if (run->words & (HYDRO_JSON | HYDRO_WIDE | HYDRO_CSV)) {
        hydro_sheet_t sheet = hydro_sheet_new(columns, G_N_ELEMENTS(columns));

        for (unsigned i = 0; i < rows->len; i++)
            add_row(&sheet, &g_array_index(rows, hydro_health_row_t, i));
        hydro_sheet_finish(&sheet, run);
    } else {
        hydro_write_brief(run, rows);
    }
    g_array_unref(rows);
}

const hydro_report_t hydro_stations_report = {.option = "hydro,stations",
                                              .words = HYDRO_JSON | HYDRO_WIDE | HYDRO_CSV | HYDRO_SECOND_PASS,
                                              .has_readings = true,
                                              .start = start,
                                              .frame = add_frame,
                                              .finish = finish};
