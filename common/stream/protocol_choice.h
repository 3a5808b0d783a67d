/* The protocols that a stream may hold.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"
#include "common/stream/scanner.h"

/* Starts zeroed. */
struct hydro_choice {
    hydro_scanner_t scanner;
    const hydro_protocol_t *protocols[HYDRO_MAX_PROBES];
    unsigned count;
    bool networked;                /* it is never used on a serial line */
    const hydro_choice_t *carried; /* what a modem's layer may hold */
    hydro_explain_t *explain_noise;
};

void hydro_choice_add(hydro_choice_t *choice, const hydro_protocol_t *protocol);
