/* Other makers use the same identifiers for single values. Hunan's show by their definition bytes, which give the
 * whole array's length and no decimals, and by a list that its values follow.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/dams.h"

#include "common/tables/user_names.h"
#include "plugins/sl812/identifiers.h"
#include "plugins/sl812/marks.h"
#include "plugins/sl812/values.h"
#include "tables/sl812_dams.h"

#define IDENTIFIER_BYTES 3
#define POINT_BYTES 4
#define FIRST_WIDE 0xFF16 /* displacements have a byte for their sign, and a longitude nine digits */
#define LAST_WIDE 0xFF19

static const int points_of[] = {[SL812_DAMS_PIEZOMETERS] = 6, [SL812_DAMS_WEIRS] = 2, [SL812_DAMS_MARKS] = 2};

G_STATIC_ASSERT(G_N_ELEMENTS(points_of) == G_N_ELEMENTS(((sl812_body_t *)NULL)->points));

static int hf_point;
static int hf_value;
static int hf_unused;

static expert_field ei_dialect;

static bool is_list(const hydro_row_t *row)
{
    return row->digits == 0;
}

static int width_of(const hydro_row_t *row)
{
    return POINT_BYTES + (row->code >= FIRST_WIDE && row->code <= LAST_WIDE);
}

/* The row of the identifier at `offset`, if it has the definition byte of its array. */
static const hydro_row_t *row_at(const sl812_reader_t *reader, int offset)
{
    const uint8_t *bytes = reader->bytes + offset;

    if (reader->ascii || reader->low_first || offset + IDENTIFIER_BYTES > reader->end ||
        bytes[0] != SL812_GUIDE_EXTENDED)
        return NULL;

    const hydro_row_t *row = hydro_table_find(&sl812_dams, hydro_binary_value(bytes, 2));

    return row && bytes[2] == points_of[row->layout] * width_of(row) << 3 ? row : NULL;
}

bool sl812_may_have_dams(const sl812_reader_t *reader)
{
    const uint8_t *end = reader->bytes + reader->end;

    for (const uint8_t *next = reader->bytes + reader->offset;
         (next = memchr(next, SL812_GUIDE_EXTENDED, (size_t)(end - next))); next++)
        if (row_at(reader, (int)(next - reader->bytes)))
            return true;
    return false;
}

static const char *point_at(const sl812_body_t *body, const hydro_row_t *row, int index)
{
    const uint8_t *point = body->reader.bytes + body->points[row->layout] + (ptrdiff_t)index * POINT_BYTES;

    return hydro_is_filled(point, POINT_BYTES, 0) ? NULL : hydro_hex_digits(body->reader.frame, point, POINT_BYTES);
}

static void dissect_list(sl812_body_t *body, const sl812_group_t *group)
{
    sl812_reader_t data = sl812_open_group(&body->reader, group);

    if (!body->said_dams)
        hydro_expert(data.frame->pinfo, data.tree, &ei_dialect);
    body->said_dams = true;
    body->points[group->row->layout] = group->data_offset;
    for (int i = 0; i < points_of[group->row->layout]; i++, data.offset += POINT_BYTES) {
        hydro_place_t at = sl812_place(&data, data.offset, data.offset + POINT_BYTES);
        const char *point = point_at(body, group->row, i);

        if (point)
            hydro_add_string(at, hf_point, point);
        else
            proto_tree_add_item(at.tree, hf_unused, at.tvb, at.offset, at.length, ENC_NA);
    }
}

static void dissect_array(sl812_body_t *body, const sl812_group_t *group)
{
    sl812_reader_t data = sl812_open_group(&body->reader, group);
    hydro_row_t row =
        *hydro_own_code(data.frame->pinfo->pool, data.frame->protocol->filter, group->row->symbol, group->row);
    sl812_group_t array = {.row = &row, .code = row.code, .width = width_of(&row), .decimals = row.decimals};
    sl812_sample_t sample;

    row.hf = &hf_value;
    for (int i = 0; sl812_next_sample(&data, &array, &sample); i++) {
        sample.channel = point_at(body, &row, i);
        if (!sample.channel) {
            proto_tree_add_item(data.tree, hf_unused, data.tvb, sample.at.offset, sample.at.length, ENC_NA);
            continue;
        }

        proto_item *item = sl812_add_sample(&data, &array, &sample);

        proto_item_append_text(item, " at point %s", sample.channel);
        if (!sample.remark && sample.kind == SL812_NUMBER &&
            strspn(sample.channel, G_CSET_DIGITS) < strlen(sample.channel))
            sample.remark = _("The number of its point is no BCD number");
        sl812_report_sample(body, &array, &sample, body->observed);
    }
}

bool sl812_dissect_dam(sl812_body_t *body, const sl812_group_t *group)
{
    sl812_group_t known = *group;

    known.row = group->row || group->is_series ? NULL : row_at(&body->reader, group->offset);
    if (!known.row)
        return false;

    const hydro_row_t *next = row_at(&body->reader, group->end);

    if (is_list(known.row) && next && !is_list(next) && next->layout == known.row->layout)
        dissect_list(body, &known);
    else if (!is_list(known.row) && body->points[known.row->layout] != 0)
        dissect_array(body, &known);
    else
        return false;
    return true;
}

void sl812_register_dams(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_point, {"Point", "sl812.dam.point", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_value, {"Value", "sl812.dam.value", FT_DOUBLE, BASE_NONE, NULL, 0, "Of any array and point", HFILL}},
        {&hf_unused, {"Unused point", "sl812.dam.unused", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_dialect,
         {"sl812.dam.arrays", PI_PROTOCOL, PI_NOTE,
          "The extensions are read as Hunan's dam-safety arrays (7.3.2.3.3 c)", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
