/* Another program. GLib's own way needs helper programs on Windows, and cannot end a program's children.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    GPid id;
    void *job;     /* on Windows, what holds its own children */
    int pipes[3];  /* our ends, by the child's streams, or -1 */
    bool is_apart; /* it does not get the terminal's Ctrl-C, and its own children end with it */
    bool is_live;  /* it runs until it is interrupted */
} child_t;

/* Each stream of `child->pipes` that is not -1 gets a pipe. */
bool child_spawn(char **words, char **environment, child_t *child, GError **error);

/* Has a live one finish, as Ctrl-C does. `is_stop`: we have had Ctrl-C, or a request to end, ourselves. */
void child_interrupt(const child_t *child, bool is_stop);
void child_kill(const child_t *child);

/* Its exit status, or 128 and the signal that ended it. */
int child_wait(const child_t *child);

void child_close(child_t *child);

/* Runs a program in place of this one. It returns only if that fails. */
void child_hand_over(char **words, char **environment);
