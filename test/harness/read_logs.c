/* Prints the packets of many logs at one start, for the tests: read_logs [--pauses] < NAMES
 *
 * For each file that a line of the input names: a line "P time direction peer line hex" for each packet, a line
 * "W text" for each warning, and an empty line. With --pauses, the file comes in pieces, as one that grows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib/gstdio.h>
#include <stdio.h>

#include "plugins/logs/reader.h"
#include "test/harness/start.h"

#define ZONE (8 * 3600)
#define MODIFIED 1717200000 /* 2024-06-01 */

#define FIRST_PIECE 8 /* the command waits for so many bytes */
#define LONGEST_PIECE 200

static GRand *pieces;
static bool is_pause_due;

static int read_file(void *file, void *bytes, unsigned room)
{
    bool pauses = is_pause_due;

    is_pause_due = pieces && !pauses;
    if (pauses)
        return LOG_PAUSE;
    if (pieces)
        room = (unsigned)g_rand_int_range(pieces, ftell(file) == 0 ? FIRST_PIECE : 1, LONGEST_PIECE);
    return (int)fread(bytes, 1, room, file);
}

static void print_packet(const log_packet_t *packet)
{
    const log_origin_t *origin = &packet->origin;
    const uint8_t *address = origin->peer.address;

    printf("P %" PRId64 " %d %u.%u.%u.%u:%u %u ", origin->time, origin->direction, address[0], address[1], address[2],
           address[3], origin->peer.port, origin->line);
    for (unsigned i = 0; i < packet->length; i++)
        printf("%02x", (uint8_t)packet->bytes[i]);
    printf("\n");
}

static void print_all(const log_packets_t *packets)
{
    for (unsigned i = 0; i < packets->list->len; i++)
        if (!g_array_index(packets->list, log_packet_t, i).is_notice)
            print_packet(&g_array_index(packets->list, log_packet_t, i));
    for (unsigned i = 0; i < packets->warnings->len; i++)
        printf("W %s\n", (const char *)g_ptr_array_index(packets->warnings, i));
}

int main(int count, char **arguments)
{
    test_start_wireshark(arguments[0]);
    pieces = count > 1 && strcmp(arguments[1], "--pauses") == 0 ? g_rand_new() : NULL;
    for (char name[FILENAME_MAX]; fgets(name, sizeof name, stdin);) {
        FILE *file = g_fopen(g_strchomp(name), "rb");

        g_assert_nonnull(file);
        is_pause_due = false;
        if (pieces)
            g_rand_set_seed(pieces, g_str_hash(name));

        log_reader_t *reader = log_reader_new(name, read_file, file, ZONE, MODIFIED);

        do {
            log_read_all(reader);
            print_all(&reader->packets);
        } while (!reader->is_finished);
        printf("\n");
        (void)fflush(stdout);
        log_reader_free(reader);
        (void)fclose(file);
    }
    return 0;
}
