/* Reads the logs that the command sends through a pipe.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/codecs/bundle.h"
#include "plugins/logs/reader.h"

typedef struct {
    FILE_T file;
    unsigned count; /* of interfaces */
    unsigned begun; /* logs so far */
    unsigned kind;  /* of the piece in `bytes`, or 0 at the end */
    unsigned length;
    unsigned used;
    char bytes[HYDRO_BUNDLE_LONGEST_PIECE + 1];
} log_bundle_t;

/* NULL, with the file at its start again, if it is no bundle. g_free frees it. */
log_bundle_t *log_bundle_open(FILE_T file);

/* A reader of the next log, or NULL. */
log_reader_t *log_bundle_next(log_bundle_t *bundle, int zone);
