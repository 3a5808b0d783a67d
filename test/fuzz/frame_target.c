/* A target of libFuzzer for what is within frames: it dissects a request and its answer, whole and once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "test/fuzz/session.h"
#include "test/fuzz/target.h"

#define MOST_MESSAGES 2
#define TREE_EVERY 8

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    uint8_t *whole = g_memdup2(input, size);
    GArray *packets = fuzz_begin(whole, fuzz_keep_whole(whole, size, MOST_MESSAGES), false);

    for (unsigned i = 0; i < packets->len; i++)
        fuzz_dissect(&g_array_index(packets, fuzz_packet_t, i), size % TREE_EVERY == 0);
    g_array_unref(packets);
    g_free(whole);
    return 0;
}
