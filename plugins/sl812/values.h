/* Shows one value of a group: its item and its reading.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/context.h"
#include "plugins/sl812/samples.h"

void sl812_register_values(const hydro_protocol_ids_t *ids);

/* Whether a value is observed well after it was sent. Notes that once a body. */
bool sl812_check_future(sl812_body_t *body, proto_item *item, hydro_time_t observed);

/* Adds the value to the tree, with what is wrong with it. */
proto_item *sl812_add_sample(const sl812_reader_t *reader, const sl812_group_t *group, sl812_sample_t *sample);

/* Reports an added sample as a reading. */
void sl812_report_sample(const sl812_body_t *body, const sl812_group_t *group, const sl812_sample_t *sample,
                         hydro_time_t observed);

/* Adds a group that has one value. */
sl812_sample_t sl812_add_single(const sl812_reader_t *reader, const sl812_group_t *group);
