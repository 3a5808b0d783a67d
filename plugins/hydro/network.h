/* The bytes of TCP, UDP and TLS, which may be in a coding of a modem.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/stream/input.h"

/* Whether a conversation turns out to be ours with these bytes. For the first pass only. */
bool hydro_network_detect(const hydro_input_t *input);

void hydro_network_dissect(const hydro_input_t *input);
