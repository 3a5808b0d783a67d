/* Station clocks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/clock.h"

#include "common/codecs/language.h"
#include "common/codecs/number.h"

#include <stdlib.h>

#include <glib.h>

/* GDate counts days from 0001-01-01, which is day 1. */
#define DAY_OF_1970 719163
#define DAY_OF_10000 3652060
#define SHORTEST_MONTH 28

const char *hydro_clock_from_bcd(const uint8_t *bytes, size_t length, hydro_clock_t *clock)
{
    int parts[6] = {0};

    if (!hydro_is_bcd(bytes, length))
        return N_("every digit must be 0 to 9");
    for (size_t i = 0; i < MIN(length, G_N_ELEMENTS(parts)); i++)
        parts[i] = (int)hydro_bcd_value(bytes + i, 1);
    *clock = (hydro_clock_t){2000 + parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]};
    return hydro_clock_fault(clock);
}

const char *hydro_clock_fault(const hydro_clock_t *clock)
{
    if (clock->year < 1 || clock->year > 9999)
        return N_("the year must be 0001 to 9999");
    if (clock->month < 1 || clock->month > 12)
        return N_("the month must be 01 to 12");
    if (clock->day < 1 || (clock->day > SHORTEST_MONTH &&
                           clock->day > g_date_get_days_in_month((GDateMonth)clock->month, (GDateYear)clock->year)))
        return N_("the day must be one that the month has");
    if (clock->hour > 23)
        return N_("the hour must be 00 to 23");
    if (clock->minute > 59)
        return N_("the minute must be 00 to 59");
    if (clock->second > 59)
        return N_("the second must be 00 to 59");
    return NULL;
}

hydro_time_t hydro_time_from_clock(const hydro_clock_t *clock, int zone)
{
    static int month; /* the last that was asked for, since most times are of the same */
    static int64_t days_before;

    if (month != clock->year * 12 + clock->month) {
        GDate date;

        month = clock->year * 12 + clock->month;
        g_date_clear(&date, 1);
        g_date_set_dmy(&date, 1, (GDateMonth)clock->month, (GDateYear)clock->year);
        days_before = (int64_t)g_date_get_julian(&date) - DAY_OF_1970 - 1;
    }
    return (days_before + clock->day) * HYDRO_DAY + clock->hour * HYDRO_HOUR + clock->minute * HYDRO_MINUTE +
           clock->second - zone;
}

bool hydro_time_to_clock(hydro_time_t time, int zone, hydro_clock_t *clock)
{
    if (time < (1 - DAY_OF_1970) * HYDRO_DAY - zone || time >= (DAY_OF_10000 - DAY_OF_1970) * HYDRO_DAY - zone)
        return false;

    int64_t local = time + zone + DAY_OF_1970 * HYDRO_DAY;
    int seconds = (int)(local % HYDRO_DAY);
    static int64_t day; /* the last that was asked for, since most times are of the same */
    static hydro_clock_t midnight;

    if (day != local / HYDRO_DAY) {
        GDate date;

        day = local / HYDRO_DAY;
        g_date_clear(&date, 1);
        g_date_set_julian(&date, (uint32_t)day);
        midnight =
            (hydro_clock_t){g_date_get_year(&date), (int)g_date_get_month(&date), g_date_get_day(&date), 0, 0, 0};
    }
    *clock =
        (hydro_clock_t){midnight.year, midnight.month, midnight.day, seconds / 3600, seconds / 60 % 60, seconds % 60};
    return true;
}

hydro_time_t hydro_time_near(hydro_clock_t clock, hydro_time_t near, int zone)
{
    bool has_month = clock.month != 0;
    hydro_time_t best = HYDRO_NO_TIME;
    hydro_clock_t now;

    if (!hydro_time_to_clock(near, zone, &now))
        return HYDRO_NO_TIME;
    for (int step = -1; step <= 1; step++) {
        int months = now.year * 12 + now.month - 1 + step;

        clock.year = has_month ? now.year + step : months / 12;
        clock.month = has_month ? clock.month : months % 12 + 1;
        if (hydro_clock_fault(&clock))
            continue;

        hydro_time_t time = hydro_time_from_clock(&clock, zone);

        if (best == HYDRO_NO_TIME || ABS(time - near) < ABS(best - near))
            best = time;
    }
    return best;
}

/* Writes two digits and the character after them. A report writes two times a row, and printf is ten times slower. */
static char *put_pair(char *out, int value, char next)
{
    *out++ = (char)('0' + (uint8_t)value / 10);
    *out++ = (char)('0' + (uint8_t)value % 10);
    *out++ = next;
    return out;
}

hydro_time_text_t hydro_time_to_text(hydro_time_t time, int zone)
{
    hydro_time_text_t iso = {""};
    hydro_clock_t clock;

    if (hydro_time_to_clock(time, zone, &clock)) {
        put_pair(iso.text, clock.year / 100, '\0');
        char *out = put_pair(iso.text + 2, clock.year % 100, '-');
        out = put_pair(out, clock.month, '-');
        out = put_pair(out, clock.day, 'T');
        out = put_pair(out, clock.hour, ':');
        out = put_pair(out, clock.minute, ':');
        out = put_pair(out, clock.second, zone < 0 ? '-' : '+');
        out = put_pair(out, abs(zone) / 3600, ':');
        put_pair(out, abs(zone) / 60 % 60, '\0');
    }
    return iso;
}

hydro_time_text_t hydro_exact_time_to_text(hydro_time_t time, unsigned milliseconds, int zone)
{
    const int seconds_end = sizeof "2024-05-20T08:00:00" - 1;

    if (milliseconds == 0)
        return hydro_time_to_text(time, zone);

    hydro_time_text_t whole = hydro_time_to_text(time, zone);
    hydro_time_text_t exact = whole;

    if (*whole.text)
        g_snprintf(exact.text + seconds_end, sizeof exact.text - seconds_end, ".%03u%s", milliseconds,
                   whole.text + seconds_end);
    return exact;
}

bool hydro_zone_from_text(const char *text, int *zone)
{
    if (!g_regex_match_simple("^[+-]?(0?[0-9]|1[0-4])(:[0-5][0-9])?$", text, 0, 0))
        return false;

    char *end;
    long seconds = labs(strtol(text, &end, 10)) * 3600;

    if (*end == ':')
        seconds += strtol(end + 1, NULL, 10) * 60;
    *zone = (int)(text[0] == '-' ? -seconds : seconds);
    return true;
}
