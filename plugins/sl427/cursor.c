/* Walks a data field.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/cursor.h"

static expert_field ei_code;

int sl427_left(const sl427_cursor_t *cursor)
{
    return cursor->end - cursor->offset;
}

hydro_place_t sl427_rest(const sl427_cursor_t *cursor)
{
    return (hydro_place_t){cursor->tree, cursor->tvb, cursor->offset, sl427_left(cursor)};
}

bool sl427_has_item(const sl427_cursor_t *cursor, unsigned number)
{
    return !cursor->misfit && (number == 1 || sl427_left(cursor) > 0);
}

const uint8_t *sl427_take(sl427_cursor_t *cursor, int count, hydro_place_t *at)
{
    *at = (hydro_place_t){cursor->tree, cursor->tvb, cursor->offset, count};
    cursor->misfit = cursor->misfit || count > sl427_left(cursor);
    if (cursor->misfit)
        return NULL;
    cursor->offset += count;
    return cursor->bytes + at->offset;
}

uint32_t sl427_take_uint(sl427_cursor_t *cursor, int count, int hf, hydro_place_t *at)
{
    hydro_place_t unwanted;
    uint8_t reversed[sizeof(uint32_t)];
    const uint8_t *bytes = sl427_take(cursor, count, at = at ? at : &unwanted);

    if (!bytes)
        return 0;

    uint32_t value = hydro_binary_value(hydro_reverse(bytes, (size_t)count, reversed), (size_t)count);

    at->tree = hydro_add_uint(*at, hf, value);
    return value;
}

void sl427_flag_code(sl427_cursor_t *cursor, const char *name, unsigned code, const char *expected)
{
    cursor->faults++;
    sl427_expert(cursor, cursor->tree, &ei_code, "%s is %02X: expected %s (%s)", _(name), code, _(expected),
                 cursor->function->clause);
}

void sl427_take_code(sl427_cursor_t *cursor, int hf, const hydro_table_t *table)
{
    uint32_t code = sl427_take_uint(cursor, 1, hf, NULL);
    const hydro_row_t *row = hydro_table_find(table, code);

    if (row)
        sl427_detail(cursor, "%s", row->name);
    else
        sl427_flag_code(cursor, hydro_field_name(hf), code, "a code that the standard defines");
}

hydro_time_t sl427_add_clock(sl427_cursor_t *cursor, hydro_place_t at, int hf, const uint8_t *bcd, size_t length)
{
    hydro_clock_t clock;

    if (cursor->frame)
        return hydro_add_clock(cursor->frame, at, hf, bcd, length, cursor->function->clause);
    if (!hydro_clock_from_bcd(bcd, length, &clock))
        return hydro_time_from_clock(&clock, hydro_zone);
    cursor->faults++;
    return HYDRO_NO_TIME;
}

void sl427_strain(const sl427_cursor_t *cursor, hydro_grade_t grade)
{
    if (cursor->trial)
        cursor->trial->grade = MIN(cursor->trial->grade, grade);
}

const char *sl427_expert(const sl427_cursor_t *cursor, proto_item *item, expert_field *expert, const char *format, ...)
{
    va_list arguments;

    if (!cursor->frame)
        return NULL;
    va_start(arguments, format);
    const char *message = hydro_say(cursor->frame->pinfo->pool, format, arguments);
    va_end(arguments);
    return hydro_remark(cursor->frame, item, expert, "%s", message);
}

void sl427_register_cursor(const hydro_protocol_ids_t *ids)
{
    static ei_register_info experts[] = {
        {&ei_code, {"sl427.code.invalid", PI_PROTOCOL, PI_WARN, "Undefined code", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
}
