/* The words of the page, under the names that its script uses.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/page_texts.h"

#include "common/codecs/language.h"

/* clang-format off */
const char *const hydro_page_texts[] = {
    "title", N_("Report on monitoring stations"),
    "period", N_("%s to %s, UTC%s"),
    "undated", N_("The input has no dates"),
    "totals", N_("Stations: %s. With findings: %s. Errors: %s. Warnings: %s. Packets: %s."),
    "wrong", N_("What is wrong"),
    "nothing", N_("Nothing is found wrong."),
    "more", N_("And %s more: see the table of stations."),
    "departures", N_("Departures from the standards"),
    "stations", N_("Stations"),
    "search", N_("Search"),
    "station", N_("Station"),
    "name", N_("Name"),
    "protocol", N_("Protocol"),
    "peer", N_("From"),
    "lastSeen", N_("Last seen"),
    "availability", N_("Avail %"),
    "reports", N_("Reports"),
    "findings", N_("Findings"),
    "received", N_("received"),
    "partly", N_("partly missed"),
    "missed", N_("missed"),
    "undue", N_("none due, or not captured"),
    "severity", N_("Severity"),
    "kind", N_("Kind"),
    "count", N_("Count"),
    "error", N_("error"),
    "warning", N_("warning"),
    "note", N_("note"),
    "remedy", N_("What to do"),
    "clause", N_("Clause"),
    "first", N_("Times: %s. The first is in frame %s."),
    "cut", N_("The first %s of its %s bytes"),
    "noStation", N_("outside any frame"),
    "figures", N_("Frames up: %s. Frames down: %s."),
    "turnout", N_("Reports: %s of %s, one each %s s."),
    "hint", N_("Click a station for its plots, pictures and departures."),
    "zoom", N_("Drag across a plot to zoom, and double-click it to zoom out."),
    "byCapture", N_("against the time of the capture"),
    "thinned", N_("thinned"),
    "notPlotted", N_("Values without a time, which are not plotted: %s"),
    "flagged", N_("Flagged values, in red: %s"),
    "noNumber", N_("Values without a number: %s"),
    "noPlots", N_("This build has no library for plots."),
    "pictures", N_("Pictures"),
    "incomplete", N_("incomplete"),
    "back", N_("Back to the stations"),
    NULL,
};
/* clang-format on */
