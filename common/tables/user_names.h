/* The user's own names for stations and for makers' codes, and units. Makers' codes conflict, so we ship none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/tables/table.h"

#include <epan/prefs.h>

void hydro_names_register(module_t *preferences);

/* NULL if the user has none. */
const char *hydro_station_name(const char *station);

/* The seconds between the station's timed reports, or 0. */
int hydro_station_interval(const char *station);

/* The stations of the user's table, from 0 on; NULL after the last. */
const char *hydro_listed_station(unsigned index);
bool hydro_is_listed(const char *station);

/* The user's row for a code of the protocol, or else `standard`, which may be NULL. It gives all but the
 * unit, and the name if the user's row has one. */
const hydro_row_t *hydro_own_code(wmem_allocator_t *pool, const char *protocol, const char *code,
                                  const hydro_row_t *standard);
bool hydro_has_own_codes(void);

/* The user's unit for a code at that station, or else at any; or NULL. */
const char *hydro_own_unit(const char *station, const char *code);
bool hydro_has_own_units(void);
