/* Whether an input has both directions. Where it has one, no answer is missed.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

/* The frames of one protocol on one interface, or in one log. */
typedef struct {
    int64_t key;
    bool has_frames[2];    /* by direction, in the packets that have been read so far */
    const void *first_ask; /* the first exchange that insists on an answer */
} hydro_source_t;

static inline uint32_t hydro_interface_of(const packet_info *pinfo)
{
    return pinfo->rec->presence_flags & WTAP_HAS_INTERFACE_ID ? pinfo->rec->rec_header.packet_header.interface_id : 0;
}

void hydro_sources_register(void);

hydro_source_t *hydro_source_of(const packet_info *pinfo, int proto);

/* TCP shows that the capture sees both ends of a connection of ours, whether or not both speak. */
void hydro_hear_both_ends(void);

bool hydro_is_one_way(const hydro_source_t *source);
