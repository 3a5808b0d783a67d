/* Makes packets of a fuzzer's input.
 *
 * An input is a byte for its carrier, then messages. Each message is the marker F5 A9, two bytes, and its content:
 * - the seal in bits 0-2, the direction in bit 3, one of two links in bit 4, the pause before it in bits 5-7;
 * - the most bytes of it in one packet, or 0 for all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <epan/frame_data.h>
#include <wiretap/wtap.h>

typedef struct {
    GByteArray *bytes;
    wtap_rec record;
    frame_data frame;
    char *summary;
} fuzz_packet_t;

/* An array of fuzz_packet_t, which frees their members with itself. They are numbered from `first`, and are on links
 * that no earlier packet was on. */
GArray *fuzz_packets(const uint8_t *input, size_t size, uint32_t first);

/* The contents of all its messages in one block, with no slack behind them. The caller frees it. */
uint8_t *fuzz_stream(const uint8_t *input, size_t size, int *length);

/* Has the first messages of an input each go in one packet. Gives the size of the input without the others. */
size_t fuzz_keep_whole(uint8_t *input, size_t size, unsigned count);
