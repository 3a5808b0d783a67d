/* What the capture lacks. None of it is the fault of a station.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

typedef enum {
    HYDRO_LOST_BYTES,  /* of TCP streams */
    HYDRO_SNAPPED,     /* packets */
    HYDRO_STUCK_BYTES, /* that wait behind a hole */
    HYDRO_UNENDED_FRAMES,
    HYDRO_UNENDED_MESSAGES, /* whose parts give their readings only together */
    HYDRO_UNREAD_FRAMES,    /* past the limit for a packet */
    HYDRO_LOSS_KINDS,
} hydro_loss_t;

typedef struct {
    int64_t count;
    uint32_t first_in;
} hydro_loss_count_t;

void hydro_losses_register(void);

/* `change` is negative for what has come after all. For the first pass only. */
void hydro_count_loss(const packet_info *pinfo, hydro_loss_t kind, int64_t change);

/* All of them in a sentence, which the caller frees; or NULL. */
char *hydro_describe_losses(void);

hydro_loss_count_t hydro_loss_count(hydro_loss_t kind);

/* The capture lacks that many more bytes of a side of a link; or fewer, if they have come after all. `since` is the
 * time of the link's packet before. For the first pass only. */
void hydro_change_lack(const packet_info *pinfo, uint32_t link, uint32_t side, int64_t change, time_t since);

/* The bytes that it lacks of the side, up to a packet and with it. */
int64_t hydro_lack(uint32_t link, uint32_t side, uint32_t packet);

/* Whether it lacks bytes of either side within some minutes of the frame, which may be why an answer or a part is
 * missing. */
bool hydro_is_near_lack(const hydro_frame_t *frame);

/* Whether the capture has cut the frame short, or may have. */
bool hydro_is_cut_by_capture(const hydro_frame_t *frame);
