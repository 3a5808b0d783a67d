/* The layout of each function's body (G.3; SL 651 where SL/T 812.1 gives none).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/body.h"

#include "common/links/exchange.h"
#include "plugins/sl812/control.h"
#include "plugins/sl812/elements.h"
#include "plugins/sl812/equipment.h"
#include "plugins/sl812/marks.h"
#include "plugins/sl812/queries.h"
#include "plugins/sl812/series.h"
#include "plugins/sl812/settings.h"
#include "tables/sl812_functions.h"
#include "tables/sl812_parameters.h"

#define MAX_PARTS 2

/* The parts that follow the serial number and the send time. An acknowledgement has none. */
typedef struct {
    unsigned function;
    sl812_part_t *down[MAX_PARTS];
    sl812_part_t *up[MAX_PARTS];
    const sl812_grammar_t *command; /* of the downward parts, if an identifier of theirs may be a letter */
    bool acts;                      /* it changes something at the station */
    bool is_echoed;                 /* the last part of the reply repeats that of the command */
    bool no_command;                /* only the station starts it */
} layout_t;

/* The send time is the clock. */
static void show_clock(sl812_body_t *body)
{
    if (body->sent != HYDRO_NO_TIME)
        hydro_frame_detail(body->reader.frame, "%s", hydro_time_to_text(body->sent, hydro_zone).text);
}

static const sl812_grammar_t elements_wanted = {.table = &sl812_elements, .no_data = true};
static const sl812_grammar_t parameters_wanted = {.table = &sl812_parameters, .no_data = true};
static const sl812_grammar_t parameters_set = {.table = &sl812_parameters};

/* clang-format off */
static const layout_t layouts[] = {
    {0x2F, .no_command = true},
    {0x30, .no_command = true,                            .up = {sl812_report}},
    {0x31, .no_command = true,                            .up = {sl812_series_report}},
    {0x32, .no_command = true,                            .up = {sl812_report}},
    {0x33, .no_command = true,                            .up = {sl812_report}},
    {0x34, .no_command = true,                            .up = {sl812_report}},
    {0x35, .no_command = true,                            .up = {sl812_elements_only}},
    {0x36,                                                .up = {sl812_report}},
    {0x37,                                                .up = {sl812_report}},
    {0x38, .down = {sl812_period, sl812_wanted_elements}, .up = {sl812_series_report}},
    {0x39,                                                .up = {sl812_elements_only}},
    {0x3A, .down = {sl812_wanted_elements},               .up = {sl812_report}, .command = &elements_wanted},
    {0x40, .down = {sl812_basic_config},                  .up = {sl812_station, sl812_basic_config}, .acts = true,
                                                          .is_echoed = true},
    {0x41, .down = {sl812_wanted_config},                 .up = {sl812_station, sl812_basic_config}},
    {0x42, .down = {sl812_run_parameters},                .up = {sl812_station, sl812_run_parameters}, .acts = true,
                                                          .is_echoed = true,
                                                          .command = &parameters_set},
    {0x43, .down = {sl812_wanted_parameters},             .up = {sl812_station, sl812_run_parameters},
                                                          .command = &parameters_wanted},
    {0x44,                                                .up = {sl812_report}},
    {0x45,                                                .up = {sl812_station, sl812_version}},
    {0x46,                                                .up = {sl812_status_report}},
    {0x47, .down = {sl812_erase_guard},                   .up = {sl812_station}, .acts = true},
    {0x48, .down = {sl812_reset_guard},                   .up = {sl812_station}, .acts = true},
    {0x49, .down = {sl812_old_password, sl812_new_password},
                                                          .up = {sl812_station, sl812_new_password}, .acts = true,
                                                          .is_echoed = true},
    {0x4A, .down = {show_clock},                          .up = {sl812_station, show_clock}, .acts = true},
    {0x4B, .down = {sl812_elements_only},                 .up = {sl812_status_report}, .acts = true},
    {0x4C, .down = {sl812_pumps},                         .up = {sl812_station, sl812_pumps}, .acts = true,
                                                          .is_echoed = true},
    {0x4D, .down = {sl812_valves},                        .up = {sl812_station, sl812_valves}, .acts = true,
                                                          .is_echoed = true},
    {0x4E, .down = {sl812_gates},                         .up = {sl812_station, sl812_gates}, .acts = true},
    {0x4F, .down = {sl812_quota},                         .up = {sl812_station, sl812_quota}, .acts = true,
                                                          .is_echoed = true},
    {0x50,                                                .up = {sl812_station, sl812_counters}},
    {0x51,                                                .up = {sl812_station, show_clock}},
    {SL812_SOME_REPORT, .no_command = true,               .up = {sl812_report}},
    {SL812_SOME_SERIES, .no_command = true,               .up = {sl812_series_report}},
};
/* clang-format on */

static int hf_function;
static int hf_body;
static int hf_serial;
static int hf_sent;

static int ett_body;

static expert_field ei_reserved;
static expert_field ei_user;
static expert_field ei_no_command;
static expert_field ei_unanswerable;
static expert_field ei_serial;
static expert_field ei_space;

static const layout_t *find_layout(unsigned function)
{
    for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++)
        if (layouts[i].function == function)
            return &layouts[i];
    return NULL;
}

bool sl812_report_grammar(unsigned function, sl812_grammar_t *grammar)
{
    const layout_t *layout = find_layout(function);
    sl812_part_t *first = layout ? layout->up[0] : NULL;

    *grammar = (sl812_grammar_t){
        .table = &sl812_elements, .dialect = first == sl812_series_report ? SL812_SERIES : 0, .with_class = true};
    return first == sl812_report || first == sl812_series_report || first == sl812_elements_only;
}

const char *sl812_function_title(hydro_frame_t *frame, unsigned function)
{
    const hydro_row_t *row = hydro_table_find(&sl812_functions, function);

    if (function >= SL812_SOME_REPORT)
        return "Report (报文)";
    return row ? row->label : wmem_strdup_printf(frame->pinfo->pool, "Function %02XH", function);
}

void sl812_add_function(hydro_frame_t *frame, hydro_place_t at, unsigned function)
{
    proto_item *item = hydro_add_uint(at, hf_function, function);

    frame->payload.is_picture = function == SL812_PICTURE && frame->direction == HYDRO_UP;
    if (function >= SL812_FIRST_USER_FUNCTION)
        hydro_expert_format(frame->pinfo, item, &ei_user,
                            "Function %02XH is the maker's own, so its data is not decoded (table H.1)", function);
    else if (!hydro_table_find(&sl812_functions, function))
        hydro_expert_format(frame->pinfo, item, &ei_reserved,
                            "Function %02XH is reserved, so its data is not decoded (table H.1)", function);
}

/* 7.3.3.3.1, 7.3.3.3.2 */
static void dissect_stamp(sl812_body_t *body, sl812_message_t *message, const layout_t *layout)
{
    sl812_reader_t *reader = &body->reader;
    packet_info *pinfo = reader->frame->pinfo;
    bool up = reader->frame->direction == HYDRO_UP;
    proto_item *item = NULL;

    message->serial = sl812_take_uint(reader, 2, hf_serial, &item);
    body->sent = sl812_take_time(reader, 6, hf_sent, "7.3.3.3.2");
    message->sent = reader->sent = body->sent;
    if (reader->ascii && !reader->failed && reader->bytes[reader->offset - 1] == ' ')
        hydro_expert(pinfo, reader->tree, &ei_space);
    if (!up)
        sl812_addressee(body, layout ? layout->command : NULL);
    if ((!sl812_at_end(reader) && (!layout || layout->down[0])) || (message->may_command && message->serial == 0))
        message->acknowledges = false;
    if (up && message->serial == 0)
        hydro_expert_format(pinfo, item, &ei_serial, "The serial number is 0: expected 1 to 65535 (7.3.3.3.1)");
    else if (!up && message->serial > 0 && !message->acknowledges && !message->cut)
        hydro_expert_format(pinfo, item, &ei_serial, "The command has serial number %d: expected 0 (7.3.3.3.1)",
                            message->serial);
}

/* A body of no known layout is trusted with a stamp only if it has a valid time there. */
static void dissect_unknown(sl812_body_t *body, sl812_message_t *message)
{
    sl812_reader_t ahead = body->reader;
    sl812_field_t field;
    hydro_clock_t clock;

    if (sl812_try_take(&ahead, 2, &field) && sl812_try_take(&ahead, 6, &field) &&
        !hydro_clock_from_bcd(field.bytes, 6, &clock))
        dissect_stamp(body, message, NULL);
    hydro_add_undecoded(sl812_place(&body->reader, body->reader.offset, body->reader.end));
}

/* The length of what is left, and its sum, which does not change with the order of its groups. */
static uint32_t wish_of(const sl812_reader_t *reader)
{
    uint16_t sum = 0;

    for (int i = reader->offset; i < reader->end; i++)
        sum += (uint16_t)(reader->bytes[i] * (reader->bytes[i] + 257));
    return (uint32_t)(reader->end - reader->offset) << 16 | sum;
}

void sl812_dissect_body(const sl812_reader_t *reader, sl812_message_t *message)
{
    hydro_frame_t *frame = reader->frame;
    const layout_t *layout = find_layout(message->function);
    sl812_body_t body = {.reader = *reader, .message = message, .station = frame->station, .observed = HYDRO_NO_TIME};
    proto_item *item =
        proto_tree_add_item(reader->tree, hf_body, reader->tvb, reader->offset, reader->end - reader->offset, ENC_NA);

    body.reader.tree = proto_item_add_subtree(item, ett_body);
    message->role = layout && !layout->acts ? HYDRO_QUERY : HYDRO_COMMAND;
    /* No control body is as short as the serial number and the send time of an acknowledgement. */
    if (sl812_is_control(message->function) &&
        !(message->acknowledges && sl812_remaining(reader) <= SL812_STAMP_BYTES)) {
        sl812_dissect_control(&body.reader, message);
        return;
    }
    if (!layout) {
        dissect_unknown(&body, message);
        return;
    }
    dissect_stamp(&body, message, layout);
    message->digest = hydro_digest(reader->bytes + body.reader.offset, reader->end - body.reader.offset);
    if (message->acknowledges) {
        if (layout->function == SL812_KEEP_ALIVE)
            hydro_expert(frame->pinfo, item, &ei_unanswerable);
        sl812_finish(&body.reader, "the send time of an acknowledgement");
        return;
    }

    bool up = frame->direction == HYDRO_UP;
    sl812_part_t *const *parts = up ? layout->up : layout->down;

    if (!up && layout->no_command && !message->cut)
        hydro_expert_format(frame->pinfo, item, &ei_no_command,
                            "Function %02XH is no command: expected an acknowledgement (table H.1)", layout->function);
    for (size_t i = 0; i < MAX_PARTS && parts[i] && !body.reader.failed; i++) {
        message->wish = layout->is_echoed ? wish_of(&body.reader) : 0;
        parts[i](&body);
    }
    sl812_finish(&body.reader, "the last field of this function");
}

void sl812_register_body(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_function, {"Function", "sl812.function", FT_UINT8, BASE_HEX, VALS(sl812_functions_vals), 0, NULL, HFILL}},
        {&hf_body, {"Body", "sl812.body", FT_NONE, BASE_NONE, NULL, 0, "Of the message", HFILL}},
        {&hf_serial, {"Serial number", "sl812.serial", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_sent, {"Send time", "sl812.sent", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_reserved, {"sl812.function.reserved", PI_UNDECODED, PI_WARN, "Reserved function", EXPFILL}},
        {&ei_user, {"sl812.function.user", PI_UNDECODED, PI_NOTE, "Maker's function", EXPFILL}},
        {&ei_no_command, {"sl812.function.no_command", PI_PROTOCOL, PI_WARN, "Function is no command", EXPFILL}},
        {&ei_unanswerable,
         {"sl812.function.no_answer", PI_PROTOCOL, PI_NOTE, "Expected no answer to a keep-alive (G.3.2)", EXPFILL}},
        {&ei_serial, {"sl812.serial.invalid", PI_PROTOCOL, PI_WARN, "Invalid serial number", EXPFILL}},
        {&ei_space,
         {"sl812.sent.space", PI_PROTOCOL, PI_NOTE, "Expected no space after the send time (7.3.3.3.3)", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_body = hydro_register_subtree();
}
