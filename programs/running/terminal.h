/* Standard output and standard error, and a line of progress where the second is a terminal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

void terminal_start(void);

bool terminal_write(int stream, const char *bytes, size_t length);

/* A line on standard error. */
void terminal_tell(const char *format, ...) G_GNUC_PRINTF(1, 2);

bool terminal_shows_progress(void);
void terminal_progress(const char *name, const char *format, ...) G_GNUC_PRINTF(2, 3);
void terminal_clear(void);

/* Nothing is written from now on. */
void terminal_silence(void);
