/* The link test (7.1), control commands (7.4) and pictures (7.3.17).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/commands.h"

#include "common/frame/picture.h"
#include "tables/sl427_erasures.h"
#include "tables/sl427_link_tests.h"
#include "tables/sl427_resets.h"

#define DONE 0x5A
#define DONE_NIBBLE 0xA

static const value_string result_vals[] = {{DONE, "Done (执行完毕)"}, {0, NULL}};
static const value_string outcome_vals[] = {{DONE_NIBBLE, "Done (执行完毕)"}, {0, NULL}};
static const value_string actuator_vals[] = {{0x0, "Pump (水泵)"}, {0xF, "Valve or gate (阀门/闸门)"}, {0, NULL}};
static const value_string unit_vals[] = {{0x9, "Unit A (A机)"}, {0x6, "Unit B (B机)"}, {0, NULL}};

static int hf_link_test;
static int hf_result;
static int hf_outcome;
static int hf_reset;
static int hf_erasure;
static int hf_actuator;
static int hf_number;
static int hf_unit;
static int hf_picture_number;
static int hf_picture;

static expert_field ei_failed;

void sl427_link_test(sl427_cursor_t *cursor)
{
    sl427_take_code(cursor, hf_link_test, &sl427_link_tests);
}

static void check_done(sl427_cursor_t *cursor, proto_item *item, unsigned sent, unsigned done)
{
    sl427_detail(cursor, sent == done ? "done" : "not done");
    if (sent != done && cursor->frame)
        cursor->frame->health.refuses = true;
    if (sent != done)
        sl427_expert(cursor, item, &ei_failed,
                     "The station answers %X: expected %X for a command that was carried out (%s)", sent, done,
                     cursor->function->clause);
}

void sl427_done(sl427_cursor_t *cursor)
{
    hydro_place_t at;
    uint32_t result = sl427_take_uint(cursor, 1, hf_result, &at);

    check_done(cursor, at.tree, result, DONE);
}

void sl427_reset(sl427_cursor_t *cursor)
{
    sl427_take_code(cursor, hf_reset, &sl427_resets);
}

void sl427_erasure(sl427_cursor_t *cursor)
{
    hydro_place_t at = {cursor->tree, cursor->tvb, cursor->offset, 1};

    hydro_add_bits(at, &sl427_erasures, sl427_take_uint(cursor, 1, hf_erasure, NULL));
}

/* 7.4.4, 7.4.5 */
void sl427_actuator(sl427_cursor_t *cursor)
{
    hydro_place_t at = {cursor->tree, cursor->tvb, cursor->offset, 1};
    uint32_t byte = sl427_take_uint(cursor, 1, hf_number, NULL);

    sl427_detail(cursor, "number %u", byte & 0x0F);
    if (cursor->direction == HYDRO_UP) {
        check_done(cursor, hydro_add_uint(at, hf_outcome, byte), byte >> 4, DONE_NIBBLE);
        return;
    }
    hydro_add_uint(at, hf_actuator, byte);
    if (try_val_to_str(byte >> 4, actuator_vals))
        sl427_detail(cursor, "%s", try_val_to_str(byte >> 4, actuator_vals));
    else
        sl427_flag_code(cursor, "The command", byte, "0 or F in its top half");
}

/* 7.4.6, 7.4.7 */
void sl427_unit_on_duty(sl427_cursor_t *cursor)
{
    hydro_place_t at = {cursor->tree, cursor->tvb, cursor->offset, 1};
    uint32_t byte = sl427_take_uint(cursor, 1, hf_unit, NULL);

    if (try_val_to_str(byte & 0x0F, unit_vals))
        sl427_detail(cursor, "%s", try_val_to_str(byte & 0x0F, unit_vals));
    else
        sl427_flag_code(cursor, "The answer", byte, "9 or 6 in its low half");
    check_done(cursor, hydro_add_uint(at, hf_outcome, byte), byte >> 4, DONE_NIBBLE);
}

void sl427_picture_number(sl427_cursor_t *cursor)
{
    sl427_take_uint(cursor, 1, hf_picture_number, NULL);
}

/* Without the counts, which belong to the frames. */
void sl427_picture(sl427_cursor_t *cursor)
{
    hydro_place_t at;

    if (sl427_take(cursor, sl427_left(cursor), &at) && cursor->frame)
        hydro_add_picture(cursor->frame, at, hf_picture);
}

void sl427_register_commands(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_link_test,
         {"Link test", "sl427.link_test", FT_UINT8, BASE_HEX, VALS(sl427_link_tests_vals), 0, NULL, HFILL}},
        {&hf_result, {"Result", "sl427.result", FT_UINT8, BASE_HEX, VALS(result_vals), 0, NULL, HFILL}},
        {&hf_outcome, {"Outcome", "sl427.outcome", FT_UINT8, BASE_HEX, VALS(outcome_vals), 0xF0, NULL, HFILL}},
        {&hf_reset, {"Reset", "sl427.reset", FT_UINT8, BASE_DEC, VALS(sl427_resets_vals), 0, NULL, HFILL}},
        {&hf_erasure, {"Data to erase", "sl427.erase", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_actuator, {"Actuator", "sl427.actuator", FT_UINT8, BASE_HEX, VALS(actuator_vals), 0xF0, NULL, HFILL}},
        {&hf_number, {"Number of the actuator", "sl427.actuator.number", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
        {&hf_unit, {"On duty", "sl427.on_duty", FT_UINT8, BASE_HEX, VALS(unit_vals), 0x0F, NULL, HFILL}},
        {&hf_picture_number,
         {"Number of the picture", "sl427.picture.number", FT_UINT8, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_picture, {"Picture", "sl427.picture", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_failed, {"sl427.failed", PI_RESPONSE_CODE, PI_WARN, "Command not carried out", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&sl427_erasures, ids->proto);
}
