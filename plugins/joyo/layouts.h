/* What each data unit holds, item by item.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"

#define JOYO_REPORTS "reports"

typedef struct joyo_item joyo_item_t;

typedef struct {
    unsigned code;
    const joyo_item_t *layouts[2]; /* by direction; NULL where the unit does not go that way */
    enum {
        JOYO_NO_RECORDS,
        JOYO_LIVE,
        JOYO_STORED,
        JOYO_REPORTED
    } records; /* upward */
} joyo_layouts_t;

void joyo_register_layouts(const hydro_protocol_ids_t *ids);

/* `row` is of the table of units. */
const joyo_layouts_t *joyo_layouts_of(const hydro_row_t *row);
int joyo_size_of(const joyo_item_t *layout);
void joyo_dissect_items(hydro_frame_t *frame, hydro_place_t at, const joyo_item_t *layout, bool is_erased);
