/* Stored series (7.3.23), their interval (7.2.16), and reports that were kept back (7.3.24).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

#include <epan/prefs.h>

void sl427_register_stored(const hydro_protocol_ids_t *ids, module_t *preferences);
sl427_layout_t sl427_threshold;
sl427_layout_t sl427_stored_query;
sl427_layout_t sl427_stored_series;
sl427_layout_t sl427_unsent_period;
