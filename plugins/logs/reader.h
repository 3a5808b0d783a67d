/* Turns a log or a raw dump into packets: its records, their spellings, and the choice among those.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/kinds.h"
#include "plugins/logs/lines.h"
#include "plugins/logs/payloads.h"
#include "plugins/logs/rows.h"

typedef struct {
    log_packets_t packets;
    log_source_t source;
    log_kind_t kind;
    const char *format; /* the name of one that is neither text nor a dump, or NULL */
    log_lines_t lines;
    log_choice_t choice;
    log_payloads_t payloads;
    log_rows_t rows;
    uint64_t last_data; /* the count of the file's bytes at the last packet */
    unsigned last_count;
    bool is_paused;
    bool is_finished;
} log_reader_t;

/* The local times of the log are `zone` seconds east of UTC. `modified` is the file's time. */
log_reader_t *log_reader_new(const char *name, log_read_t *read, void *file, int zone, int64_t modified);
void log_reader_free(log_reader_t *reader);

/* Reads until it has a frame, but not more than so many bytes of the file. Gives whether it has one. */
bool log_find_frame(log_reader_t *reader, uint64_t most);

/* Reads to the end, or to a pause. The packets since the last pause are then in their order. */
void log_read_all(log_reader_t *reader);
