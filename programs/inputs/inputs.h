/* From the words of a command line to the captures and logs that they stand for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    INPUT_CAPTURE,
    INPUT_LOG, /* or whatever else is no capture */
    INPUT_ARCHIVE,
    INPUT_PIPE,
    INPUT_BARREN, /* it has nothing to read, so nothing is lost with it */
    INPUT_FAULT,
} input_kind_t;

typedef struct {
    char *name; /* for messages */
    char *path;
    const char *typed; /* the data, if it is the argument itself */
    input_kind_t kind;
    GError *fault; /* of the last two kinds */
    int64_t size;
    int64_t outer_size; /* that of the outermost archive around it */
    int64_t modified;
    unsigned argument; /* the word that it came of */
    unsigned depth;    /* archives around it */
    bool is_named;     /* by the user, and not found in a folder or an archive */
    bool is_packed;    /* in a way that Wireshark unpacks */
    bool is_temporary;
} input_t;

GPtrArray *inputs_new(void);
input_t *inputs_add(GPtrArray *inputs, const input_t *like, const char *name, const char *path);
input_t *inputs_add_temporary(GPtrArray *inputs, const char *name, const char *path, unsigned argument);

/* Of files, folders, wildcards and typed data. */
GPtrArray *inputs_gather(const GPtrArray *words);

/* Puts their members in the place of archives; with `unpacks_all`, of compressed files too. */
void inputs_unpack(GPtrArray *inputs, bool unpacks_all);

/* A file counts once, however often it is named. */
void inputs_drop_repeats(GPtrArray *inputs);

/* Puts a.log.2 before a.log.1, and that before a.log. */
void inputs_order_rotated(GPtrArray *logs);

/* Whether one is the file at `path`, which may be NULL. */
bool inputs_have(const GPtrArray *inputs, const char *path);
