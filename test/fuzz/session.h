/* Wireshark with our dissectors and reports, for the targets that dissect packets.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "test/fuzz/packets.h"

/* The packets of an input, in a capture that is open. The caller frees them. The readings listen, and with
 * `all_reports`, which must not change, every report that writes no files. */
GArray *fuzz_begin(const uint8_t *input, size_t size, bool all_reports);

/* Gives the summary line, which lasts until the next packet. */
const char *fuzz_dissect(fuzz_packet_t *packet, bool with_tree);
