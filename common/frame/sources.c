/* Whether an input has both directions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/sources.h"

static wmem_map_t *sources;
static hydro_source_t *last;
static bool hears_both_ends;

hydro_source_t *hydro_source_of(const packet_info *pinfo, int proto)
{
    int64_t key = (int64_t)proto << 32 | hydro_interface_of(pinfo);

    if (!last || last->key != key)
        last = wmem_map_lookup(sources, &key);
    if (!last) {
        last = wmem_memdup(wmem_epan_scope(), &(hydro_source_t){.key = key}, sizeof *last);
        wmem_map_insert(sources, &last->key, last);
    }
    return last;
}

void hydro_hear_both_ends(void)
{
    hears_both_ends = true;
}

bool hydro_is_one_way(const hydro_source_t *source)
{
    return !hears_both_ends && source->has_frames[0] != source->has_frames[1];
}

static void forget(void *key _U_, void *value, void *data _U_)
{
    hydro_source_t *source = value;

    *source = (hydro_source_t){.key = source->key};
}

/* A report points to sources, and outlasts a capture: tshark opens a new one for each file of a ring buffer. */
static void reset(void)
{
    wmem_map_foreach(sources, forget, NULL);
    hears_both_ends = false;
}

void hydro_sources_register(void)
{
    sources = wmem_map_new(wmem_epan_scope(), wmem_int64_hash, g_int64_equal);
    register_init_routine(reset);
}
