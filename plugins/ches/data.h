/* The data of one frame, as the readers of replies and of values get it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/ches/framing.h"

#define CHES_DONE 0x6666

typedef struct {
    hydro_frame_t *frame;
    hydro_place_t at;     /* the data */
    const uint8_t *bytes; /* the same */
    uint8_t start;
    unsigned instrument;
    bool verified;
    bool doubtful; /* it may answer another command, or none */
} ches_data_t;
