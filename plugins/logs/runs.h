/* Finds what a record spells: runs of bytes in each spelling, time stamps and peers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/finds.h"

void log_finds_open(log_finds_t *finds);
void log_finds_close(log_finds_t *finds);

/* Without `wants_pieces`, a few bytes among words that start no frame are passed over. */
void log_find_runs(log_finds_t *finds, log_record_t *record, bool wants_pieces);
