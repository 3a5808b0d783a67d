/* Tools > Monitoring Stations: saves the readings or the page from the window.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

void hydro_menu_register(void);
