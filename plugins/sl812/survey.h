/* A trial walk over a body's groups.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/group.h"

/* What a trial walk over the groups found. */
typedef struct {
    bool clean;      /* they end with the body, and each value is well formed */
    int trusted_end; /* from here on, what looks like a group may be a maker's data */
    hydro_time_t latest;
    bool has_single_values;
} sl812_survey_t;

sl812_survey_t sl812_survey(const sl812_reader_t *reader, sl812_grammar_t grammar);
/* Format II has no example, so its identifiers may come either way round. Sets the order that reads better. */
void sl812_choose_order(sl812_reader_t *reader, sl812_grammar_t grammar);
/* Sets the dialect that reads the rest cleanly, if the grammar's own does not and one does. */
sl812_survey_t sl812_choose_dialect(const sl812_reader_t *reader, sl812_grammar_t *grammar);
