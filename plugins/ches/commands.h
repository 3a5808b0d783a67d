/* The parameters of commands (table 4), and their replies (7.6, 7.7).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/ches/data.h"

void ches_register_commands(const hydro_protocol_ids_t *ids);
void ches_dissect_parameter(hydro_frame_t *frame, hydro_place_t at, const hydro_row_t *function);
/* Whether the data has the form of the reply to that function. */
bool ches_suits(const ches_data_t *data, const hydro_row_t *function);
void ches_dissect_reply(const ches_data_t *data, const hydro_row_t *function);
