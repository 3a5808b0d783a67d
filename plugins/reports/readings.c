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
    FRAME,
    CAPTURED,
    PROTOCOL,
    STATION,
    OBSERVED,
    CODE,
    CHANNEL,
    STATISTIC,
    VALUE,
    UNIT,
    FLAG,
    NAME,
    NAME_ZH,
    PEER,
    REPEAT_OF,
    REMARK,
    COLUMNS
};

G_STATIC_ASSERT(G_N_ELEMENTS(columns) == COLUMNS);

#define MOST_CAUSES 8
#define GAVE_ROWS MOST_CAUSES /* in place of the number of one */
#define BATCH 65536           /* bytes that are written at once, where nobody waits for a row */

/* Cells that often are those of the row before, and then are not written anew. */
typedef struct {
    size_t first;
    size_t end;
    const char *cells[COLUMNS];
    GString *text; /* empty at the start of a frame */
} stretch_t;

typedef struct {
    GString *text;
    stretch_t head;
    stretch_t tail;
    hydro_memory_t *memory;
    struct {
        const char *cause;
        unsigned count;
    } barren[MOST_CAUSES]; /* frames that gave no readings */
    char *first_barren;    /* the place of the first */
    GHashTable *starts;    /* by packet: what was made of its last frame, if a later datagram may go on with that */
} readings_t;

static const char *const faults[] = {N_("with a bad check code"), N_("truncated"), N_("with another fault")};

static void start(hydro_run_t *run)
{
    readings_t state = {.text = g_string_new(""),
                        .head = {FRAME, OBSERVED, .text = g_string_new("")},
                        .tail = {UNIT, REPEAT_OF, .text = g_string_new("")},
                        .memory = hydro_memory_new(),
                        .starts = g_hash_table_new(NULL, NULL)};

    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++)
        state.barren[i].cause = faults[i];
    run->state = g_memdup2(&state, sizeof state);
    if (!(run->words & HYDRO_JSON)) {
        hydro_csv_append(state.text, columns, COLUMNS);
        hydro_csv_end_row(state.text);
    }
    hydro_report_write(run, state.text);
}

/* In JSON a value is a number with the digits that were sent. */
static void append_cells(GString *text, bool is_json, const char *const *cells, size_t first, size_t end)
{
    if (!is_json)
        hydro_csv_append(text, cells + first, end - first);
    for (size_t i = first; is_json && i < MIN(end, COLUMNS); i++) {
        g_string_append(text, i == 0 ? "{\"" : ", \"");
        g_string_append(text, columns[i]);
        g_string_append(text, "\": ");
        if (i == FRAME || i == VALUE || i == REPEAT_OF)
            g_string_append(text, cells[i] ? cells[i] : "null");
        else
            hydro_json_append(text, cells[i] ? cells[i] : "");
    }
}

static void append_stretch(GString *text, bool is_json, const char *const *cells, stretch_t *stretch)
{
    size_t size = (stretch->end - stretch->first) * sizeof *cells;

    if (stretch->text->len == 0 || memcmp(stretch->cells, cells + stretch->first, size) != 0) {
        memcpy(stretch->cells, cells + stretch->first, size);
        append_cells(g_string_truncate(stretch->text, 0), is_json, cells, stretch->first, stretch->end);
    }
    g_string_append_len(text, stretch->text->str, (gssize)stretch->text->len);
}

static void append_row(readings_t *state, bool is_json, const char *const *cells)
{
    append_stretch(state->text, is_json, cells, &state->head);
    append_cells(state->text, is_json, cells, state->head.end, state->tail.first);
    append_stretch(state->text, is_json, cells, &state->tail);
    append_cells(state->text, is_json, cells, state->tail.end, COLUMNS);
    if (is_json)
        g_string_append(state->text, "}\n");
    else
        hydro_csv_end_row(state->text);
}

/* Pictures and commands have no readings anyway, and what the capture has cut is counted elsewhere. */
static const char *why_barren(const hydro_frame_t *frame)
{
    bool is_bad = frame->checksum == PROTO_CHECKSUM_E_BAD;

    if (frame->snapped || !frame->sure || frame->is_carrier || (frame->station && frame->direction == HYDRO_DOWN))
        return NULL;
    if (!is_bad && (!frame->fault || frame->payload.is_picture))
        return frame->barren;
    return faults[frame->is_truncated ? 1 : is_bad ? 0 : 2];
}

static void note_start(readings_t *state, const hydro_frame_t *frame, size_t cause)
{
    if (frame->may_go_on)
        g_hash_table_insert(state->starts, GUINT_TO_POINTER(frame->pinfo->num), GUINT_TO_POINTER((unsigned)cause));
}

static void count_barren(readings_t *state, const hydro_frame_t *frame)
{
    const char *cause = why_barren(frame);
    size_t i = 0;

    if (!cause)
        return;
    while (i + 1 < MOST_CAUSES && state->barren[i].cause && strcmp(state->barren[i].cause, cause) != 0)
        i++;
    state->barren[i].cause = cause;
    state->barren[i].count++;
    note_start(state, frame, i);
    if (state->first_barren)
        return;
    state->first_barren = frame->line ? g_strdup_printf(P_("frame %u, line %s"), frame->pinfo->num, frame->line)
                                      : g_strdup_printf(P_("frame %u"), frame->pinfo->num);
}

/* One pass shows the start of a frame as a frame. Gives whether that start had all of its rows. */
static bool take_back_start(readings_t *state, const hydro_frame_t *frame)
{
    void *cause;
    unsigned left = 0;

    if (!frame->mends || !g_hash_table_steal_extended(state->starts, GUINT_TO_POINTER(frame->mends), NULL, &cause))
        return false;
    if (GPOINTER_TO_UINT(cause) == GAVE_ROWS)
        return frame->adds_only_end;
    state->barren[GPOINTER_TO_UINT(cause)].count--;
    for (size_t i = 0; i < MOST_CAUSES; i++)
        left += state->barren[i].count;
    if (left == 0)
        g_clear_pointer(&state->first_barren, g_free);
    return false;
}

static void finish(hydro_run_t *run)
{
    const readings_t *state = run->state;
    unsigned count = 0;

    hydro_report_write(run, state->text);
    for (size_t i = 0; i < MOST_CAUSES; i++) {
        if (state->barren[i].count > 0)
            g_string_append_printf(state->text, "%s%u %s", count > 0 ? ", " : "", state->barren[i].count,
                                   P_(state->barren[i].cause));
        count += state->barren[i].count;
    }
    if (count > 0)
        report_warning(P_("hydro: %u frame%s gave no readings: %s; the first is %s"), count, plurality(count, "", "s"),
                       state->text->str, state->first_barren);
    g_string_free(state->text, true);
    g_string_free(state->head.text, true);
    g_string_free(state->tail.text, true);
    hydro_memory_free(state->memory);
    g_hash_table_destroy(state->starts);
    g_free(state->first_barren);
    g_free(run->state);
}

static void write_rows(hydro_run_t *run, const hydro_frame_t *frame)
{
    readings_t *state = run->state;
    unsigned count = frame->readings ? wmem_array_get_count(frame->readings) : 0;

    if (take_back_start(state, frame))
        return;
    if (!hydro_frame_is_trusted(frame) || count == 0) {
        count_barren(state, frame);
        return;
    }
    note_start(state, frame, GAVE_ROWS);

    const hydro_reading_t *readings = wmem_array_get_raw(frame->readings);
    const uint32_t *repeats = hydro_repeats_of(state->memory, frame);
    const char *peer = hydro_peer_of(frame);
    hydro_time_text_t captured = hydro_time_to_text(hydro_capture_time(frame->pinfo), hydro_zone);
    hydro_time_text_t observed = {""};
    hydro_decimal_t number;
    hydro_decimal_t first;

    hydro_decimal_from_uint(frame->pinfo->num, 0, &number);
    g_string_truncate(state->head.text, 0);
    g_string_truncate(state->tail.text, 0);
    for (const hydro_reading_t *reading = readings; reading < readings + count; reading++) {
        uint32_t repeat_of = repeats[reading - readings];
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
            append_row(state, run->words & HYDRO_JSON, cells);
    }
    if (!(run->words & HYDRO_BATCH) || state->text->len >= BATCH)
        hydro_report_write(run, state->text);
}

const hydro_report_t hydro_readings_report = {.option = "hydro,readings",
                                              .words = HYDRO_JSON | HYDRO_UNIQUE | HYDRO_BATCH | HYDRO_SECOND_PASS,
                                              .has_readings = true,
                                              .is_for_scripts = true,
                                              .start = start,
                                              .frame = write_rows,
                                              .finish = finish};
