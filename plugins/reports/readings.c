/* -z hydro,readings: every measured value, as CSV or as JSON Lines. It keeps nothing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/readings.h"

#include "common/codecs/number.h"
#include "common/codecs/quote.h"

static const char *const columns[] = {"frame",     "captured", "protocol", "station", "observed", "code",    "channel",
                                      "statistic", "value",    "unit",     "flag",    "name",     "name_zh", "remark"};

enum {
    FRAME = 0,
    VALUE = 8,
    COLUMNS = G_N_ELEMENTS(columns)
};

static void start(hydro_run_t *run)
{
    GString *text = run->state = g_string_new("");

    for (size_t i = 0; i < COLUMNS && !run->json; i++)
        g_string_append_printf(text, "%s%c", columns[i], i + 1 < COLUMNS ? ',' : '\n');
    hydro_report_write(text);
}

static void append_csv(GString *text, const char *const *cells)
{
    for (size_t i = 0; i < COLUMNS; i++) {
        if (cells[i])
            hydro_csv_append(text, cells[i]);
        g_string_append_c(text, i + 1 < COLUMNS ? ',' : '\n');
    }
}

/* A value is a number with the digits that were sent. */
static void append_json(GString *text, const char *const *cells)
{
    for (size_t i = 0; i < COLUMNS; i++) {
        g_string_append(text, i == 0 ? "{\"" : ", \"");
        g_string_append(text, columns[i]);
        g_string_append(text, "\": ");
        if (i == FRAME || i == VALUE)
            g_string_append(text, cells[i] ? cells[i] : "null");
        else
            hydro_json_append(text, cells[i] ? cells[i] : "");
    }
    g_string_append(text, "}\n");
}

static void write_rows(hydro_run_t *run, const hydro_frame_t *frame)
{
    unsigned count = wmem_array_get_count(frame->readings);

    if ((frame->checksum != PROTO_CHECKSUM_E_GOOD && !frame->unchecked) || count == 0)
        return;

    const hydro_reading_t *readings = wmem_array_get_raw(frame->readings);
    hydro_time_text_t captured = hydro_time_to_text(hydro_capture_time(frame->pinfo), hydro_zone);
    hydro_time_text_t observed = {""};
    hydro_decimal_t number;

    hydro_decimal_from_uint(frame->pinfo->num, 0, &number);
    for (const hydro_reading_t *reading = readings; reading < readings + count; reading++) {
        const char *cells[COLUMNS] = {number.text,      captured.text,  frame->protocol->filter, reading->station,
                                      observed.text,    reading->code,  reading->channel,        reading->statistic,
                                      reading->value,   reading->unit,  reading->flag,           reading->name,
                                      reading->name_zh, reading->remark};

        if (reading == readings || reading->observed != reading[-1].observed ||
            reading->milliseconds != reading[-1].milliseconds)
            observed = hydro_exact_time_to_text(reading->observed, reading->milliseconds, hydro_zone);
        (run->json ? append_json : append_csv)(run->state, cells);
    }
    hydro_report_write(run->state);
}

const hydro_report_t hydro_readings_report = {.option = "hydro,readings", .start = start, .frame = write_rows};
