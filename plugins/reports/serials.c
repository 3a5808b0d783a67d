/* The gaps in a station's serial numbers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/serials.h"

#include <glib.h>

#define SERIALS 65535
#define LONGEST_STEP 1000 /* a longer leap is a restart, not a loss */
#define FEWEST_STRIDES 3

static void count_step(hydro_serials_t *serials, int size)
{
    size_t slot = 0;

    while (slot < HYDRO_STEPS && serials->steps[slot].size != size && serials->steps[slot].size != 0)
        slot++;
    if (slot == HYDRO_STEPS) {
        serials->skipped += (unsigned)size - 1;
        return;
    }
    serials->steps[slot].size = size;
    serials->steps[slot].count++;
}

/* One number out of line may be a command's echo. Two in a row are a restart. */
void hydro_serials_add(hydro_serials_t *serials, int serial, bool is_keep_alive, bool is_excused)
{
    int step = (serial - serials->last + SERIALS) % SERIALS;
    bool is_in_line = serials->last > 0 && step <= LONGEST_STEP;

    if (serials->last > 0 && !is_in_line && (serials->stray == 0 || serial != serials->stray + 1)) {
        serials->stray = serial;
        return;
    }
    if (is_in_line && step > 0 && !is_excused) {
        count_step(serials, step);
        serials->by_keep_alives += is_keep_alive;
    }
    serials->keeps_last = serials->keeps_last || (is_in_line && step == 0 && is_keep_alive);
    serials->last = serial;
    serials->stray = 0;
}

int hydro_serials_stride(const hydro_serials_t *serials)
{
    unsigned all = 0;
    size_t best = 0;

    for (size_t i = 0; i < HYDRO_STEPS; i++) {
        all += serials->steps[i].count;
        best = serials->steps[i].count > serials->steps[best].count ? i : best;
    }
    return serials->steps[best].count >= FEWEST_STRIDES && 3 * serials->steps[best].count >= 2 * all
               ? serials->steps[best].size
               : 1;
}

unsigned hydro_serials_gaps(const hydro_serials_t *serials)
{
    int stride = hydro_serials_stride(serials);
    unsigned gaps = serials->skipped / (unsigned)stride + (serials->keeps_last ? serials->by_keep_alives : 0);

    for (size_t i = 0; i < HYDRO_STEPS; i++)
        gaps += serials->steps[i].count * (unsigned)MAX(serials->steps[i].size / stride - 1, 0);
    return gaps;
}
