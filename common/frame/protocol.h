/* What a protocol gives the rest of the module.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"
#include "common/frame/probe.h"

#include <epan/reassemble.h>

typedef struct hydro_frame hydro_frame_t;
typedef struct hydro_choice hydro_choice_t;

/* Says what bytes between frames are, in the tree and in the summary line, if it knows. */
typedef bool hydro_explain_t(tvbuff_t *tvb, int offset, int length, packet_info *pinfo, proto_tree *tree);

/* Fields that every protocol has under its own name. */
typedef struct {
    int proto;
    int ett;
    expert_module_t *experts;
    int hf_checksum_status;
    expert_field ei_checksum_bad;
    int hf_response_in;
    int hf_response_to;
    int hf_response_time;
    int hf_resend_of;
    fragment_items fragments;
    dissector_handle_t frame_handle;
} hydro_protocol_ids_t;

typedef struct {
    const char *title;  /* in the tree */
    const char *column; /* in the Protocol column */
    const char *filter;
    const char *alias;         /* or NULL */
    const char *first_bytes;   /* or NULL for any */
    const char *network_bytes; /* those that start more than a weak frame on a network; or NULL for all */
    hydro_strength_t strength; /* the greatest that its probe gives */
    bool serial_only;          /* on TCP and UDP, it needs Decode As */
    bool is_layer;             /* its frames carry those of the others */
    const char *checksum_clause;
    const char *parts_clause; /* NULL if it has no messages in parts */
    hydro_probe_t *probe;
    /* Whether the bytes are a body without a frame, which the topic or path stands in for. May be NULL. */
    bool (*takes_bare)(const char *path, const uint8_t *bytes, int length, const hydro_site_t *site);
    /* Of one that is `serial_only`: whether these bytes, or earlier ones, show that a modem brings its bus to a
     * network. May be NULL. */
    bool (*crosses_network)(const uint8_t *bytes, int length, const hydro_site_t *site);
    /* `tvb` is one frame, as the probe measured it, and `tree` the protocol's own subtree. */
    void (*dissect)(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree);
    hydro_explain_t *explain_noise; /* may be NULL */
    /* Shows the first of these bytes if they end the frame before them on that side. Gives how many. May be NULL. */
    int (*late_end)(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const hydro_site_t *site, uint32_t side);
    void (*register_fields)(const hydro_protocol_ids_t *ids);
    void (*handoff)(const hydro_protocol_ids_t *ids); /* may be NULL */
    hydro_protocol_ids_t ids;                         /* filled in by hydro_protocol_register */
} hydro_protocol_t;

/* Whether a protocol of Wireshark's is the suite itself or one of ours. */
bool hydro_is_ours(int proto);
void hydro_suite_register(hydro_protocol_ids_t *hydro);

/* `dissect_frame` becomes its frame_handle. */
void hydro_protocol_register(hydro_protocol_t *protocol, dissector_t dissect_frame);

/* These give each label its Chinese too. */
void hydro_register_field_array(const hydro_protocol_ids_t *ids, hf_register_info *fields, size_t count);
void hydro_register_expert_array(const hydro_protocol_ids_t *ids, ei_register_info *experts, size_t count);
#define hydro_register_fields(ids, array) hydro_register_field_array(ids, array, G_N_ELEMENTS(array))
#define hydro_register_experts(ids, array) hydro_register_expert_array(ids, array, G_N_ELEMENTS(array))

/* Registers a field that several protocols have, under this one's name. Gives its index. */
int hydro_register_own_field(const hydro_protocol_ids_t *ids, const char *name, const char *suffix, enum ftenum type,
                             int display, const void *strings, uint32_t mask);

/* Registers one subtree type, and gives its index. */
int hydro_register_subtree(void);

/* "FILTER.suffix", which lasts as long as Wireshark. */
const char *hydro_own_name(const hydro_protocol_ids_t *ids, const char *suffix);
