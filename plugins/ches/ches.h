/* The Chinese Hydraulic Engineering Society's protocol for model-test instruments.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

extern hydro_protocol_t ches_protocol;
