/* Statistics > Monitoring Stations, and -z hydro_stations,tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

void hydro_station_tree_register(void);
