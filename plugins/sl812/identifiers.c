/* Shows the identifier of a group (7.3.2.3.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/identifiers.h"

#include "plugins/sl812/groups_hex.h"
#include "plugins/sl812/marks.h"
#include "tables/sl812_elements.h"

static int hf_id;
static int hf_name;
static int hf_definition;

static int ett_group;

static expert_field ei_vendor;
static expert_field ei_definition;
static expert_field ei_invalid;
static expert_field ei_no_width;
static expert_field ei_no_order;

const char *sl812_group_label(const sl812_reader_t *reader, const sl812_group_t *group)
{
    wmem_allocator_t *pool = reader->frame->pinfo->pool;

    if (group->row)
        return group->row->label;
    if (group->code == 0)
        return wmem_strdup_printf(pool, "Identifier %s",
                                  tvb_format_text(pool, reader->tvb, group->offset, group->name_length));
    return wmem_strdup_printf(pool, "Identifier %02XH", group->code);
}

/* The definition byte that table E.1 fixes for a group, or the one it has. */
static unsigned expected_definition(const sl812_group_t *group)
{
    switch (group->layout) {
    case SL812_ELEMENTS_TIME:
    case SL812_ELEMENTS_STATION:
    case SL812_ELEMENTS_MANUAL:
        return group->code;
    case SL812_ELEMENTS_BATCH: /* note f prints F6 */
        return group->definition == 0xF6 ? group->definition : group->code;
    case SL812_ELEMENTS_RAIN_SLOTS:
    case SL812_ELEMENTS_LEVEL_SLOTS:
        return (unsigned)(SL812_SLOTS * sl812_slot_bytes(group->layout)) << 3;
    default:
        return group->definition;
    }
}

static void add_definition(const sl812_reader_t *reader, const sl812_group_t *group, hydro_place_t at)
{
    proto_item *item = hydro_add_uint(at, hf_definition, group->definition);
    unsigned expected = expected_definition(group);

    if (group->definition != expected)
        hydro_expert_format(reader->frame->pinfo, item, &ei_definition,
                            "The definition byte of %s is %02X: expected %02X, and read as that (table E.1)",
                            group->row->symbol, group->definition, expected);
    else if (at.tree && (!group->row || group->row->hf) && group->layout == 0)
        proto_item_append_text(item, " (length %u, decimals %u)", group->definition >> 3, group->decimals);
}

hydro_place_t sl812_definition_place(const sl812_reader_t *reader, const sl812_group_t *group)
{
    int offset = reader->definition_first ? group->offset : group->data_offset - 1;

    return sl812_place(reader, offset, offset + 1);
}

void sl812_take_definition(sl812_reader_t *reader)
{
    sl812_take_uint(reader, 1, hf_definition, NULL);
}

sl812_reader_t sl812_add_identifier(const sl812_reader_t *reader, proto_item *item, const sl812_group_t *group)
{
    sl812_reader_t data =
        sl812_reader_of(reader, proto_item_add_subtree(item, ett_group), group->data_offset, group->data_end);
    hydro_place_t at = sl812_place(&data, group->offset, group->data_offset - !reader->ascii);

    at.offset += reader->definition_first;
    if (group->code != 0)
        hydro_add_uint(at, hf_id, group->code);
    if (reader->ascii)
        proto_tree_add_item(at.tree, hf_name, at.tvb, at.offset, group->name_length, ENC_ASCII);
    else
        add_definition(reader, group, sl812_definition_place(&data, group));
    if (!group->row)
        hydro_expert_format(reader->frame->pinfo, item, &ei_vendor, "%s %s; only the maker knows its meaning",
                            sl812_group_label(reader, group),
                            group->code >= SL812_FIRST_EXTENDED ? _("is an extension (7.3.2.3.3 c)")
                                                                : _("is not in the standard's tables"));
    return data;
}

sl812_reader_t sl812_open_group(const sl812_reader_t *reader, const sl812_group_t *group)
{
    proto_tree *tree = proto_tree_add_subtree(reader->tree, reader->tvb, group->offset, group->end - group->offset,
                                              ett_group, NULL, sl812_group_label(reader, group));

    return sl812_add_identifier(reader, tree, group);
}

void sl812_skip_group(sl812_reader_t *reader, const sl812_group_t *group)
{
    if (group->state == SL812_CUT) {
        if (group->data_offset > group->offset)
            sl812_open_group(reader, group);
        reader->offset = group->data_offset;
        if (reader->ascii)
            sl812_expect(reader, "a value after the last identifier");
        else
            sl812_fail_short(reader, group->code ? sl812_group_label(reader, group) : "an identifier", group->wanted);
        return;
    }
    reader->offset =
        reader->ascii || group->state == SL812_NO_ORDER ? group->end : sl812_find_marker(reader, group->offset + 1);

    proto_item *item = hydro_add_undecoded(sl812_place(reader, group->offset, reader->offset));

    if (group->state == SL812_NO_IDENTIFIER)
        hydro_frame_fault(reader->frame, item, &ei_invalid, "Expected an identifier: %s",
                          reader->ascii ? _("a name (7.3.2.2.2)") : _("01 to FF (table 12)"));
    else if (group->state == SL812_NO_ORDER)
        hydro_frame_fault(reader->frame, item, &ei_no_order,
                          "Two identifiers follow the time step: expected one in HEX/BCD. The samples may go by time "
                          "or by element, so they are not read (table E.1)");
    else
        hydro_frame_fault(reader->frame, item, &ei_no_width,
                          "The data of %s does not have the length that a definition byte would give, so where the "
                          "next group starts is unknown (table 12)",
                          sl812_group_label(reader, group));
}

void sl812_register_identifiers(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_id, {"Identifier", "sl812.id", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_name, {"Identifier as text", "sl812.id.name", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_definition, {"Definition", "sl812.id.definition", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_vendor, {"sl812.id.vendor", PI_PROTOCOL, PI_NOTE, "Maker's identifier", EXPFILL}},
        {&ei_definition, {"sl812.id.odd_definition", PI_PROTOCOL, PI_NOTE, "Unusual definition byte", EXPFILL}},
        {&ei_invalid, {"sl812.id.invalid", PI_PROTOCOL, PI_ERROR, "Invalid identifier", EXPFILL}},
        {&ei_no_order, {"sl812.series.two_elements", PI_UNDECODED, PI_ERROR, "Series of two elements", EXPFILL}},
        {&ei_no_width, {"sl812.id.no_width", PI_UNDECODED, PI_ERROR, "Maker's data of unknown length", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_group = hydro_register_subtree();
}
