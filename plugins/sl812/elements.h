/* Bodies made of information elements (7.3.3.3, appendix E).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/context.h"
#include "plugins/sl812/group.h"

void sl812_register_elements(const hydro_protocol_ids_t *ids);
/* `command` is the grammar of what follows, if its identifiers may be letters; else NULL. */
void sl812_addressee(sl812_body_t *body, const sl812_grammar_t *command);
sl812_part_t sl812_station;
sl812_part_t sl812_report;
sl812_part_t sl812_series_report;
sl812_part_t sl812_elements_only;
sl812_part_t sl812_status_report;
