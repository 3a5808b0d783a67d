/* The float of a reply. 5.5 has the low byte first, and all three examples of 7.6 the high byte.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/ches/data.h"

#include <epan/prefs.h>

typedef struct {
    float least;
    float most;
} ches_range_t;

void ches_register_floats(const hydro_protocol_ids_t *ids, module_t *preferences);

/* Only the size of the number can tell the order. Fails for infinity and NaN. */
bool ches_read_float(const ches_data_t *data, const char *code, ches_range_t range, hydro_decimal_t *number);
