/* A target of libFuzzer: dissects the packets of an input three times, as Wireshark would.
 * Besides what the sanitizers find, it fails if a summary line depends on the tree or on the order of the visits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "test/fuzz/target.h"

#include "test/fuzz/session.h"

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    GArray *array = fuzz_begin(input, size, true);
    fuzz_packet_t *packets = (fuzz_packet_t *)(void *)array->data;

    for (unsigned i = 0; i < array->len; i++)
        fuzz_dissect(&packets[i], size % 2);
    for (unsigned i = 0; i < array->len; i++)
        packets[i].summary = g_strdup(fuzz_dissect(&packets[i], false));
    for (unsigned i = array->len; i-- > 0;) {
        const char *summary = fuzz_dissect(&packets[i], true);

        if (strcmp(summary, packets[i].summary) != 0)
            g_error("Packet %u was \"%s\", and is now \"%s\"", i + 1, packets[i].summary, summary);
    }
    g_array_unref(array);
    return 0;
}
