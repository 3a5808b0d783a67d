/* What differs between POSIX and Windows, and GLib does not cover.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    SYSTEM_INPUT,
    SYSTEM_OUTPUT,
    SYSTEM_ERRORS
};

/* Makes the standard streams binary, and a closed pipe an error. Gives the arguments; on Windows, in UTF-8. */
char **system_start(char **arguments);

/* In Wireshark's sense, which counts the group too. */
bool system_is_root(void);

/* Of this program, or NULL. */
char *system_own_path(void);

/* Without links, or else as it is. */
char *system_real_path(const char *path);

/* The same for every name of one file, or NULL if there is none. "-" is standard input. */
char *system_file_identity(const char *path);

/* As open(), in binary mode, and hidden from the programs that we start. */
int system_open(const char *path, int flags, int mode);
gssize system_read(int file, void *bytes, size_t room);
gssize system_read_at(int file, void *bytes, size_t room, int64_t offset);

/* All of it. On a failure errno has the cause, which is EPIPE if the reader has left. */
bool system_write(int file, const void *bytes, size_t length);

bool system_reader_has_left(int pipe);
bool system_is_terminal(int file);

/* Has Ctrl-C, and a request to end, call the handler in a thread of its own. */
void system_on_stop(void (*handler)(int signal));

typedef struct {
    GPid id;
    int pipes[3];  /* our ends, by the child's streams, or -1 */
    bool is_apart; /* it does not get the terminal's Ctrl-C, and its own children end with it */
} system_child_t;

/* Each stream of `child->pipes` that is not -1 gets a pipe. */
bool system_spawn(char **words, char **environment, system_child_t *child, GError **error);

/* Asks it to finish as Ctrl-C does. */
void system_interrupt(const system_child_t *child);
void system_kill(const system_child_t *child);

/* Its exit status, or 128 and the signal that ended it. */
int system_wait(const system_child_t *child);

/* Runs a program in place of this one. It returns only if that fails. */
void system_hand_over(char **words, char **environment);
