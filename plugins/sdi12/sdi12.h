/* SDI-12, version 1.4 (SL/T 812.1, appendix D).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

extern hydro_protocol_t sdi12_protocol;
