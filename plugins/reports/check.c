/* -z hydro,check: a row for each station and kind of departure.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/check.h"

#include "common/codecs/language.h"
#include "common/tables/user_names.h"
#include "plugins/reports/departures.h"
#include "plugins/reports/sheet.h"

static const hydro_column_t columns[] = {
    {"station", N_("Station"), false},   {"name", N_("Name"), false},     {"protocol", N_("Protocol"), false},
    {"severity", N_("Severity"), false}, {"kind", N_("Kind"), false},     {"count", N_("Count"), true},
    {"first_frame", N_("First"), true},  {"clause", N_("Clause"), false}, {"message", N_("Message"), false},
};

static void start(hydro_run_t *run)
{
    run->state = hydro_departures_new(0);
}

static void add_expert(hydro_run_t *run, const packet_info *pinfo, const expert_info_t *expert)
{
    hydro_departures_add(run->state, pinfo, expert);
}

static void add_frame(hydro_run_t *run, const hydro_frame_t *frame)
{
    hydro_departures_file(run->state, frame);
}

static void finish(hydro_run_t *run)
{
    hydro_sheet_t sheet = hydro_sheet_new(columns, G_N_ELEMENTS(columns));
    GList *departures = hydro_departures_list(run->state, run->is_filtered);

    for (const GList *link = departures; link; link = link->next) {
        const hydro_departure_t *departure = link->data;
        const char *severity = hydro_severity_name(departure->severity);

        hydro_sheet_text(&sheet, departure->station);
        hydro_sheet_text(&sheet, hydro_station_name(departure->station));
        hydro_sheet_text(&sheet, departure->protocol);
        hydro_sheet_text(&sheet, run->words & HYDRO_JSON ? severity : _(severity));
        hydro_sheet_text(&sheet, proto_registrar_get_abbrev(departure->kind));
        hydro_sheet_number(&sheet, departure->count, 0);
        hydro_sheet_number(&sheet, departure->first, 0);
        hydro_sheet_text(&sheet, departure->clause);
        hydro_sheet_text(&sheet, departure->message);
    }
    g_list_free(departures);
    hydro_sheet_finish(&sheet, run);
    hydro_departures_free(run->state);
}

const hydro_report_t hydro_check_report = {.option = "hydro,check",
                                           .words = HYDRO_JSON | HYDRO_TRANSLATED,
                                           .start = start,
                                           .frame = add_frame,
                                           .expert = add_expert,
                                           .finish = finish};
