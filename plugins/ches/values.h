/* The values of data frames (7.1 to 7.4), labelled with what the instrument has said of itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/ches/data.h"

#include <epan/prefs.h>

void ches_register_values(const hydro_protocol_ids_t *ids, module_t *preferences);
/* The unit that a code stands for, or "". */
const char *ches_unit_of(hydro_frame_t *frame, const hydro_row_t *quantity, unsigned code);
void ches_dissect_values(const ches_data_t *data);
/* The one value of a frame of the simplified protocol. */
void ches_add_text_value(const ches_data_t *data, const hydro_decimal_t *number);
