/* Tells the datagrams of a tunnel, whose frames are for the dissectors within it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

bool hydro_is_tunnel(tvbuff_t *tvb, const packet_info *pinfo);
