/* Tries each spelling at a place of a record, and keeps the run if it is worth it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/finds.h"

#define LOG_SHORTEST_BASE64 8
#define LOG_SHORTEST_GLUED 16 /* digits at the end of a word */

/* The way through one record. */
typedef struct {
    log_finds_t *finds;
    const log_record_t *record;
    uint8_t *room;
    bool wants_pieces;
    unsigned column;
    int depth;
    int brackets;           /* round ones that are open */
    bool has_words;         /* other than stamps, so far */
    const char *no_decimal; /* before these, each has been tried */
    const char *no_base64;
} log_walk_t;

/* Each gives the end of what it has read, or NULL. */
const char *log_try_text(log_walk_t *walk, const char *text);
const char *log_try_literal(log_walk_t *walk, const char *text);
const char *log_try_decimal(log_walk_t *walk, const char *text);
const char *log_try_base64(log_walk_t *walk, const char *text);
const char *log_try_hex(log_walk_t *walk, const char *text);
const char *log_try_glued(log_walk_t *walk, const char *text, const char *end);
const char *log_try_line(log_walk_t *walk, const char *text);

/* Whether the text opens an array. */
bool log_is_bracketed(const log_walk_t *walk, const char *text);
