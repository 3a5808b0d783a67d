/* Timed reports against those that were due. The memory does not grow with their number.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/schedule.h"

#include <glib.h>

/* Reports closer than this are the pieces of one, or tries of it. */
#define SHORTEST_GAP 4

/* Stations send within some seconds of their time. */
static int rounded(hydro_time_t seconds)
{
    hydro_time_t step = seconds >= 50 ? HYDRO_MINUTE : 5;

    return (int)MIN((seconds + step / 2) / step * step, 366 * HYDRO_DAY);
}

/* A new gap takes the place of the rarest. */
static void count_gap(hydro_schedule_t *schedule, int seconds)
{
    size_t slot = 0;

    for (size_t i = 0; i < HYDRO_GAPS && schedule->gaps[slot].seconds != seconds; i++)
        if (schedule->gaps[i].seconds == seconds || schedule->gaps[i].count < schedule->gaps[slot].count)
            slot = i;
    if (schedule->gaps[slot].seconds != seconds)
        schedule->gaps[slot].count = 0;
    schedule->gaps[slot].seconds = seconds;
    schedule->gaps[slot].count++;
}

/* The commonest gap, if a third of the reports keep it. Reports on events keep none. */
static int inferred_interval(const hydro_schedule_t *schedule)
{
    size_t best = 0;

    for (size_t i = 1; i < HYDRO_GAPS; i++)
        if (schedule->gaps[i].count > schedule->gaps[best].count ||
            (schedule->gaps[i].count == schedule->gaps[best].count &&
             schedule->gaps[i].seconds < schedule->gaps[best].seconds))
            best = i;
    return schedule->gaps[best].count >= 2 &&
                   3 * schedule->gaps[best].count >= schedule->reports - schedule->holed.count
               ? schedule->gaps[best].seconds
               : 0;
}

/* How many reports the bytes that have gone missing since the last may have touched. */
static unsigned room_in(const hydro_schedule_t *schedule, int64_t bytes, unsigned length)
{
    int64_t more = bytes - schedule->lacking.bytes;

    return more > 0 && length > 0 ? (unsigned)MIN((more + length - 1) / length, INT_MAX) : 0;
}

void hydro_schedule_report(hydro_schedule_t *schedule, hydro_time_t captured, hydro_time_t due, hydro_lacking_t lacking)
{
    unsigned room = room_in(schedule, lacking.bytes, lacking.length);

    due = due == HYDRO_NO_TIME ? captured : due;
    if (schedule->reports > 0 && ABS(due - schedule->last_due) < SHORTEST_GAP)
        return;
    if (schedule->reports++ == 0) {
        schedule->first = captured;
        schedule->room_before = room;
    } else if (room > 0) {
        schedule->holed.count++;
        schedule->holed.seconds += MAX(captured - schedule->last, 0);
        schedule->holed.room += room;
    } else if (due > schedule->last_due) {
        count_gap(schedule, rounded(due - schedule->last_due));
    }
    schedule->last = captured;
    schedule->last_due = due;
    schedule->lacking = lacking;
}

/* The reports that a silence has missed. One that is only a little late is not missed yet. */
static unsigned missed_in(hydro_time_t silence, int interval)
{
    return (unsigned)(MAX(silence - MAX(interval / 10, MIN(interval / 2, HYDRO_MINUTE)), 0) / interval);
}

static unsigned beyond(unsigned count, unsigned excused)
{
    return count - MIN(count, excused);
}

/* From the first report to the last. */
static unsigned due_between(const hydro_schedule_t *schedule, int interval)
{
    unsigned due = (unsigned)(MAX(schedule->last - schedule->first + interval / 2, 0) / interval) + 1;
    unsigned in_holes = beyond((unsigned)((schedule->holed.seconds + interval / 2) / interval), schedule->holed.count);

    return beyond(due, MIN(in_holes, schedule->holed.room));
}

hydro_turnout_t hydro_schedule_turnout(const hydro_schedule_t *schedule, int configured, hydro_time_t start,
                                       hydro_time_t end, int64_t lacking)
{
    int interval = configured ? configured : schedule->set ? schedule->set : inferred_interval(schedule);
    unsigned due = 0;

    if (interval > 0 && schedule->reports == 0)
        due = missed_in(end - (schedule->changed ? schedule->first : start), interval);
    else if (interval > 0)
        due = (schedule->changed ? 0 : beyond(missed_in(schedule->first - start, interval), schedule->room_before)) +
              due_between(schedule, interval) +
              beyond(missed_in(end - schedule->last, interval), room_in(schedule, lacking, schedule->lacking.length));
    return (hydro_turnout_t){schedule->earlier_reports + MIN(schedule->reports, due), schedule->earlier_due + due,
                             interval};
}

void hydro_schedule_set(hydro_schedule_t *schedule, int seconds, hydro_time_t start, hydro_time_t end)
{
    hydro_turnout_t so_far = hydro_schedule_turnout(schedule, 0, start, end, schedule->lacking.bytes);

    if (so_far.interval != seconds)
        *schedule = (hydro_schedule_t){.name = schedule->name,
                                       .first = end,
                                       .lacking = schedule->lacking,
                                       .changed = true,
                                       .earlier_reports = so_far.received,
                                       .earlier_due = so_far.due};
    schedule->set = seconds;
}
