/* The words of the page, under the names that its script uses.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

/* A name and its text, and so on, until NULL. */
extern const char *const hydro_page_texts[];
