/* Bytes as decimal numbers, and as base64. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

/* Each reads from `text` on to `run->bytes`, and sets the run's end even if it fails. */
bool log_read_decimal(const char *text, log_run_t *run);
bool log_read_base64(const char *text, log_run_t *run);
