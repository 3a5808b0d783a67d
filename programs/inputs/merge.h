/* Makes one capture of several, in the order of time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/base/files.h"

typedef struct merge merge_t;

merge_t *merge_new(void);
void merge_free(merge_t *merge);

/* False if it must be turned into pcapng first. */
bool merge_add_capture(merge_t *merge, const char *path, const char *name);

/* What tshark has written of a bundle, and the names of its logs. */
bool merge_add_logs(merge_t *merge, const char *path, const GPtrArray *names, GError **error);

bool merge_is_empty(const merge_t *merge);

/* Gives whether all was taken. A damaged file is read up to the damage, and that is told. */
bool merge_write(merge_t *merge, files_taker_t *take, void *data);
bool merge_has_loss(const merge_t *merge);
