/* SL/T 427-2021, and SZY206 of 2012 and 2016.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

extern hydro_protocol_t sl427_protocol;
