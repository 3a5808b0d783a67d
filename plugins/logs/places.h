/* The place of a run in its record: what leads up to it, and what follows it. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

/* That of the first word or arrow in the text that names one. */
int log_find_direction(const char *start, const char *end);

/* Fills in the run's lead and the flags of its place. `is_first`: only stamps and signs stand before it. */
void log_place_run(const log_record_t *record, unsigned column, bool is_first, log_run_t *run);

/* Whether the word before an address calls it the other end. */
bool log_is_remote(const log_record_t *record, const char *text);

/* The line of the serial port whose name starts the text, or 0. */
int log_find_port(const char *text);
