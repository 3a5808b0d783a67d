/* Gathers the stations' pictures, each once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/repeats.h"

#include <epan/export_object.h>

typedef struct {
    GHashTable *unfinished; /* by the numbers of their transfers */
    hydro_memory_t *memory;
} hydro_album_t;

hydro_album_t hydro_album_new(void);

/* The entries that were listed stay. */
void hydro_album_clear(hydro_album_t *album);

/* Until its transfer completes, an entry has the parts as they came, and is marked as incomplete. Gives the entry if
 * it is listed and will not change again. */
export_object_entry_t *hydro_album_add(hydro_album_t *album, const export_object_list_t *list,
                                       const hydro_frame_t *frame);
