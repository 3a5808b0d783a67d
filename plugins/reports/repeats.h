/* Tells what was seen before: a frame that the capture has twice, or a reading that was given already.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

/* It forgets the oldest, so its memory is bounded. */
typedef struct hydro_memory hydro_memory_t;

hydro_memory_t *hydro_memory_new(void);
void hydro_memory_free(hydro_memory_t *memory);

/* Adds bytes to a digest, which starts as 0. */
uint64_t hydro_mix(uint64_t digest, const void *bytes, size_t length);
uint64_t hydro_mix_text(uint64_t digest, const char *text); /* which may be NULL */

/* Whether the digest is known. From now on it is. */
bool hydro_was_seen(hydro_memory_t *memory, uint64_t digest);

/* The packet that had the frame's very bytes on another link just before, as behind NAT, a proxy or a broker; or 0.
 * With `or_resent`, also that which a resend repeats. Ask once for each frame. */
uint32_t hydro_copy_of(hydro_memory_t *memory, const hydro_frame_t *frame, bool or_resent);

/* For each reading of the frame, the packet that first gave it, or 0. Ask once for each frame. */
const uint32_t *hydro_repeats_of(hydro_memory_t *memory, const hydro_frame_t *frame);
