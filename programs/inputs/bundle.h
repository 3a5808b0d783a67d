/* Sends logs to the plugin, as common/codecs/bundle.h lays them out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/running/process.h"

#include <stdint.h>

bool bundle_start(process_t *process, unsigned count);
bool bundle_start_log(process_t *process, const char *name, int64_t modified);

/* A files_taker_t. */
bool bundle_send(const char *bytes, size_t length, void *process);
bool bundle_pause(process_t *process);
