/* Reads a body's groups in one dialect, and judges how well they fit. Adds nothing to the tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/links/hypotheses.h"
#include "plugins/sl812/group.h"

/* A station may send a little before the time of its last sample. */
#define SL812_EARLY (2 * HYDRO_MINUTE)

typedef struct {
    hydro_grade_t grade;
    unsigned dialect; /* those of the grammar's ways that made a difference */
    int regular_end;  /* the first group that is not whole or has an unlikely identifier; or the end */
    int printed_end;  /* the first whose definition byte is not as table E.1 would have it; or the end */
    int trusted_end;  /* from here on, what looks like a group may be a maker's data */
    bool is_cut;      /* the last group needs more bytes */
    hydro_time_t latest;
    bool has_single_values;
} sl812_survey_t;

/* `trial` may be NULL. Else it gets the values, in the order of their readings, but not the grade. */
sl812_survey_t sl812_survey(const sl812_reader_t *reader, sl812_grammar_t grammar, hydro_trial_t *trial);
