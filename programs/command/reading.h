/* What the commands that read have in common: from their options to a source, and on to an output.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/command/options.h"
#include "programs/inputs/source.h"

/* None for a live capture. */
GPtrArray *reading_inputs(const options_t *options, GError **error);

bool reading_open(source_t *source, const options_t *options, GPtrArray *inputs, source_wishes_t wishes,
                  GError **error);

/* If the source is live, or turns out to be. */
void reading_show_as_it_comes(const source_t *source, output_t *output);

/* Closes the output, and gives the exit status. */
int reading_close(const source_t *source, output_t *output, GError **error);
