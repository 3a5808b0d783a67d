/* Runs other programs, and takes what they write as it comes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/base/files.h"

#define PROCESS_CUT_SHORT (-2) /* in place of a status */

typedef struct process process_t;

/* The takers are called in threads of their own. Without them the program shares our streams and our terminal. */
typedef struct {
    files_taker_t *take_output; /* false cuts the program short */
    void *output;
    void (*take_error_line)(const char *line, void *errors);
    void *errors;
    bool is_fed;
    bool is_live; /* it runs until it is interrupted */
} process_setup_t;

process_t *process_start(const GPtrArray *words, char **environment, const process_setup_t *setup, GError **error);

/* A files_taker_t for its standard input. */
bool process_feed(const char *bytes, size_t length, void *data);

/* Whether it reads that no more. */
bool process_has_left(const process_t *process);

/* Ends its input, waits for it, and frees it. Gives its status. */
int process_finish(process_t *process);

/* A files_taker_t for a GString. */
bool process_keep(const char *bytes, size_t length, void *text);

/* Runs it to its end. `output` and `errors` may be NULL. */
int process_ask(const GPtrArray *words, char **environment, char **output, char **errors);

void process_interrupt_live(void);

/* No other is started afterwards. */
void process_kill_all(void);
