/* What modems (DTUs) add to a stream.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

extern hydro_protocol_t dtu_protocol;
