/* SL/T 812.1 and SL 651.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

extern hydro_protocol_t sl812_protocol;
