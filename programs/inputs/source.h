/* Makes of any inputs the one thing that tshark reads.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/inputs/merge.h"
#include "programs/inputs/stream.h"
#include "programs/running/tshark.h"

typedef struct {
    const GPtrArray *settings; /* those of tshark's options that bear on how a log is read */
    bool follows;
    bool shows_rows; /* as they come, so a live pipe is not waited for */
    bool rereads;    /* tshark is to make two passes where it can */
} source_wishes_t;

typedef struct {
    tshark_input_t input;
    bool has_logs;
    bool is_barren;   /* it could not be opened, since it has nothing in it */
    stream_t *stream; /* or NULL */

    GPtrArray *inputs;
    GPtrArray *logs;
    merge_t *merge;
    char *name;
    char *path;
    bool has_loss;
} source_t;

/* Of several inputs, one that cannot be read is told of, and the others are read. It must be closed in any case. */
bool source_open(source_t *source, GPtrArray *inputs, const source_wishes_t *wishes, GError **error);
void source_open_live(source_t *source, const char *name);
void source_close(source_t *source);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(source_t, source_close)

/* Whether tshark can read it twice. */
bool source_is_file(const source_t *source);

/* Whether an input was not read, or not all of it. */
bool source_has_loss(const source_t *source);
