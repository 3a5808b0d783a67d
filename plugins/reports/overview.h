/* What the whole capture shows, whatever a report's filter chooses.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

/* Connections that were answered by a reset. */
typedef struct {
    unsigned count;
    hydro_time_t last;
} hydro_refusals_t;

typedef struct {
    hydro_time_t start; /* of the packets that have a date. The end is before the start if none has */
    hydro_time_t end;
    uint32_t packets;
    GHashTable *refusals;
    GHashTable *acknowledged; /* stations; NULL without a filter */
    void (*on_draw)(void *data);
    void *data;
    bool is_listening;
} hydro_overview_t;

/* It listens from now on. `on_draw` may be NULL, and is called before the reports that were started earlier draw. */
hydro_overview_t *hydro_overview_new(bool is_filtered, void (*on_draw)(void *data), void *data);
void hydro_overview_free(hydro_overview_t *overview);

void hydro_overview_extend(hydro_overview_t *overview, const packet_info *pinfo);

/* The same for the connections from one address to one port of another. */
uint64_t hydro_route_of(const address *client, const address *server, uint32_t port);

/* NULL if there are none. */
const hydro_refusals_t *hydro_overview_refusals(const hydro_overview_t *overview, uint64_t route);
