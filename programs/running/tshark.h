/* One run of tshark with our settings, and what its words on standard error mean.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/running/process.h"

#include <stdint.h>

/* Why a log of a bundle gave no packets, or not all. */
typedef enum {
    TSHARK_BARREN_LOG,
    TSHARK_FOREIGN_LOG, /* it is a file of a kind that is not read */
    TSHARK_FAILED_LOG,
} tshark_log_t;

typedef struct {
    const char *name;
    const char *path; /* "-" if it is fed; NULL for a live capture */
    int64_t size;     /* for the share that is done, or 0 */
    bool is_log;
    bool is_temporary;
    bool is_endless;
    bool is_quiet; /* the caller shows the progress */
    bool (*feed)(void *data, process_t *process, GError **error);
    void (*on_log)(void *data, unsigned index, tshark_log_t kind, const char *cause);
    void *data;
} tshark_input_t;

typedef struct {
    files_taker_t *take;
    void *data;
    bool is_capture; /* so no frame is looked for */
} tshark_output_t;

typedef struct {
    bool has_frame;
    bool is_barren; /* it is no capture, and is whole, but has no frame */
    bool is_broken; /* the end of a capture is missing or spoilt */
} tshark_outcome_t;

/* It fails if tshark does, or finds no frame of ours; but not if the output has ended it. `outcome` may be NULL. */
bool tshark_run(const tshark_input_t *input, const GPtrArray *options, const tshark_output_t *output,
                tshark_outcome_t *outcome, GError **error);
