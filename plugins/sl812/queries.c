/* Identifiers that stand alone: in queries, and to confirm a command that destroys data.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/queries.h"

#include "plugins/sl812/dialects.h"
#include "plugins/sl812/groups.h"
#include "plugins/sl812/identifiers.h"
#include "plugins/sl812/series.h"
#include "tables/sl812_config.h"
#include "tables/sl812_elements.h"
#include "tables/sl812_parameters.h"

#define ERASE 0x97
#define RESET 0x98

static int hf_wanted;
static int hf_guard;

static expert_field ei_guard;

static void dissect_wanted(sl812_body_t *body, const hydro_table_t *table)
{
    sl812_reader_t *reader = &body->reader;
    sl812_grammar_t grammar = {.table = table, .no_data = true};

    sl812_choose_order(reader, grammar);
    if (!sl812_at_end(reader))
        sl812_check_final_space(reader);
    while (!sl812_at_end(reader)) {
        sl812_group_t group = sl812_read_group(reader, &grammar);
        const char *label = sl812_group_label(reader, &group);

        if (group.state != SL812_WHOLE) {
            sl812_skip_group(reader, &group);
            continue;
        }
        if (group.layout == SL812_ELEMENTS_STEP) {
            sl812_dissect_step(body, &group);
        } else {
            sl812_add_identifier(reader,
                                 proto_tree_add_uint_format_value(reader->tree, hf_wanted, reader->tvb, group.offset,
                                                                  group.end - group.offset, group.code, "%s", label),
                                 &group);
            hydro_frame_detail(reader->frame, "%s",
                               !group.row           ? label
                               : *group.row->symbol ? group.row->symbol
                                                    : hydro_row_name(group.row));
        }
        reader->offset = group.end;
    }
}

void sl812_wanted_elements(sl812_body_t *body)
{
    if (sl812_expect(&body->reader, "the identifiers that are asked for"))
        dissect_wanted(body, &sl812_elements);
}

void sl812_wanted_config(sl812_body_t *body)
{
    dissect_wanted(body, &sl812_config);
}

void sl812_wanted_parameters(sl812_body_t *body)
{
    dissect_wanted(body, &sl812_parameters);
}

/* Table H.1: a command that destroys data repeats itself in an identifier. ASCII may omit the definition byte. */
static void dissect_guard(sl812_body_t *body, unsigned expected)
{
    sl812_reader_t *reader = &body->reader;
    proto_item *item = reader->tree;

    if (reader->low_first && sl812_remaining(reader) == 2 && reader->bytes[reader->offset] == 0)
        sl812_take_definition(reader);

    int guard = sl812_at_end(reader) ? 0 : sl812_take_uint(reader, 1, hf_guard, &item);

    if (guard != (int)expected && !reader->failed)
        hydro_expert_format(reader->frame->pinfo, item, &ei_guard,
                            "Expected the identifier %02X to confirm this command (table H.1)%s", expected,
                            guard == (int)body->message->function ? _("; Guangdong's rules repeat the function") : "");
    if (!sl812_at_end(reader))
        sl812_take_definition(reader);
}

void sl812_erase_guard(sl812_body_t *body)
{
    dissect_guard(body, ERASE);
}

void sl812_reset_guard(sl812_body_t *body)
{
    dissect_guard(body, RESET);
}

void sl812_register_queries(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_wanted, {"Asks for", "sl812.wanted", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_guard,
         {"Confirming identifier", "sl812.guard", FT_UINT8, BASE_HEX, VALS(sl812_parameters_vals), 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_guard, {"sl812.guard.wrong", PI_PROTOCOL, PI_WARN, "Wrong confirming identifier", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
