/* What a station's earlier frames taught, as it stood at any place in the capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/probe.h"

#include <epan/packet.h>

/* What a fact is about. `topic` is the address of any static object of the module that keeps it. */
typedef struct {
    const void *topic;
    const char *station; /* or "" */
    uint64_t key;
} hydro_subject_t;

typedef struct {
    const void *value; /* NULL if nothing is known */
    size_t size;
    uint32_t packet; /* that taught it */
} hydro_fact_t;

void hydro_facts_register(void);

/* The frame at `site` teaches a value, which is copied. Does nothing in a later pass, or if it is no news. */
void hydro_learn(const packet_info *pinfo, const hydro_site_t *site, hydro_subject_t subject, const void *value,
                 size_t size);

/* What the last frame before `site` taught. Every pass gets the same answer. */
hydro_fact_t hydro_known(const hydro_site_t *site, hydro_subject_t subject);
