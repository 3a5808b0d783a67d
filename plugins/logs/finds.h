/* What is found in one record of a log.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/dumps.h"
#include "plugins/logs/stamps.h"

#define LOG_STAMPS 8
#define LOG_PEERS 2

typedef struct {
    log_stamp_t stamp;
    unsigned column;
    int depth; /* in the objects of JSON */
} log_cell_stamp_t;

typedef struct {
    const char *start;
    log_peer_t peer;
} log_named_peer_t;

typedef struct {
    GArray *runs; /* of log_run_t, from left to right */
    log_cell_stamp_t stamps[LOG_STAMPS];
    unsigned stamp_count;
    log_stamp_t date; /* the first without a time; without an end if there is none */
    log_named_peer_t peers[LOG_PEERS];
    unsigned peer_count;
    log_peer_t host;  /* a serial port, or an address without a port */
    const char *slip; /* a word that spoils what starts like a frame, or NULL */
    const char *slip_end;

    GString *bytes; /* that the runs point into */
    log_dump_t dump;
    bool is_dump_row;
    log_spelling_t usual; /* of the last frame. Its pieces are looked for, though they start like none */
} log_finds_t;

static inline log_run_t *log_run_at(const log_finds_t *finds, unsigned index)
{
    return &g_array_index(finds->runs, log_run_t, index);
}
