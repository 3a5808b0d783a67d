/* The gaps in a station's serial numbers, without those that keep-alives or other centres took.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>

#define HYDRO_STEPS 6

/* Starts zeroed. */
typedef struct {
    int last;
    int stray;
    struct {
        int size;
        unsigned count;
    } steps[HYDRO_STEPS];    /* the first sizes that came */
    unsigned skipped;        /* by steps of other sizes */
    unsigned by_keep_alives; /* numbers that a keep-alive was the first to have */
    bool keeps_last;         /* a keep-alive has repeated a number, as the standard wants */
} hydro_serials_t;

/* `is_excused`: what came between this and the last may be in a hole of the capture. */
void hydro_serials_add(hydro_serials_t *serials, int serial, bool is_keep_alive, bool is_excused);

/* The usual step. It is over 1 where the messages to others take numbers too. */
int hydro_serials_stride(const hydro_serials_t *serials);

unsigned hydro_serials_gaps(const hydro_serials_t *serials);
