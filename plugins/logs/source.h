/* The bytes of a file, in UTF-8 if they were in a wider encoding.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

#define LOG_PAUSE (-2) /* a log that grows has no more for now */

/* Gives the count of bytes, 0 at the end, LOG_PAUSE, or -1 on an error. */
typedef int log_read_t(void *file, void *bytes, unsigned room);

typedef struct {
    log_read_t *read;
    void *file;
    GString *text; /* what was read, from `start` on not yet used */
    size_t start;
    uint64_t count; /* of the file's bytes so far */
    GString *wide;  /* those that are no whole character yet */
    int width;      /* of a code unit */
    bool is_big_endian;
    bool has_ended;
    bool is_paused;
} log_source_t;

/* Reads enough of the start to judge the file by. */
void log_source_open(log_source_t *source, log_read_t *read, void *file);
void log_source_close(log_source_t *source);

/* Drops what was used, and reads a block more. That may add no text. Fails at a pause or at the end. */
bool log_source_read(log_source_t *source);
