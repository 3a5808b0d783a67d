/* CHES: tells commands, replies and data frames apart. A reply does not say what it answers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/ches/ches.h"

#include "common/links/exchange.h"
#include "common/links/pass_state.h"
#include "common/links/station_side.h"
#include "plugins/ches/commands.h"
#include "plugins/ches/floats.h"
#include "plugins/ches/text.h"
#include "plugins/ches/values.h"
#include "tables/ches_frames.h"
#include "tables/ches_functions.h"
#include "tables/ches_quantities.h"

#define ALL 0xFFFF
/* A later frame is not taken for the reply. The text sets no time. */
#define REPLY_SECONDS 60

static int hf_start;
static int hf_function;
static int hf_instrument;
static int hf_group;
static int hf_checksum;
static int hf_end;

static expert_field ei_user;
static expert_field ei_reserved;
static expert_field ei_no_command;
static expert_field ei_ambiguous;
static expert_field ei_from_group;

static bool is_text(uint8_t start)
{
    return !hydro_table_find(&ches_frames, start);
}

static hydro_match_t probe(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    return (is_text(bytes[0]) ? ches_probe_text : ches_probe_binary)(bytes, length, final, site);
}

static const char *title_of(hydro_frame_t *frame, unsigned code)
{
    const hydro_row_t *function = hydro_table_find(&ches_functions, code);

    return function ? function->label : wmem_strdup_printf(frame->pinfo->pool, "Function %02XH", code);
}

/* Table 3 */
static void identify(hydro_frame_t *frame, hydro_place_t at, hydro_direction_t direction, const char *title)
{
    unsigned instrument = tvb_get_letohs(at.tvb, at.offset);
    proto_item *item = hydro_add_uint(at, hf_instrument, instrument);

    if (instrument == ALL)
        proto_item_append_text(item, " (all)");
    else if (instrument >= CHES_FIRST_GROUP)
        hydro_add_uint(at, hf_group, instrument & 0xFF);
    if (instrument >= CHES_FIRST_GROUP && direction == HYDRO_UP)
        hydro_expert_format(frame->pinfo, item, &ei_from_group,
                            "The sender is the group %04X: expected an instrument, 0000 to FEFF (table 3)", instrument);
    hydro_frame_identify(frame, at.tree, at.tvb, at.offset, at.length,
                         instrument >= CHES_FIRST_GROUP ? wmem_strdup_printf(frame->pinfo->pool, "%04X", instrument)
                                                        : hydro_channel(frame, instrument),
                         direction, title);
}

static unsigned tag_of(const ches_command_t *command)
{
    return (command->function << 16 | command->parameter) + 1;
}

static void dissect_command(const ches_data_t *data, const uint8_t *bytes)
{
    hydro_frame_t *frame = data->frame;
    hydro_place_t at = {data->at.tree, data->at.tvb, 1, 1};
    const hydro_row_t *function = hydro_table_find(&ches_functions, bytes[1]);
    ches_command_t command = {.time = frame->pinfo->abs_ts,
                              .side = frame->side,
                              .packet = frame->pinfo->num,
                              .instrument = ches_word(bytes + 2),
                              .function = bytes[1],
                              .parameter = ches_word(bytes + 4),
                              .damaged = !data->verified};
    proto_item *item = hydro_add_uint(at, hf_function, command.function);

    identify(frame, (hydro_place_t){at.tree, at.tvb, 2, 2}, HYDRO_DOWN, title_of(frame, command.function));
    ches_dissect_parameter(frame, (hydro_place_t){at.tree, at.tvb, 4, 2}, function);
    if (!function)
        hydro_expert_format(frame->pinfo, item, command.function >= CHES_FIRST_USER_FUNCTION ? &ei_user : &ei_reserved,
                            "Function %02XH is %s (appendix C)", command.function,
                            command.function >= CHES_FIRST_USER_FUNCTION ? _("the maker's own") : _("reserved"));
    if (data->verified) {
        hydro_request_t request = {.digest = hydro_digest(bytes, CHES_COMMAND_LENGTH), .tag = tag_of(&command)};

        request.role = command.instrument >= CHES_FIRST_GROUP || function == CHES_IDENTIFIER_QUERY ? HYDRO_STEP
                       : function && function->layout == CHES_FUNCTIONS_RESULT                     ? HYDRO_COMMAND
                                                                                                   : HYDRO_QUERY;
        hydro_exchange_request(frame, at.tree, at.tvb, &request);
    }
    ches_learn_command(frame, command);
}

static const hydro_row_t *function_of(const ches_command_t *command)
{
    return command ? hydro_table_find(&ches_functions, command->function) : NULL;
}

static ches_open_t open_commands(const ches_data_t *data)
{
    ches_open_t all = ches_open_commands(&data->frame->site, data->instrument);
    ches_open_t open = {0};

    for (unsigned i = 0; i < all.count; i++)
        if (hydro_is_other_side(data->frame, all.commands[i]->side) &&
            hydro_is_within(data->frame->pinfo, &all.commands[i]->time, REPLY_SECONDS))
            open.commands[open.count++] = all.commands[i];
    return open;
}

/* 7.6 prints replies with A5. A frame of one value is one too, unless it may as well be a sample. */
static bool may_answer(const ches_data_t *data, const ches_command_t *command)
{
    const hydro_row_t *function = function_of(command);

    if (!function || !ches_suits(data, function))
        return !function && data->start == CHES_COMMAND_FRAME;
    if (data->start == CHES_COMMAND_FRAME)
        return true;
    if (function->layout == CHES_FUNCTIONS_RESULT && ches_word(data->bytes) == CHES_DONE)
        return true;
    return function != CHES_START && ches_mode_of(&data->frame->site, data->instrument, command) != CHES_SAMPLING;
}

/* The command that the frame replies to, or NULL. `rival` is set to one of another function that it suits too. */
static const ches_command_t *find_command(const ches_data_t *data, const ches_open_t *open,
                                          const ches_command_t **rival)
{
    const ches_command_t *command = NULL;

    for (unsigned i = 0; i < open->count; i++) {
        if (!may_answer(data, open->commands[i]))
            continue;
        if (!command)
            command = open->commands[i];
        else if (open->commands[i]->function != command->function)
            *rival = open->commands[i];
    }
    return command || data->start != CHES_COMMAND_FRAME ? command : open->commands[0];
}

static void link_reply(const ches_data_t *data, const ches_command_t *command)
{
    ches_learn_answer(data->frame, data->instrument, command); /* a damaged reply has taken its turn too */
    if (!data->verified)
        return;
    if (command->instrument != data->instrument ||
        !hydro_exchange_exact_response(data->frame, data->at.tree, data->at.tvb, 0, tag_of(command)))
        hydro_exchange_follow(data->frame, data->at.tree, data->at.tvb, command->packet, &command->time);
}

static void dissect_reply(const ches_data_t *data, const ches_command_t *command)
{
    hydro_frame_t *frame = data->frame;
    const hydro_row_t *function = function_of(command);

    identify(frame, (hydro_place_t){data->at.tree, data->at.tvb, 1, 2}, HYDRO_UP,
             command ? title_of(frame, command->function) : "Reply (回复帧)");
    if (!command) {
        hydro_expert(frame->pinfo, hydro_add_undecoded(data->at), &ei_no_command);
        return;
    }
    proto_item_set_generated(
        hydro_add_uint((hydro_place_t){data->at.tree, data->at.tvb, 0, 0}, hf_function, command->function));
    if (function)
        ches_dissect_reply(data, function);
    else
        hydro_expert_format(frame->pinfo, hydro_add_undecoded(data->at), &ei_user,
                            "The reply to function %02XH has no layout in the standard (appendix C)",
                            command->function);
    link_reply(data, command);
    if (function == CHES_SET_IDENTIFIER && data->verified && data->at.length == 2 &&
        ches_word(data->bytes) == CHES_DONE) {
        ches_learn_identifier(frame, command->instrument < CHES_FIRST_GROUP ? command->instrument : data->instrument,
                              command->parameter);
        ches_learn_answer(frame, command->parameter, command); /* or it would stay open under the new identifier */
    }
}

static void dissect_samples(const ches_data_t *data, const ches_open_t *open)
{
    identify(data->frame, (hydro_place_t){data->at.tree, data->at.tvb, 1, 2}, HYDRO_UP,
             hydro_table_find(&ches_frames, data->start)->label);
    ches_dissect_values(data);
    if (open->count == 0 && data->verified)
        ches_learn_sample(data->frame, data->instrument);
    for (unsigned i = 0; i < open->count; i++)
        if (function_of(open->commands[i]) == CHES_START)
            link_reply(data, open->commands[i]);
}

/* A reply of three bytes is as long as a command. On a line without direction, only its content tells. */
static bool is_command(const ches_data_t *data, const ches_command_t *asked)
{
    if (data->start != CHES_COMMAND_FRAME || data->at.length != CHES_COMMAND_LENGTH - CHES_DATA - CHES_TRAILER)
        return false;
    if (!asked || !(data->frame->side & HYDRO_BOTH_SIDES))
        return !asked;
    if (asked->instrument == data->instrument && !ches_is_function(data->instrument & 0xFF))
        return false;
    return !(function_of(asked) == CHES_TYPES_QUERY && ches_type_size(data->bytes[0]) &&
             ches_type_size(data->bytes[1]) && ches_type_size(data->bytes[2]));
}

static void doubt_reply(ches_data_t *data, const ches_command_t *command, const ches_command_t *rival)
{
    hydro_frame_t *frame = data->frame;
    const char *remark = NULL;

    if (rival)
        remark = hydro_remark(frame, data->at.tree, &ei_ambiguous,
                              "A reply names no function (7.6): this one may also answer %02XH in frame %u",
                              rival->function, rival->packet);
    else if (data->start == CHES_FLOAT_FRAME && ches_mode_of(&frame->site, data->instrument, command) == CHES_UNSEEN)
        remark = hydro_remark(
            frame, data->at.tree, &ei_ambiguous,
            "The instrument has sent nothing else yet, and may be sampling: this may be a sample and no reply (7.6)");
    if (remark)
        hydro_frame_doubt(frame, remark);
    data->doubtful = remark;
}

static void dissect_content(ches_data_t *data, const uint8_t *bytes)
{
    ches_open_t open = open_commands(data);
    const ches_command_t *rival = NULL;
    const ches_command_t *command = find_command(data, &open, &rival);

    if (is_command(data, command)) {
        dissect_command(data, bytes);
    } else if (command || data->start == CHES_COMMAND_FRAME) {
        doubt_reply(data, command, rival);
        dissect_reply(data, command);
    } else {
        dissect_samples(data, &open);
    }
}

static void dissect(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    int length = (int)tvb_captured_length(tvb);
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, length);

    if (is_text(bytes[0])) {
        ches_dissect_text(frame, tvb, tree);
        return;
    }

    uint8_t crc = ches_crc(bytes, length);
    ches_data_t data = {.frame = frame,
                        .at = {tree, tvb, CHES_DATA, length - CHES_DATA - CHES_TRAILER},
                        .bytes = bytes + CHES_DATA,
                        .start = bytes[0],
                        .instrument = ches_word(bytes + 1),
                        .verified = crc == bytes[length - CHES_TRAILER]};

    proto_tree_add_item(tree, hf_start, tvb, 0, 1, ENC_NA);
    dissect_content(&data, bytes);
    hydro_add_checksum(frame, (hydro_place_t){tree, tvb, length - CHES_TRAILER, 1}, hf_checksum, crc);
    proto_tree_add_item(tree, hf_end, tvb, length - 1, 1, ENC_NA);
    if (data.verified && frame->sure)
        ches_learn_spoken(frame);
}

static void register_fields(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_start, {"Start code", "ches.start", FT_UINT8, BASE_HEX, VALS(ches_frames_vals), 0, NULL, HFILL}},
        {&hf_function, {"Function", "ches.function", FT_UINT8, BASE_HEX, VALS(ches_functions_vals), 0, NULL, HFILL}},
        {&hf_instrument, {"Instrument", "ches.instrument", FT_UINT16, BASE_DEC_HEX, NULL, 0, NULL, HFILL}},
        {&hf_group,
         {"All instruments that measure", "ches.group", FT_UINT8, BASE_HEX, VALS(ches_quantities_vals), 0, NULL,
          HFILL}},
        {&hf_checksum, {"Checksum", "ches.checksum", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_end, {"End code", "ches.end", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_user, {"ches.function.user", PI_UNDECODED, PI_NOTE, "Maker's function", EXPFILL}},
        {&ei_reserved, {"ches.function.reserved", PI_PROTOCOL, PI_WARN, "Reserved function", EXPFILL}},
        {&ei_no_command,
         {"ches.reply.no_command", PI_UNDECODED, PI_WARN,
          "A reply is read by its command, and none is open for this instrument (7.6)", EXPFILL}},
        {&ei_ambiguous, {"ches.reply.ambiguous", PI_ASSUMPTION, PI_NOTE, "Reply suits several commands", EXPFILL}},
        {&ei_from_group, {"ches.instrument.group", PI_PROTOCOL, PI_WARN, "Sent by a group", EXPFILL}},
    };
    module_t *preferences = prefs_register_protocol(ids->proto, NULL);

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ches_register_commands(ids);
    ches_register_floats(ids, preferences);
    ches_register_values(ids, preferences);
    ches_register_text(ids);
}

hydro_protocol_t ches_protocol = {
    .title = N_("CHES model-test instruments"),
    .column = "CHES",
    .filter = "ches",
    .first_bytes = "\xA5\x1E\x2D\x3C\x4E\xAA"
                   "ASE",
    .network_bytes = "\xA5\x1E\x2D",
    .strength = HYDRO_FAIR,
    .checksum_clause = "7.5",
    .probe = probe,
    .dissect = dissect,
    .register_fields = register_fields,
};
