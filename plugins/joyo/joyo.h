/* Beijing Joyo's protocol for pipe-network and bulk-meter terminals.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

extern hydro_protocol_t joyo_protocol;
