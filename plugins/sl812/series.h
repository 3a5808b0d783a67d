/* Values at equal steps: five-minute arrays and series (table E.1 notes e and g), and each sample's time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/context.h"
#include "plugins/sl812/survey.h"

#include <epan/prefs.h>

void sl812_register_series(const hydro_protocol_ids_t *ids, module_t *preferences);
sl812_part_t sl812_period;
void sl812_dissect_step(sl812_body_t *body, const sl812_group_t *group);
void sl812_dissect_slots(sl812_body_t *body, const sl812_group_t *group, const sl812_survey_t *survey);
void sl812_dissect_hex_series(sl812_body_t *body, const sl812_group_t *group);
void sl812_dissect_ascii_series(sl812_body_t *body);
