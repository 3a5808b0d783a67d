/* Reads the packets of a pcap or pcapng file with the low byte first, as blocks of pcapng.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    GBytes *block;
    double tick; /* seconds */
    double start;
} capture_interface_t;

typedef struct {
    const char *path;
    const char *name;
    GByteArray *block;  /* the last that was read */
    GArray *interfaces; /* of capture_interface_t, through all sections */
    int64_t block_offset;
    bool is_packet; /* else it has names or secrets */
    unsigned interface;
    double time; /* in seconds, and only exact enough to sort by */

    unsigned first_interface; /* of the section */
    uint64_t pcap_ticks;      /* in a second, or 0 for pcapng */
    int64_t offset;
    int64_t end; /* of a span, or -1 */
    int64_t buffer_offset;
    int64_t buffered;
    uint8_t buffer[];
} capture_t;

/* NULL if it is of another format. */
capture_t *capture_open(const char *path, const char *name);

/* The packets of one log, among those of a bundle that tshark has written. */
capture_t *capture_open_span(const char *path, const char *name, int64_t start, int64_t end);

/* False at the end, or with an error. */
bool capture_next(capture_t *capture, GError **error);
void capture_close(capture_t *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(capture_t, capture_close)
