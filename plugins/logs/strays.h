/* Hex among words that is no frame, in a place where none has stood yet. It may turn out to be pieces of one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/packets.h"

#define LOG_STRAYS 16
#define LOG_STRAY_BYTES 256 /* the longest frame of Modbus */

/* The last of one place. Starts zeroed. */
typedef struct {
    log_packet_t packets[LOG_STRAYS]; /* without their bytes */
    uint8_t bytes[LOG_STRAY_BYTES];
    uint32_t lead;
    unsigned count;
    unsigned length;
    unsigned early; /* those that were added before the first frame */
} log_strays_t;

/* `like` has the run's origin and lead. */
void log_keep_stray(log_strays_t *strays, const log_packet_t *like, const log_run_t *run, log_packets_t *packets);
