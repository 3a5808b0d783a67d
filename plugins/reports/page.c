/* -z hydro,report: one page of HTML. This writes its data as JSON, and page/page.js shows that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/page.h"

#include "assets/page.h"
#include "common/codecs/language.h"
#include "common/codecs/number.h"
#include "common/codecs/quote.h"
#include "common/links/losses.h"
#include "common/tables/user_names.h"
#include "plugins/reports/album.h"
#include "plugins/reports/departures.h"
#include "plugins/reports/findings.h"
#include "plugins/reports/page_texts.h"
#include "plugins/reports/plots.h"
#include "plugins/reports/strip.h"

#include <math.h>

#define FRAME_BYTES 1100         /* a whole packet of HJ 212 */
#define PICTURE_BYTES (50 << 20) /* in all */
#define DATA_MARK "<!-- data -->"

typedef struct {
    hydro_network_t *network;
    hydro_departures_t *departures;
    hydro_plots_t plots;
    hydro_album_t album;
    GPtrArray *pictures; /* of export_object_entry_t */
    size_t picture_bytes;
    unsigned dropped_pictures; /* that begin past the most bytes */
    GHashTable *arrivals;      /* by station */
    bool is_thinned;
} page_t;

static void start(hydro_run_t *run)
{
    page_t page = {.network = hydro_network_new(hydro_overview_new(run->is_filtered, NULL, NULL)),
                   .departures = hydro_departures_new(FRAME_BYTES),
                   .plots = hydro_plots_new(),
                   .album = hydro_album_new(),
                   .pictures = g_ptr_array_new_with_free_func((GDestroyNotify)eo_free_entry),
                   .arrivals = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref)};

    run->state = g_memdup2(&page, sizeof page);
}

static void add_expert(hydro_run_t *run, const packet_info *pinfo, const expert_info_t *expert)
{
    hydro_departures_add(((page_t *)run->state)->departures, pinfo, expert);
}

static void list_picture(void *pictures, export_object_entry_t *entry)
{
    g_ptr_array_add(pictures, entry);
}

static void add_picture(page_t *page, const hydro_frame_t *frame)
{
    const hydro_payload_t *payload = &frame->payload;
    tvbuff_t *bytes = payload->part ? payload->part : payload->whole;

    if (page->picture_bytes > PICTURE_BYTES) {
        page->dropped_pictures += payload->starts || (payload->whole && !payload->part);
        return;
    }
    page->picture_bytes += bytes ? tvb_captured_length(bytes) : 0;
    hydro_album_add(&page->album, &(export_object_list_t){.add_entry = list_picture, .gui_data = page->pictures},
                    frame);
}

static void add_frame(hydro_run_t *run, const hydro_frame_t *frame)
{
    page_t *page = run->state;
    hydro_station_t *station = hydro_network_add(page->network, frame);
    hydro_arrival_time_t arrival = {frame->health.schedule, hydro_capture_time(frame->pinfo)};

    hydro_departures_file(page->departures, frame);
    if (station && frame->payload.is_picture)
        add_picture(page, frame);
    if (!station || !hydro_frame_is_trusted(frame))
        return;
    hydro_plots_add(&page->plots, station, frame);
    if (!arrival.schedule || arrival.time == HYDRO_NO_TIME)
        return;
    if (!g_hash_table_contains(page->arrivals, station))
        g_hash_table_insert(page->arrivals, station, g_array_new(false, false, sizeof arrival));
    g_array_append_vals(g_hash_table_lookup(page->arrivals, station), &arrival, 1);
}

/* Writes the comma that the next value needs, and its key if it has one. */
static GString *next(GString *json, const char *key)
{
    if (!strchr("[{", json->str[json->len - 1]))
        g_string_append_c(json, ',');
    if (key)
        g_string_append_printf(json, "\"%s\":", key);
    return json;
}

static void put_text(GString *json, const char *key, const char *text)
{
    hydro_json_append(next(json, key), text);
}

static void put_bus(GString *json, uint64_t bus)
{
    g_autofree char *text = g_strdup_printf("%" G_GINT64_MODIFIER "x", (guint64)bus);

    put_text(json, "bus", text);
}

static void put_number(GString *json, const char *key, double number)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    g_string_append(next(json, key), isnan(number) ? "null" : g_ascii_formatd(text, sizeof text, "%.15g", number));
}

static void put_time(GString *json, const char *key, hydro_time_t time)
{
    put_number(json, key, time == HYDRO_NO_TIME ? NAN : (double)time);
}

static void open_value(GString *json, const char *key, char bracket)
{
    g_string_append_c(next(json, key), bracket);
}

/* Text from the wire must not end the element that it is in. */
static void write_block(const hydro_run_t *run, const char *id, GString *json)
{
    GString *block = g_string_new("");

    g_string_printf(block, "<script type=\"application/json\" id=\"%s\">", id);
    for (const char *text = json->str; *text; text++) {
        size_t plain = strcspn(text, "<");

        g_string_append(g_string_append_len(block, text, (gssize)plain), text[plain] ? "\\u003C" : "");
        text += plain - (text[plain] == '\0');
    }
    hydro_report_write(run, g_string_append(block, "}</script>\n"));
    g_string_free(block, true);
    g_string_assign(json, "{");
}

/* Each station's own block is read only when it is shown. */
static void write_details(const hydro_run_t *run, const GArray *rows, GString *json)
{
    page_t *page = run->state;
    GHashTable *albums = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_slist_free);

    for (unsigned i = page->pictures->len; i-- > 0;) {
        export_object_entry_t *entry = page->pictures->pdata[i];
        GSList *others = g_hash_table_lookup(albums, entry->hostname);

        g_hash_table_steal(albums, entry->hostname);
        g_hash_table_insert(albums, entry->hostname, g_slist_prepend(others, entry));
    }
    for (unsigned i = 0; i < rows->len; i++) {
        const hydro_station_t *station = g_array_index(rows, hydro_health_row_t, i).station;
        char id[sizeof "station-4294967295"];

        page->is_thinned |= hydro_plots_write(&page->plots, station, next(json, "plots"));
        open_value(json, "pictures", '[');
        for (const GSList *link = g_hash_table_lookup(albums, station->address); link; link = link->next) {
            const export_object_entry_t *entry = link->data;
            char *encoded = g_base64_encode(entry->payload_data, entry->payload_len);

            open_value(json, NULL, '{');
            put_text(json, "name", entry->filename);
            put_text(json, "type", entry->content_type);
            g_string_append_printf(next(json, "bytes"), "\"%s\"}", encoded);
            g_free(encoded);
        }
        g_hash_table_remove(albums, station->address);
        g_snprintf(id, sizeof id, "station-%u", i);
        write_block(run, id, g_string_append_c(json, ']'));
    }
    g_hash_table_destroy(albums);
}

static void put_station(GString *json, const page_t *page, const hydro_health_row_t *row, GHashTable *kinds)
{
    const hydro_station_t *station = row->station;

    open_value(json, NULL, '{');
    put_text(json, "address", station->address);
    put_text(json, "name", hydro_station_name(station->address));
    put_text(json, "protocol", station->protocol);
    put_text(json, "edition", _(station->edition));
    put_bus(json, station->bus);
    put_text(json, "peer", station->peer);
    put_time(json, "lastSeen", station->last_seen);
    put_number(json, "availability", hydro_shown_rate(row->rates.availability));
    put_number(json, "received", row->rates.turnout.received);
    put_number(json, "due", row->rates.turnout.due);
    put_number(json, "interval", row->rates.turnout.interval);
    put_number(json, "framesUp", station->frames[HYDRO_UP]);
    put_number(json, "framesDown", station->frames[HYDRO_DOWN]);
    put_text(json, "strip",
             hydro_strip_of(g_hash_table_lookup(page->arrivals, station), &row->rates, page->network->overview).cells);
    open_value(json, "findings", '[');
    for (unsigned i = 0; i < row->findings->len; i++) {
        const hydro_finding_t *finding = &g_array_index(row->findings, hydro_finding_t, i);

        open_value(json, NULL, '{');
        put_text(json, "kind", finding->kind);
        put_text(json, "words", finding->words);
        g_string_append_c(json, '}');
        g_hash_table_add(kinds, (void *)finding->kind);
    }
    open_value(g_string_append_c(json, ']'), "notes", '[');
    for (unsigned i = 0; i < row->notes->len; i++)
        put_text(json, NULL, row->notes->pdata[i]);
    g_string_append(json, "]}");
}

static void put_departure(GString *json, const hydro_departure_t *departure, GHashTable *kinds)
{
    const char *kind = proto_registrar_get_abbrev(departure->kind);
    size_t length = 0;
    const uint8_t *bytes = departure->bytes ? g_bytes_get_data(departure->bytes, &length) : NULL;
    char hex[2 * FRAME_BYTES + 1];

    hydro_bytes_to_hex(bytes, length, hex);
    open_value(json, NULL, '{');
    put_text(json, "address", departure->station);
    put_bus(json, departure->bus);
    put_text(json, "protocol", departure->protocol);
    put_text(json, "severity", hydro_severity_name(departure->severity));
    put_text(json, "kind", kind);
    put_number(json, "count", departure->count);
    put_number(json, "frame", departure->first);
    put_text(json, "clause", departure->clause);
    put_text(json, "message", departure->message);
    put_text(json, "hex", hex);
    put_number(json, "length", departure->length);
    g_string_append_c(json, '}');
    g_hash_table_add(kinds, (void *)kind);
}

static void put_remedy(void *kind, void *same _U_, void *json)
{
    put_text(json, kind, hydro_remedy(kind));
}

/* What the page, or the capture, lacks. */
static void put_limits(GString *json, const hydro_run_t *run)
{
    const page_t *page = run->state;
    char *texts[] = {
        hydro_describe_losses(),
        run->is_filtered
            ? g_strdup(_("Only the packets that a filter chose are shown. Reports are due over the whole capture."))
            : NULL,
        page->is_thinned
            ? g_strdup_printf(_("Plots of more than %u points are thinned. They keep their peaks and their gaps."),
                              page->plots.longest * 3 / 4)
            : NULL,
        page->plots.dropped ? g_strdup_printf(_("%u readings are not plotted, since a station has at most %d plots."),
                                              page->plots.dropped, HYDRO_MOST_PLOTS)
                            : NULL,
        page->dropped_pictures
            ? g_strdup_printf(_("%u pictures are left out, since the page holds at most %d MB of them."),
                              page->dropped_pictures, PICTURE_BYTES >> 20)
            : NULL,
    };

    open_value(json, "limits", '[');
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        if (texts[i])
            put_text(json, NULL, texts[i]);
        g_free(texts[i]);
    }
    g_string_append_c(json, ']');
}

static void write_summary(const hydro_run_t *run, const GArray *rows, GString *json)
{
    page_t *page = run->state;
    const hydro_overview_t *overview = page->network->overview;
    bool is_dated = overview->start <= overview->end;
    GList *departures = hydro_departures_list(page->departures, run->is_filtered);
    GHashTable *kinds = g_hash_table_new(g_str_hash, g_str_equal);

    put_text(json, "language", hydro_is_chinese() ? "zh-CN" : "en");
    put_text(json, "version", HYDRO_VERSION);
    put_number(json, "zone", hydro_zone);
    put_time(json, "start", is_dated ? overview->start : HYDRO_NO_TIME);
    put_time(json, "end", is_dated ? overview->end : HYDRO_NO_TIME);
    put_number(json, "packets", overview->packets);
    put_limits(json, run);
    open_value(json, "stations", '[');
    for (unsigned i = 0; i < rows->len; i++)
        put_station(json, page, &g_array_index(rows, hydro_health_row_t, i), kinds);
    open_value(g_string_append_c(json, ']'), "departures", '[');
    for (const GList *link = departures; link; link = link->next)
        put_departure(json, link->data, kinds);
    open_value(g_string_append_c(json, ']'), "remedies", '{');
    g_hash_table_foreach(kinds, put_remedy, json);
    open_value(g_string_append_c(json, '}'), "texts", '{');
    for (const char *const *text = hydro_page_texts; *text; text += 2)
        put_text(json, text[0], _(text[1]));
    write_block(run, "summary", g_string_append_c(json, '}'));
    g_hash_table_destroy(kinds);
    g_list_free(departures);
}

static void finish(hydro_run_t *run)
{
    page_t *page = run->state;
    const char *html = (const char *)page_asset;
    const char *mark = strstr(html, DATA_MARK);
    GArray *rows = hydro_judge(page->network);
    GString *text = g_string_new_len(html, mark - html);

    hydro_album_clear(&page->album);
    hydro_report_write(run, text);
    write_details(run, rows, g_string_assign(text, "{"));
    write_summary(run, rows, text);
    hydro_report_write(run, g_string_assign(text, mark + strlen(DATA_MARK)));
    g_string_free(text, true);
    g_array_unref(rows);
    g_hash_table_destroy(page->arrivals);
    g_ptr_array_unref(page->pictures);
    hydro_plots_clear(&page->plots);
    hydro_departures_free(page->departures);
    hydro_network_free(page->network);
    g_free(page);
}

const hydro_report_t hydro_page_report = {.option = "hydro,report",
                                          .has_readings = true,
                                          .start = start,
                                          .frame = add_frame,
                                          .expert = add_expert,
                                          .finish = finish};
