/* What the plugin needs of the system, where Windows differs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The time of a file in seconds, or else the present. */
int64_t hydro_file_time(const char *path);

/* Of a write to standard output that has just failed. */
bool hydro_reader_has_left(void);
