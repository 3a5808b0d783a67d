/* Counts a station's timed reports of one kind against those that were due (SL/T 427, 8.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/codecs/clock.h"

#define HYDRO_GAPS 8

/* What the capture lacks of a station, when a report of it comes. */
typedef struct {
    int64_t bytes;   /* so far */
    unsigned length; /* of the report */
} hydro_lacking_t;

typedef struct {
    const char *name;
    int set; /* the interval that a setting gave, or 0 */
    /* Since the interval last changed. */
    hydro_time_t first; /* by the capture's clock */
    hydro_time_t last;
    hydro_time_t last_due; /* by the station's */
    unsigned reports;
    struct {
        int seconds;
        unsigned count;
    } gaps[HYDRO_GAPS];      /* the commonest */
    hydro_lacking_t lacking; /* at the last report */
    unsigned room_before;    /* the reports that holes before the first have room for */
    struct {
        unsigned count;
        hydro_time_t seconds;
        unsigned room;
    } holed; /* the gaps between reports in which the capture has holes */
    /* Before that. */
    bool changed;
    unsigned earlier_reports;
    unsigned earlier_due;
} hydro_schedule_t;

typedef struct {
    unsigned received;
    unsigned due;
    int interval; /* 0 if none is known */
} hydro_turnout_t;

/* `due` may be HYDRO_NO_TIME. */
void hydro_schedule_report(hydro_schedule_t *schedule, hydro_time_t captured, hydro_time_t due,
                           hydro_lacking_t lacking);

/* `start` and `end` are those of the capture so far. */
void hydro_schedule_set(hydro_schedule_t *schedule, int seconds, hydro_time_t start, hydro_time_t end);

/* `configured` is the user's interval, or 0. Reports that may be in the `lacking` bytes are not due. */
hydro_turnout_t hydro_schedule_turnout(const hydro_schedule_t *schedule, int configured, hydro_time_t start,
                                       hydro_time_t end, int64_t lacking);
