/* The ways in which stations lay out the groups of a HEX/BCD body, and the choice among them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/survey.h"

#include <epan/prefs.h>

void sl812_register_dialects(module_t *preferences);

/* Sets the grammar's dialect, and the reader's order of identifiers, for the rest of the body. `teaches`: the frame
 * is sound. `counts_rows`: only the standard's elements give readings. */
sl812_survey_t sl812_choose_dialect(sl812_reader_t *reader, sl812_grammar_t *grammar, bool teaches, bool counts_rows);

/* The same for settings and queries, which have no dialect but the order of format II's identifiers. */
void sl812_choose_order(sl812_reader_t *reader, sl812_grammar_t grammar);
