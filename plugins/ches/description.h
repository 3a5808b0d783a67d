/* What an instrument has said of itself, in its replies to 0AH, 0BH and 15H to 19H.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"
#include "common/links/learned_facts.h"

/* Each is the data of a reply. */
typedef struct {
    hydro_fact_t quantity; /* of the instrument, or of its first channel */
    hydro_fact_t unit;
    hydro_fact_t frame_type;
    hydro_fact_t count;
    hydro_fact_t labels; /* a quantity and a unit for each channel */
    hydro_fact_t types;
    hydro_fact_t repeat;
} ches_description_t;

const ches_description_t *ches_description_of(const hydro_site_t *site, unsigned instrument);

/* What the reply contradicts is forgotten. Gives the packet of a reply that had another count of channels, or 0. */
uint32_t ches_learn_reply(hydro_frame_t *frame, unsigned instrument, const hydro_row_t *function, hydro_place_t data);

/* The description follows the instrument to a new identifier. */
void ches_learn_identifier(const hydro_frame_t *frame, unsigned instrument, unsigned identifier);

/* A reply as a whole number, or 0. */
unsigned ches_number_of(hydro_fact_t reply);

/* The bytes of a data type of appendix D, or 0. */
int ches_type_size(unsigned type);

/* The bytes of one value of each channel, or 0 if the instrument has not said. */
int ches_sample_size(const ches_description_t *description);
