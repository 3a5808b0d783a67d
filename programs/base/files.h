/* Folders and files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Takes the next bytes of something. False ends that. */
typedef bool files_taker_t(const char *bytes, size_t length, void *data);

/* The names in a folder, in order. "" is the current one. */
GPtrArray *files_list(const char *folder, GError **error);

/* And no link to one. */
bool files_is_folder(const char *path);

/* Adds the files at any depth of a folder, by their paths from it. */
void files_find(const char *folder, GPtrArray *found);

/* With all that is in it. */
bool files_remove(const char *path, GError **error);

/* Gives whether all of it was taken. `name` is for the error. */
bool files_read(const char *path, const char *name, files_taker_t *take, void *data, GError **error);

/* Makes the folders too. */
bool files_copy(const char *from, const char *to, GError **error);
