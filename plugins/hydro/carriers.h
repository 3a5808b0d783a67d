/* Ties the stream layer to the carriers: by name, by Decode As and by heuristics.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

void hydro_carriers_register(const hydro_protocol_ids_t *hydro);
void hydro_carriers_handoff(const hydro_protocol_ids_t *hydro);
