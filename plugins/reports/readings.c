/* -z hydro,readings: every measured value, as CSV or as JSON Lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/readings.h"

#include "common/codecs/language.h"
#include "common/codecs/number.h"
#include "common/codecs/quote.h"
#include "plugins/reports/repeats.h"

#include <epan/to_str.h>
#include <wsutil/report_message.h>

static const char *const columns[] = {"frame",   "captured",  "protocol",  "station", "observed", "code",
                                      "channel", "statistic", "value",     "unit",    "flag",     "name",
                                      "name_zh", "peer",      "repeat_of", "remark"};

enum {
    FRAME = 0,
    VALUE = 8,
    REPEAT_OF = 14,
    COLUMNS = G_N_ELEMENTS(columns)
};

enum {
    BAD_CHECK,
    TRUNCATED,
    OTHER_FAULT,
    CAUSES
};

typedef struct {
    GString *text;
    hydro_memory_t *memory;
    unsigned barren[CAUSES]; /* frames that gave no readings for a fault */
    char *first_barren;      /* the place of the first */
} readings_t;

static void start(hydro_run_t *run)
{
    GString *text = g_string_new("");

    run->state = g_memdup2(&(readings_t){.text = text, .memory = hydro_memory_new()}, sizeof(readings_t));
    for (size_t i = 0; i < COLUMNS && !(run->words & HYDRO_JSON); i++)
        g_string_append_printf(text, "%s%c", columns[i], i + 1 < COLUMNS ? ',' : '\n');
    hydro_report_write(run, text);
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
        if (i == FRAME || i == VALUE || i == REPEAT_OF)
            g_string_append(text, cells[i] ? cells[i] : "null");
        else
            hydro_json_append(text, cells[i] ? cells[i] : "");
    }
    g_string_append(text, "}\n");
}

/* Pictures and commands have no readings anyway, and what the capture has cut is counted elsewhere. */
static void count_barren(readings_t *state, const hydro_frame_t *frame)
{
    bool is_bad = frame->checksum == PROTO_CHECKSUM_E_BAD;

    if ((!is_bad && (!frame->fault || frame->payload.is_picture)) || frame->snapped || !frame->sure ||
        (frame->station && frame->direction == HYDRO_DOWN))
        return;
    state->barren[frame->is_truncated ? TRUNCATED : is_bad ? BAD_CHECK : OTHER_FAULT]++;
    if (state->first_barren)
        return;
    state->first_barren = frame->line ? g_strdup_printf(P_("frame %u, line %s"), frame->pinfo->num, frame->line)
                                      : g_strdup_printf(P_("frame %u"), frame->pinfo->num);
}

static void finish(hydro_run_t *run)
{
    static const char *const causes[CAUSES] = {N_("with a bad check code"), N_("truncated"), N_("with another fault")};
    const readings_t *state = run->state;
    unsigned count = 0;

    for (size_t i = 0; i < CAUSES; i++) {
        if (state->barren[i] > 0)
            g_string_append_printf(state->text, "%s%u %s", count > 0 ? ", " : "", state->barren[i], P_(causes[i]));
        count += state->barren[i];
    }
    if (count > 0)
        report_warning(P_("hydro: %u frame%s gave no readings: %s; the first is %s"), count, plurality(count, "", "s"),
                       state->text->str, state->first_barren);
    g_string_free(state->text, true);
    hydro_memory_free(state->memory);
    g_free(state->first_barren);
    g_free(run->state);
}

static void write_rows(hydro_run_t *run, const hydro_frame_t *frame)
{
    readings_t *state = run->state;
    unsigned count = wmem_array_get_count(frame->readings);

    if ((frame->checksum != PROTO_CHECKSUM_E_GOOD && !frame->unchecked) || count == 0) {
        count_barren(state, frame);
        return;
    }

    const hydro_reading_t *readings = wmem_array_get_raw(frame->readings);
    const char *peer = hydro_peer_of(frame);
    uint32_t copy_of = hydro_copy_of(state->memory, frame, true);
    hydro_time_text_t captured = hydro_time_to_text(hydro_capture_time(frame->pinfo), hydro_zone);
    hydro_time_text_t observed = {""};
    hydro_decimal_t number;
    hydro_decimal_t first;

    hydro_decimal_from_uint(frame->pinfo->num, 0, &number);
    for (const hydro_reading_t *reading = readings; reading < readings + count; reading++) {
        /* Without a time, the same value again is a new reading, unless its whole frame is a copy. */
        uint32_t repeat_of =
            reading->observed == HYDRO_NO_TIME ? copy_of : hydro_repeat_of(state->memory, frame, reading);
        const char *cells[COLUMNS] = {number.text,
                                      captured.text,
                                      frame->protocol->filter,
                                      reading->station,
                                      observed.text,
                                      reading->code,
                                      reading->channel,
                                      reading->statistic,
                                      reading->value,
                                      reading->unit,
                                      reading->flag,
                                      reading->name,
                                      reading->name_zh,
                                      peer,
                                      repeat_of ? first.text : NULL,
                                      reading->remark};

        if (reading == readings || reading->observed != reading[-1].observed ||
            reading->milliseconds != reading[-1].milliseconds)
            observed = hydro_exact_time_to_text(reading->observed, reading->milliseconds, hydro_zone);
        if (repeat_of)
            hydro_decimal_from_uint(repeat_of, 0, &first);
        if (!repeat_of || !(run->words & HYDRO_UNIQUE))
            (run->words & HYDRO_JSON ? append_json : append_csv)(state->text, cells);
    }
    hydro_report_write(run, state->text);
}

const hydro_report_t hydro_readings_report = {.option = "hydro,readings",
                                              .words = HYDRO_JSON | HYDRO_UNIQUE,
                                              .is_for_scripts = true,
                                              .start = start,
                                              .frame = write_rows,
                                              .finish = finish};
