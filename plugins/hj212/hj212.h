/* HJ 212 in its editions of 2005, 2017 and 2025.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

extern hydro_protocol_t hj212_protocol;
