/* Opens logs as a type of file. Their packets are exported PDUs, each with its line as its comment.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

#include <epan/prefs.h>

/* `protocols` ends with NULL. */
void hydro_logs_register(const hydro_protocol_ids_t *hydro, module_t *preferences, hydro_protocol_t *const *protocols);

/* Whether the packet is the last of its stream in a log that is read once. No second pass then shows what it leaves
 * unfinished. */
bool hydro_log_ends_stream(void);
