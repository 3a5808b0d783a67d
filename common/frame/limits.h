/* Bounds on what hostile traffic can make us keep. Each is a preference.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/protocol.h"

#include <epan/prefs.h>

typedef struct {
    unsigned most;
    const char *preference;
    const char *what;   /* that is counted */
    const char *effect; /* of going past it */
    expert_field expert;
} hydro_limit_t;

extern hydro_limit_t hydro_message_limit;
extern hydro_limit_t hydro_transfer_limit;
extern hydro_limit_t hydro_held_limit;
extern hydro_limit_t hydro_early_limit;
extern hydro_limit_t hydro_piece_limit;
extern hydro_limit_t hydro_station_limit;

void hydro_limits_register(const hydro_protocol_ids_t *hydro, module_t *preferences);

void hydro_flag_limit(packet_info *pinfo, proto_item *item, hydro_limit_t *limit);

/* Whether a station is among the first of the capture, whose state is kept. Every pass gets the same answer. */
bool hydro_is_tracked(const packet_info *pinfo, const char *station);
