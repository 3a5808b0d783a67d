/* The body that the SYN parts of format I make (7.3.4.2.8).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/links/transfer.h"
#include "plugins/sl812/message.h"
#include "plugins/sl812/reader.h"

#include <epan/prefs.h>

void sl812_register_parts(const hydro_protocol_ids_t *ids, module_t *preferences);

/* A reader of the body. `part` is one of the last part. */
sl812_reader_t sl812_join_parts(const sl812_reader_t *part, const hydro_whole_t *whole, unsigned function);
