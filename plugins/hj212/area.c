/* Shows the data area CP (6.3.3), and its keys that belong to no factor.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/area.h"

#include "plugins/hj212/alarms.h"
#include "plugins/hj212/checks.h"
#include "plugins/hj212/cipher.h"
#include "plugins/hj212/codes.h"
#include "plugins/hj212/entries.h"
#include "plugins/hj212/factors.h"
#include "tables/hj212_commands.h"
#include "tables/hj212_keys.h"
#include "tables/hj212_keys2005.h"
#include "tables/hj212_request_results.h"
#include "tables/hj212_results.h"

#define SUCCESS 1
#define NO_DATA 100

static int hf_cp;
static int ett_cp;

static expert_field ei_refused;

static void dissect_result(const hj212_packet_t *packet, proto_item *item, const hydro_row_t *key, int code)
{
    bool answers_request = key == HJ212_QN_RTN;
    const hydro_row_t *row =
        hydro_table_find(answers_request ? &hj212_request_results : &hj212_results, (uint32_t)code);
    const char *name = row ? row->name : N_("A result that the standard does not define");

    proto_item_append_text(item, ", %s", row ? row->label : name);
    hydro_frame_detail(packet->frame, "%s", name);
    packet->frame->health.refuses = code != SUCCESS && code != NO_DATA;
    if (code != SUCCESS)
        hydro_expert_format(packet->frame->pinfo, item, &ei_refused, "The request %s with %s=%d: %s (table %d)",
                            answers_request ? _("is refused") : _("failed"), key->symbol, code,
                            row ? hydro_row_name(row) : _(name), answers_request ? 7 : 6);
}

static void dissect_key(hj212_packet_t *packet, proto_tree *tree, const hj212_entry_t *entry)
{
    hj212_text_t *text = &packet->text;
    const hydro_row_t *key = entry->row;
    hj212_span_t value = entry->pair.value;
    proto_item *item = hj212_add_typed(text, tree, &entry->pair, key);
    int integer = key->type == 'U' ? hj212_integer(text, value) : -1;

    if (key == HJ212_DATA_TIME) { /* the values after it are of its time */
        hj212_read_time(text, value, &packet->data_time);
        return;
    }
    if ((key == HJ212_QN_RTN || key == HJ212_EXE_RTN) && integer >= 0) {
        dissect_result(packet, item, key, integer);
        return;
    }
    hj212_check_range(packet, item, entry);
    if (key == HJ212_RTD_INTERVAL || key == HJ212_MIN_INTERVAL)
        hydro_frame_interval(
            packet->frame,
            hydro_table_find(&hj212_commands, key == HJ212_RTD_INTERVAL ? HJ212_REAL_TIME_DATA : HJ212_MINUTE_DATA)
                ->name,
            integer * (key == HJ212_RTD_INTERVAL ? 1 : HYDRO_MINUTE));
    if (item && (key == HJ212_POL_ID || key == HJ212_INFO_ID)) {
        const hydro_row_t *row = hj212_find_code(packet, value).row;

        proto_item_append_text(item, "%s%s", row ? ", " : "", row ? row->label : "");
    }
    if (key == HJ212_NEW_SK && packet->crc != HJ212_CRC_NONE)
        hj212_learn_key(packet, value);
    else if (key != HJ212_CP_QN && key != HJ212_NEW_SK && hydro_frame_wants_details(packet->frame))
        hydro_frame_detail(packet->frame, "%s=%s", key->symbol, hj212_word(text, value));
}

void hj212_dissect_area(hj212_packet_t *packet)
{
    hj212_text_t *text = &packet->text;
    proto_tree *tree = NULL;

    if (packet->tree && hj212_length(packet->cp) > 0) {
        bool wanted = proto_field_is_referenced(packet->tree, hf_cp) && !packet->encrypted;
        const char *area = wanted ? hydro_get_text(packet->frame, hj212_place(text, NULL, packet->area)) : "";

        tree =
            proto_item_add_subtree(proto_tree_add_string_format(packet->tree, hf_cp, text->tvb, packet->cp.start,
                                                                hj212_length(packet->cp), area, "Data area (数据区)"),
                                   ett_cp);
    }
    if (packet->encrypted)
        hj212_add_ciphertext(packet, tree);
    for (unsigned i = 0; i < packet->count;) {
        const hj212_entry_t *entry = &packet->entries[i];

        if (hj212_length(entry->code) > 0) {
            i = hj212_dissect_factor(packet, tree, i);
            continue;
        }
        if (entry->row)
            dissect_key(packet, tree, entry);
        else if (entry->pair.key.start == 0)
            hydro_add_undecoded(hj212_place(text, tree, entry->pair.whole));
        else
            hj212_add_foreign(text, tree, &entry->pair);
        i++;
    }
    if (hj212_find_entry(packet, HJ212_ALARM_TYPE))
        hj212_follow_alarms(packet);
}

void hj212_register_area(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_cp, {"Data area", "hj212.cp", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_refused, {"hj212.refused", PI_RESPONSE_CODE, PI_WARN, "Request refused or failed", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_table_register(&hj212_keys, ids->proto);
    hydro_table_register(&hj212_keys2005, ids->proto);
    ett_cp = hydro_register_subtree();
}
