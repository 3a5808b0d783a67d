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

bool system_is_link(const char *path);

/* Else errno says why not. */
bool system_can_list(const char *folder);

/* Whether it is there, and no plain file: a pipe, a device or a folder. */
bool system_is_special(const char *path);

/* As remove(), even if it is a program that runs or a library that is loaded. */
bool system_remove(const char *path);

/* As open(), in binary mode, and hidden from the programs that we start. */
int system_open(const char *path, int flags, int mode);
gssize system_read(int file, void *bytes, size_t room);
gssize system_read_at(int file, void *bytes, size_t room, int64_t offset);

/* All of it; a console takes it as UTF-8. On a failure errno has the cause, which is EPIPE if the reader has left. */
bool system_write(int file, const void *bytes, size_t length);

bool system_reader_has_left(int pipe);
bool system_is_terminal(int file);

/* Whether what is written next is the start of a file that Windows' programs will read. */
bool system_starts_windows_file(int file);

/* Has Ctrl-C, and a request to end, call the handler in a thread of its own. */
void system_on_stop(void (*handler)(int signal));
