/* Identifiers that stand alone: in queries, and to confirm a command that destroys data.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/context.h"

void sl812_register_queries(const hydro_protocol_ids_t *ids);
sl812_part_t sl812_wanted_elements;
sl812_part_t sl812_wanted_config;
sl812_part_t sl812_wanted_parameters;
sl812_part_t sl812_erase_guard;
sl812_part_t sl812_reset_guard;
