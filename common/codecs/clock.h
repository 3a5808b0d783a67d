/* Station clocks, which give a date and a time of day but no zone. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Seconds since 1970 UTC. */
typedef int64_t hydro_time_t;

#define HYDRO_NO_TIME INT64_MIN
#define HYDRO_MINUTE INT64_C(60)
#define HYDRO_HOUR INT64_C(3600)
#define HYDRO_DAY INT64_C(86400)
#define HYDRO_FIRST_DATED (365 * HYDRO_DAY) /* earlier times are of logs without dates */

typedef struct {
    int year, month, day, hour, minute, second;
} hydro_clock_t;

typedef struct {
    char text[sizeof "2024-05-20T08:00:00.000+08:00"];
} hydro_time_text_t;

/* Reads YYMMDD and then as much of hhmmss as there is, in the years 2000 to 2099. Gives what hydro_clock_fault does. */
const char *hydro_clock_from_bcd(const uint8_t *bytes, size_t length, hydro_clock_t *clock);

/* What is wrong with a clock, as "the month must be 01 to 12", or NULL. */
const char *hydro_clock_fault(const hydro_clock_t *clock);

/* `zone` is in seconds east of UTC. A time outside the years 1 to 9999 has no clock, and its text is empty. */
hydro_time_t hydro_time_from_clock(const hydro_clock_t *clock, int zone);
bool hydro_time_to_clock(hydro_time_t time, int zone, hydro_clock_t *clock);
hydro_time_text_t hydro_time_to_text(hydro_time_t time, int zone);
hydro_time_text_t hydro_exact_time_to_text(hydro_time_t time, unsigned milliseconds, int zone); /* with them, if any */

/* For a clock without a year, or with `month` 0 without either: the time nearest to `near` that it can show. */
hydro_time_t hydro_time_near(hydro_clock_t clock, hydro_time_t near, int zone);

/* Reads "+08:00", "-3" or "5:30". */
bool hydro_zone_from_text(const char *text, int *zone);
