/* The target of libFuzzer for the reader of logs. Besides what the sanitizers find, it fails on a packet without
 * bytes or time, and if a warning has a control character. An input of odd length pauses at each of its digits 9.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/reader.h"
#include "test/fuzz/target.h"
#include "test/harness/start.h"

typedef struct {
    const uint8_t *bytes;
    size_t left;
    bool pauses;
    bool is_pause_due;
} file_t;

static int read_block(void *pointer, void *bytes, unsigned room)
{
    file_t *file = pointer;
    const uint8_t *nine = file->pauses && file->left > 0 ? memchr(file->bytes, '9', file->left) : NULL;
    size_t count = MIN(room, nine ? (size_t)(nine + 1 - file->bytes) : file->left);
    bool pauses = file->is_pause_due;

    file->is_pause_due = nine && !pauses;
    if (pauses)
        return LOG_PAUSE;
    memcpy(bytes, file->bytes, count);
    file->bytes += count;
    file->left -= count;
    return (int)count;
}

int LLVMFuzzerInitialize(int *count _U_, char ***arguments)
{
    test_start_wireshark((*arguments)[0]);
    return 0;
}

static void check(const log_packets_t *packets)
{
    for (unsigned i = 0; i < packets->list->len; i++) {
        const log_packet_t *packet = &g_array_index(packets->list, log_packet_t, i);

        g_assert_true(packet->length > 0 && packet->length <= LOG_LONGEST_PACKET && packet->origin.time >= 0);
    }
    for (unsigned i = 0; i < packets->warnings->len; i++)
        for (const char *text = g_ptr_array_index(packets->warnings, i); *text; text++)
            g_assert_false(g_ascii_iscntrl(*text));
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    file_t file = {input, size, .pauses = size % 2};
    log_reader_t *reader = log_reader_new("log", read_block, &file, 0, 0);

    do {
        log_read_all(reader);
        check(&reader->packets);
    } while (!reader->is_finished);
    log_reader_free(reader);
    return 0;
}
