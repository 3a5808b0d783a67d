/* A pipe, or a file that grows, on its way to tshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/codecs/magic.h"
#include "programs/inputs/inputs.h"
#include "programs/running/output.h"
#include "programs/running/process.h"

typedef struct stream stream_t;

/* Waits for its first bytes. Until it is closed, Ctrl-C only ends it. It must be closed after an error too. */
stream_t *stream_open(const input_t *input, bool follows, GError **error);
void stream_close(stream_t *stream);

magic_t stream_magic(const stream_t *stream);

/* Reads it to its end, and gives a temporary file. With `stops_if_live`, NULL as soon as it is known to be live. */
char *stream_save(stream_t *stream, bool stops_if_live, GError **error);

/* That goes live when the stream does. */
void stream_set_output(stream_t *stream, output_t *output);

/* For tshark_input_t. */
bool stream_feed_capture(void *data, process_t *process, GError **error);
bool stream_feed_log(void *data, process_t *process, GError **error);
