/* Temporary files, which go however the command ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char *path;
    int file;
    int64_t size;
    int fault; /* the errno of the first write that failed */
} scratch_t;

/* The file's name ends with the letters and digits of the last part of `hint`, which is UTF-8. */
bool scratch_open(scratch_t *scratch, const char *hint, GError **error);
bool scratch_write(const char *bytes, size_t length, void *data);

/* Gives the path, or NULL if the file is not whole. */
char *scratch_close(scratch_t *scratch, GError **error);

/* One that any user can write to. */
char *scratch_folder(GError **error);

/* A file that is to replace `target`, or -1. */
int scratch_open_beside(const char *target, char **path);
bool scratch_rename(const char *path, const char *target);

/* Holds up for ever any thread that would make or rename a file. */
void scratch_freeze(void);

/* After scratch_freeze. */
void scratch_remove(void);
