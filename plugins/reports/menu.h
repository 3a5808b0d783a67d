/* Tools > Monitoring Stations: saves the readings or the page from the window.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>

void hydro_menu_register(void);

/* Whether this is Wireshark, and not tshark. */
bool hydro_has_window(void);
