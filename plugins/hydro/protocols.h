/* The list of protocols.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/protocol_choice.h"

/* Ends with NULL. Where two match alike, the earlier one takes the frame. */
extern hydro_protocol_t *const hydro_protocols[];

/* The enabled protocols; those of them that are looked for on TCP and UDP; and those within a modem's layer. */
extern hydro_choice_t hydro_on_lines;
extern hydro_choice_t hydro_on_networks;
extern hydro_choice_t hydro_in_modems;

/* Fills in those three, as a capture is opened. */
void hydro_choose_enabled(void);
