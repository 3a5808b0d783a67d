/* The entries of one factor: its statistics and its data flag (table 4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/factors.h"

#include "plugins/hj212/checks.h"
#include "plugins/hj212/codes.h"
#include "plugins/hj212/entries.h"
#include "plugins/hj212/information.h"
#include "plugins/hj212/parts.h"
#include "plugins/hj212/units.h"
#include "tables/hj212_flags.h"
#include "tables/hj212_flags2005.h"
#include "tables/hj212_flags2025.h"
#include "tables/hj212_information_kinds.h"
#include "tables/hj212_run_states.h"
#include "tables/hj212_statistics.h"

/* How many entries away a factor's flag is looked for, where it does not stand with its values. */
#define FLAG_REACH 64

typedef struct {
    hj212_packet_t *packet;
    proto_tree *tree;
    hj212_code_t found;
    const char *code;
    unsigned first;
    unsigned end;
    hj212_units_t units;
} factor_t;

static int hf_factor;
static int hf_device;
static int hf_group;
static int hf_kind;
static int hf_statistic;
static int hf_value;
static int hf_text;

static int ett_factor;

static expert_field ei_vendor;
static expert_field ei_letter;
static expert_field ei_flag;
static expert_field ei_repeated;

/* In either case, and with or without the letter that C.14 leaves out. */
static bool same_code(const hj212_packet_t *packet, const hj212_entry_t *a, const hj212_entry_t *b)
{
    const char *bytes = packet->text.bytes;
    int length = MIN(hj212_length(a->code), hj212_length(b->code));

    for (int i = 1; i <= length; i++) {
        char first = bytes[a->code.end - i];
        char second = bytes[b->code.end - i];

        if (first != second && ((first ^ second) != ('a' ^ 'A') || !g_ascii_isalpha(first)))
            return false;
    }

    hj212_span_t longer = hj212_length(a->code) > length ? a->code : b->code;

    return hj212_length(longer) == length ||
           (hj212_length(longer) == length + 1 && g_ascii_tolower(bytes[longer.start]) == 'w' &&
            hj212_may_lack_letter(packet, bytes + longer.start + 1, (size_t)length));
}

static const hj212_entry_t *find_between(const factor_t *factor, const hydro_row_t *row, unsigned first, unsigned end)
{
    const hj212_packet_t *packet = factor->packet;

    for (const hj212_entry_t *entry = packet->entries + first; entry < packet->entries + end; entry++)
        if (entry->row == row && same_code(packet, entry, &packet->entries[factor->first]))
            return entry;
    return NULL;
}

/* Whether an entry follows its factor's flag with another flag, and no value stands between. */
static bool is_second_flag(const factor_t *factor, const hj212_entry_t *entry)
{
    const hj212_entry_t *entries = factor->packet->entries;

    return entry > entries + factor->first && entry < entries + factor->end && entry->row == entry[-1].row;
}

/* Of two flags, one that casts doubt counts. */
static const char *flag_of(const factor_t *factor, const hj212_entry_t *entry)
{
    unsigned index = (unsigned)(entry - factor->packet->entries);
    unsigned first = index - MIN(index, FLAG_REACH);
    unsigned end = MIN(factor->packet->count, index + FLAG_REACH);
    const hj212_entry_t *flag =
        entry->row->symbol[0] == 'Z'
            ? find_between(factor, HJ212_ZS_FLAG, MAX(first, factor->first), MIN(end, factor->end))
            : NULL;

    if (!flag)
        flag = find_between(factor, HJ212_FLAG, index, MIN(end, factor->end));
    if (!flag)
        flag = find_between(factor, HJ212_FLAG, MAX(first, factor->first), index);
    if (!flag)
        flag = find_between(factor, HJ212_FLAG, first, end);
    while (flag && flag + 1 < factor->packet->entries + end && is_second_flag(factor, flag + 1) &&
           hj212_graver_flag(factor->packet, flag, flag + 1) != flag)
        flag++;
    flag = hj212_graver_flag(factor->packet, flag, entry->bare_flag);
    return flag && hj212_length(flag->pair.value) > 0 ? hj212_word(&factor->packet->text, flag->pair.value) : NULL;
}

static const char *unit_of(const factor_t *factor, const hydro_row_t *statistic)
{
    return statistic->layout == HJ212_STATISTICS_TOTAL ? factor->units.of_total : factor->units.of_value;
}

/* Under the factor's own field if it has one. The general fields find a maker's factors too. */
static proto_item *add_number(const factor_t *factor, const hj212_entry_t *entry, const hydro_decimal_t *number)
{
    hydro_place_t at = hj212_place(&factor->packet->text, factor->tree, entry->pair.whole);
    const char *unit = unit_of(factor, entry->row);
    int own = factor->found.fields ? factor->found.fields[entry->row - hj212_statistics.rows] : -1;
    double value = hydro_decimal_value(number);

    proto_item *item = hydro_add_number(at, own > 0 ? own : *entry->row->hf, number, unit);

    if (own > 0)
        proto_item_set_hidden(proto_tree_add_double(at.tree, *entry->row->hf, at.tvb, at.offset, at.length, value));
    if (entry->row->layout != HJ212_STATISTICS_LEVEL) {
        proto_item_set_hidden(proto_tree_add_double(at.tree, hf_value, at.tvb, at.offset, at.length, value));
        proto_item_set_hidden(hydro_add_string(at, hf_statistic, entry->row->symbol));
    }
    return item;
}

/* Whether the factor had this value already, with the same flag. Some devices repeat -Cou with the corrected values. */
static bool is_copy(const factor_t *factor, const hj212_entry_t *entry)
{
    const hj212_packet_t *packet = factor->packet;
    const hj212_entry_t *first = entry - MIN(entry - packet->entries - factor->first, FLAG_REACH);

    for (const hj212_entry_t *earlier = first; earlier < entry; earlier++)
        if (earlier->row == entry->row && hj212_same_text(&packet->text, earlier->pair.value, entry->pair.value) &&
            g_strcmp0(flag_of(factor, earlier), flag_of(factor, entry)) == 0)
            return true;
    return false;
}

static void dissect_value(const factor_t *factor, const hj212_entry_t *entry, bool repeated)
{
    hj212_text_t *text = &factor->packet->text;
    hydro_frame_t *frame = text->frame;
    hydro_decimal_t number;
    bool is_number = hj212_read_number(text, entry->pair.value, &number);
    bool is_empty = hj212_length(entry->pair.value) == 0;
    const char *doubt = is_number ? hj212_doubt_cut(factor->packet, factor->tree, entry) : NULL;
    proto_item *item = NULL;

    if (is_number && factor->tree) {
        item = add_number(factor, entry, &number);
    } else if (!is_number && !is_empty && !factor->found.row) { /* as the production states of 2025 */
        hydro_place_t at = hj212_place(text, factor->tree, entry->pair.whole);

        proto_item_prepend_text(hydro_add_string(at, hf_text, hj212_word(text, entry->pair.value)), "%s, ",
                                entry->row->symbol);
        return;
    } else if (!is_number) {
        hj212_add_typed(text, factor->tree, &entry->pair, entry->row);
    }
    if (entry->row->layout == HJ212_STATISTICS_LEVEL) {
        hydro_frame_detail(frame, "%s-%s=%s", factor->code, entry->row->symbol, hj212_word(text, entry->pair.value));
    } else if ((doubt || hydro_frame_wants_readings(frame)) && !(repeated && is_copy(factor, entry))) {
        hydro_reading_t reading = {
            .station = frame->station,
            .observed = factor->packet->data_time,
            .code = factor->code,
            .channel = factor->found.device < 0 ? NULL : hydro_channel(frame, (unsigned)factor->found.device),
            .code_has_channel = true,
            .statistic = entry->row->symbol,
            .value = is_number ? number.text : NULL,
            .unit = unit_of(factor, entry->row),
            .flag = is_number  ? flag_of(factor, entry)
                    : is_empty ? "missing"
                               : HYDRO_INVALID,
            .remark = doubt,
            .item = item,
            .unit_is_final = true,
        };

        if (!is_number && !is_empty)
            reading.remark = wmem_strdup_printf(frame->pinfo->pool, _("\"%s\" is no number (table 4)"),
                                                hydro_printable(frame, hj212_word(text, entry->pair.value)));
        if (is_number && reading.flag && strchr(reading.flag, '='))
            reading.remark = _("A separator is missing after the flag (6.3.3.1)");
        hydro_frame_reading(frame, factor->found.row, &reading);
    }
}

static void note_alarm(hydro_frame_t *frame, const char *code, char flag)
{
    wmem_allocator_t *pool = frame->pinfo->pool;

    if (flag == 'D' || flag == 'T')
        hydro_frame_alarm(frame, wmem_strconcat(pool, code, flag == 'D' ? " faulty" : " over range", NULL),
                          wmem_strconcat(pool, code, flag == 'D' ? " 故障" : " 超量程", NULL));
    else
        hydro_frame_alarm(frame, NULL, NULL);
}

static void dissect_flag(const factor_t *factor, const hj212_entry_t *entry)
{
    hj212_packet_t *packet = factor->packet;
    const char *flag = packet->text.bytes + entry->pair.value.start;
    size_t length = (size_t)hj212_length(entry->pair.value);
    proto_item *item = hj212_add_typed(&packet->text, factor->tree, &entry->pair, entry->row);

    if (length == 1 && packet->frame->direction == HYDRO_UP)
        note_alarm(packet->frame, factor->code, *flag);
    if (length == 0 || (!item && length == 1 && *flag == *HYDRO_NORMAL))
        return;

    const hydro_row_t *row =
        packet->edition == HJ212_2017
            ? NULL
            : hydro_table_find_symbol(packet->edition == HJ212_2005 ? &hj212_flags2005 : &hj212_flags2025, flag,
                                      length);

    row = row ? row : hydro_table_find_symbol(&hj212_flags, flag, length);
    if (row && memcmp(row->symbol, flag, length) == 0 &&
        (packet->edition != HJ212_2017 || strcmp(row->clause, "Table 8") == 0))
        proto_item_append_text(item, ", %s", row->label);
    else
        hydro_expert_format(packet->frame->pinfo, item, &ei_flag, "The data flag %s is not the standard's (table 8)",
                            hj212_word(&packet->text, entry->pair.value));
}

static void dissect_other(const factor_t *factor, const hj212_entry_t *entry)
{
    hj212_text_t *text = &factor->packet->text;
    proto_item *item = hj212_add_typed(text, factor->tree, &entry->pair, entry->row);

    if (entry->row == HJ212_RT)
        hj212_check_range(factor->packet, item, entry);
    if (item && entry->row == HJ212_RS)
        proto_item_append_text(item, ", %s",
                               val_to_str_const((uint32_t)hj212_integer(text, entry->pair.value), hj212_run_states_vals,
                                                _("a maker's state")));
    if (entry->row->type != 'T' && hydro_frame_wants_details(text->frame))
        hydro_frame_detail(text->frame, "%s-%s=%s", factor->code, entry->row->symbol,
                           hj212_word(text, entry->pair.value));
}

static bool is_equipment(const char *code)
{
    return code[0] == 'S' && code[1] == 'B' && g_ascii_isdigit(code[2]);
}

static void open_factor(factor_t *factor, proto_tree *tree)
{
    const hj212_packet_t *packet = factor->packet;
    const hj212_code_t *found = &factor->found;
    hj212_span_t whole = {packet->entries[factor->first].pair.whole.start,
                          packet->entries[factor->end - 1].pair.whole.end};
    hydro_place_t at = hj212_place(&packet->text, tree, whole);
    proto_item *item = hydro_add_string(at, hf_factor, factor->code);

    if (found->lacks_letter)
        hydro_expert_format(packet->frame->pinfo, item, &ei_letter, "The code lacks its letter: expected %s (6.4)",
                            factor->code);
    else if (!found->row && !is_equipment(factor->code))
        hydro_expert_format(packet->frame->pinfo, item, &ei_vendor,
                            "The code %s is not in the tables, so its name and unit are unknown (appendix B)",
                            factor->code);
    if (!tree)
        return;
    if (found->row)
        proto_item_append_text(item, ", %s", found->row->label);
    factor->tree = proto_item_add_subtree(item, ett_factor);
    at = hj212_place(&packet->text, factor->tree, packet->entries[factor->first].code);
    if (found->group)
        proto_item_set_generated(hydro_add_string(at, hf_group, found->group->label));
    if (found->group && g_ascii_tolower(factor->code[0]) == 'i')
        proto_item_set_generated(hydro_add_uint(at, hf_kind, (uint8_t)(factor->code[2] - '0')));
    if (found->device >= 0 || is_equipment(factor->code))
        hydro_add_uint(at, hf_device,
                       found->device >= 0 ? (uint32_t)found->device
                                          : (uint32_t)g_ascii_strtoull(factor->code + 2, NULL, 10));
}

static factor_t read_factor(hj212_packet_t *packet, unsigned first)
{
    const hj212_entry_t *entries = packet->entries;
    factor_t factor = {
        .packet = packet, .found = hj212_find_code(packet, entries[first].code), .first = first, .end = first + 1};

    for (; factor.end < packet->count; factor.end++) {
        if (hj212_same_text(&packet->text, entries[first].code, entries[factor.end].code))
            continue;
        if (!same_code(packet, &entries[first], &entries[factor.end]))
            break;
        factor.found.lacks_letter |= hj212_find_code(packet, entries[factor.end].code).lacks_letter;
    }
    if (factor.found.device >= 0)
        factor.code = wmem_ascii_strdown(packet->frame->pinfo->pool, packet->text.bytes + entries[first].code.start,
                                         hj212_length(entries[first].code));
    else
        factor.code = factor.found.row ? factor.found.row->symbol : hj212_word(&packet->text, entries[first].code);
    factor.units = hj212_units_of(packet, factor.code, &factor.found.row);
    return factor;
}

/* `repeated`: the factor had its statistic before. A flag may come again after further values. */
static void dissect_entry(const factor_t *factor, const hj212_entry_t *entry, bool repeated)
{
    int layout = entry->row->layout;

    if (repeated && (layout != HJ212_STATISTICS_FLAG || is_second_flag(factor, entry)))
        hydro_expert_format(factor->packet->frame->pinfo, factor->tree, &ei_repeated,
                            "%s-%s comes twice: expected one value (6.3.3.1)", factor->code, entry->row->symbol);
    if (layout == HJ212_STATISTICS_FLAG)
        dissect_flag(factor, entry);
    else if (layout == HJ212_STATISTICS_INFORMATION)
        hj212_dissect_information(factor->packet, factor->tree, entry, factor->code, factor->found.row);
    else if (layout != 0)
        dissect_value(factor, entry, repeated);
    else
        dissect_other(factor, entry);
}

unsigned hj212_dissect_factor(hj212_packet_t *packet, proto_tree *tree, unsigned first)
{
    const hj212_entry_t *entries = packet->entries;
    factor_t factor = read_factor(packet, first);
    uint64_t seen = 0;

    open_factor(&factor, tree);
    for (const hj212_entry_t *entry = entries + first; entry < entries + factor.end; entry++) {
        if (!entry->row) {
            hj212_add_foreign(&packet->text, factor.tree, &entry->pair);
            continue;
        }

        uint64_t bit = UINT64_C(1) << (entry->row - hj212_statistics.rows) % 64;

        dissect_entry(&factor, entry, seen & bit);
        seen |= bit;
    }
    if (entries[factor.end - 1].pair.separator == ',' && factor.end < packet->count &&
        hj212_length(entries[factor.end].code) > 0)
        packet->text.oddities |= HJ212_SEPARATORS;
    return factor.end;
}

void hj212_register_factors(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_factor, {"Factor", "hj212.factor", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_device, {"Device number", "hj212.device", FT_UINT32, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_group, {"Process or class of device", "hj212.factor.group", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_kind,
         {"Kind of information", "hj212.info.kind", FT_UINT8, BASE_DEC, VALS(hj212_information_kinds_vals), 0, NULL,
          HFILL}},
        {&hf_statistic, {"Statistic", "hj212.statistic", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_value, {"Value", "hj212.value", FT_DOUBLE, BASE_NONE, NULL, 0, "Of any factor and statistic", HFILL}},
        {&hf_text,
         {"as text", "hj212.value.text", FT_STRING, BASE_NONE, NULL, 0, "A value of a maker's factor that is no number",
          HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_vendor, {"hj212.factor.vendor", PI_PROTOCOL, PI_NOTE, "Maker's factor", EXPFILL}},
        {&ei_letter, {"hj212.factor.no_letter", PI_PROTOCOL, PI_NOTE, "Code without its letter", EXPFILL}},
        {&ei_flag, {"hj212.data_flag.unknown", PI_PROTOCOL, PI_NOTE, "Maker's data flag", EXPFILL}},
        {&ei_repeated, {"hj212.value.repeated", PI_PROTOCOL, PI_WARN, "Value comes twice", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    ett_factor = hydro_register_subtree();
}
