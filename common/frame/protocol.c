/* Registers a protocol, with the fields that all of them have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/protocol.h"

#include "common/frame/messages.h"

static GSList *ours;

int hydro_register_subtree(void)
{
    int ett = -1;

    proto_register_subtree_array((int *[]){&ett}, 1);
    return ett;
}

void hydro_register_field_array(const hydro_protocol_ids_t *ids, hf_register_info *fields, size_t count)
{
    for (size_t i = 0; i < count; i++)
        fields[i].hfinfo.name = hydro_lasting_label(fields[i].hfinfo.name);
    proto_register_field_array(ids->proto, fields, (int)count);
}

void hydro_register_expert_array(const hydro_protocol_ids_t *ids, ei_register_info *experts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        experts[i].eiinfo.summary = hydro_lasting_label(experts[i].eiinfo.summary);
    expert_register_field_array(ids->experts, experts, (int)count);
}

static int *new_id(int id)
{
    return wmem_memdup(wmem_epan_scope(), &id, sizeof id);
}

const char *hydro_own_name(const hydro_protocol_ids_t *ids, const char *suffix)
{
    return wmem_strdup_printf(wmem_epan_scope(), "%s.%s", proto_get_protocol_filter_name(ids->proto), suffix);
}

int hydro_register_own_field(const hydro_protocol_ids_t *ids, const char *name, const char *suffix, enum ftenum type,
                             int display, const void *strings, uint32_t mask)
{
    hf_register_info field = {new_id(-1),
                              {name, hydro_own_name(ids, suffix), type, display, strings, mask, NULL, HFILL}};

    hydro_register_field_array(ids, wmem_memdup(wmem_epan_scope(), &field, sizeof field), 1);
    return *field.p_id;
}

static int add_field(const hydro_protocol_t *protocol, const char *name, const char *suffix, enum ftenum type,
                     const void *strings)
{
    int display = type == FT_UINT8 || type == FT_UINT32 ? BASE_DEC : BASE_NONE;

    return hydro_register_own_field(&protocol->ids, name, suffix, type, display, strings, 0);
}

static void register_checksum(hydro_protocol_t *protocol)
{
    hydro_protocol_ids_t *ids = &protocol->ids;
    ei_register_info bad = {&ids->ei_checksum_bad,
                            {hydro_own_name(ids, "checksum.bad"), PI_CHECKSUM, PI_ERROR, "Bad checksum", EXPFILL}};

    ids->hf_checksum_status = add_field(protocol, "Checksum status", "checksum.status", FT_UINT8, proto_checksum_vals);
    hydro_register_expert_array(ids, wmem_memdup(wmem_epan_scope(), &bad, sizeof bad), 1);
}

static void register_links(hydro_protocol_t *protocol)
{
    hydro_protocol_ids_t *ids = &protocol->ids;

    ids->hf_response_in =
        add_field(protocol, "Response in", "response_in", FT_FRAMENUM, FRAMENUM_TYPE(FT_FRAMENUM_RESPONSE));
    ids->hf_response_to =
        add_field(protocol, "Response to", "response_to", FT_FRAMENUM, FRAMENUM_TYPE(FT_FRAMENUM_REQUEST));
    ids->hf_response_time = add_field(protocol, "Response time", "response_time", FT_RELATIVE_TIME, NULL);
    ids->hf_resend_of = add_field(protocol, "Resend of", "resend_of", FT_FRAMENUM, NULL);
}

static void register_fragments(hydro_protocol_t *protocol)
{
    fragment_items *items = &protocol->ids.fragments;
    const struct {
        int **hf;
        const char *name;
        const char *suffix;
        enum ftenum type;
    } fields[] = {
        {&items->hf_fragments, N_("Parts"), "fragments", FT_NONE},
        {&items->hf_fragment, N_("Part"), "fragment", FT_FRAMENUM},
        {&items->hf_fragment_overlap, N_("Part overlaps"), "fragment.overlap", FT_BOOLEAN},
        {&items->hf_fragment_overlap_conflict, N_("Overlap differs"), "fragment.overlap.conflict", FT_BOOLEAN},
        {&items->hf_fragment_multiple_tails, N_("Several last parts"), "fragment.multiple_tails", FT_BOOLEAN},
        {&items->hf_fragment_too_long_fragment, N_("Part too long"), "fragment.too_long", FT_BOOLEAN},
        {&items->hf_fragment_error, N_("Reassembly error"), "fragment.error", FT_FRAMENUM},
        {&items->hf_fragment_count, N_("Part count"), "fragment.count", FT_UINT32},
        {&items->hf_reassembled_in, N_("Reassembled in"), "reassembled.in", FT_FRAMENUM},
        {&items->hf_reassembled_length, N_("Reassembled length"), "reassembled.length", FT_UINT32},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        *fields[i].hf = new_id(add_field(protocol, fields[i].name, fields[i].suffix, fields[i].type, NULL));
    items->ett_fragment = new_id(hydro_register_subtree());
    items->ett_fragments = new_id(hydro_register_subtree());
    items->tag = "parts";
}

bool hydro_is_ours(int proto)
{
    return g_slist_find(ours, GINT_TO_POINTER(proto));
}

void hydro_suite_register(hydro_protocol_ids_t *hydro)
{
    hydro->proto = proto_register_protocol(hydro_lasting_label(N_("Monitoring station stream")), "HYDRO", "hydro");
    hydro->experts = expert_register_protocol(hydro->proto);
    ours = g_slist_prepend(ours, GINT_TO_POINTER(hydro->proto));
}

void hydro_protocol_register(hydro_protocol_t *protocol, dissector_t dissect_frame)
{
    hydro_protocol_ids_t *ids = &protocol->ids;

    ids->proto = proto_register_protocol(hydro_lasting_label(protocol->title), protocol->column, protocol->filter);
    ours = g_slist_prepend(ours, GINT_TO_POINTER(ids->proto));
    if (protocol->alias)
        proto_register_alias(ids->proto, protocol->alias);
    ids->ett = hydro_register_subtree();
    ids->experts = expert_register_protocol(ids->proto);
    ids->frame_handle = create_dissector_handle(dissect_frame, ids->proto);
    register_checksum(protocol);
    register_links(protocol);
    if (protocol->parts_clause)
        register_fragments(protocol);
    protocol->register_fields(ids);
}
