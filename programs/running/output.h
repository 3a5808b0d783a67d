/* Where a result goes: standard output, or a file that is replaced whole or not at all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct output output_t;

/* Without a path it is standard output. */
output_t *output_open(const char *path, GError **error);

/* Its first line is then no row. */
void output_start_csv(output_t *output);

/* A files_taker_t. It fails from the first write that has, or that found the reader gone. */
bool output_write(const char *bytes, size_t length, void *data);
void output_print(output_t *output, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The file is replaced as soon as there is a row, and then grows. */
void output_go_live(output_t *output);

bool output_has_rows(const output_t *output);

/* Unless it `keeps` what was written, the file stays as it was. A reader that has had enough is no failure. */
bool output_close(output_t *output, bool keeps, GError **error);
