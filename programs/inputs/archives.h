/* Unpacks an archive into temporary files, whose names are ours and whose sizes are bounded.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef struct {
    char *name; /* in UTF-8, with slashes; NULL for what was only compressed */
    char *path; /* NULL if nothing of it could be read */
    int64_t modified;
    GError *fault;
} member_t;

/* What an archive, with those inside it, may still give. */
typedef struct {
    int64_t bytes;
    int members;
} unpack_allowance_t;

unpack_allowance_t unpack_allowance_for(int64_t size);

/* The first bytes of a compressed file, or -1. */
gssize unpack_head(const char *path, const char *name, char *head, size_t room, GError **error);

GPtrArray *unpack_new_members(void);

/* Gives the members. After an error, those before it. */
GPtrArray *unpack_all(const char *path, const char *name, unpack_allowance_t *allowance, GError **error);
