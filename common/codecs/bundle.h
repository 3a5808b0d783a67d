/* How the hydrowire command gives the plugin several logs, or one that grows, through a pipe.
 *
 * After the magic come pieces: a kind in one byte, a length in four with the low one first, and so many bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#define HYDRO_BUNDLE_MAGIC "hydrowire's logs"
#define HYDRO_BUNDLE_MOST_LOGS 100000
#define HYDRO_BUNDLE_LONGEST_NAME 4096
#define HYDRO_BUNDLE_HEADER 5
#define HYDRO_BUNDLE_LONGEST_PIECE 65536

/* With a number, the description of an interface whose file overlaps in time with another. `convert` stores it. */
#define HYDRO_BUS_DESCRIPTION "hydrowire bus "

typedef enum {
    HYDRO_BUNDLE_COUNT = 'C', /* first: in decimal, how many logs get an interface of their own */
    HYDRO_BUNDLE_LOG = 'L',   /* starts a log: the time of its file in decimal, a space, and its name */
    HYDRO_BUNDLE_DATA = 'D',
    HYDRO_BUNDLE_PAUSE = 'P', /* the log has no more for now */
} hydro_bundle_piece_t;
