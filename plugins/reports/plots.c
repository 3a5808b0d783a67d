/* The readings of each quantity over time, for the page.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/plots.h"

#include "common/codecs/language.h"
#include "common/codecs/quote.h"
#include "plugins/reports/trends.h"

#include <math.h>

#define LONGEST_PLOT 40000
#define SHORTEST_PLOT 16
#define BUCKET 8       /* points, of which thinning keeps the lowest, the highest and one that is flagged */
#define GAP_STEPS 1.75 /* usual steps between two points that make a gap */

typedef struct {
    hydro_time_t time;
    double value;   /* NaN where there is no number */
    GQuark flag;    /* 0 for none */
    bool is_joined; /* to the point before it, though others between them are left out */
} point_t;

typedef struct {
    uint64_t digest;
    char *title;
    char *name;
    char *unit;
    bool is_rain;
    bool is_by_capture; /* its readings have no time of their own */
    bool is_thinned;
    int decimals;
    unsigned undated;
    hydro_time_t step; /* the usual one, once it is known */
    GArray *points;
} plot_t;

static void free_plot(void *data)
{
    plot_t *plot = data;

    g_free(plot->title);
    g_free(plot->name);
    g_free(plot->unit);
    g_array_free(plot->points, true);
    g_free(plot);
}

hydro_plots_t hydro_plots_new(void)
{
    return (hydro_plots_t){g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref), 0, LONGEST_PLOT,
                           0};
}

void hydro_plots_clear(hydro_plots_t *plots)
{
    g_hash_table_destroy(plots->by_owner);
}

static int by_time(const void *first, const void *second)
{
    hydro_time_t a = *(const hydro_time_t *)first;
    hydro_time_t b = *(const hydro_time_t *)second;

    return (a > b) - (a < b);
}

/* In the order of time, without repeats; and with its usual step, which is the median. */
static void tidy(plot_t *plot)
{
    point_t *points = &g_array_index(plot->points, point_t, 0);
    GArray *steps = g_array_new(false, false, sizeof(hydro_time_t));
    unsigned kept = MIN(plot->points->len, 1);

    g_array_sort(plot->points, by_time);
    for (unsigned i = 1; i < plot->points->len; i++) {
        const point_t *last = &points[kept - 1];
        hydro_time_t step = points[i].time - last->time;

        if (step > 0)
            g_array_append_val(steps, step);
        if (step > 0 || points[i].flag != last->flag || islessgreater(points[i].value, last->value))
            points[kept++] = points[i];
    }
    g_array_set_size(plot->points, kept);
    g_array_sort(steps, by_time);
    if (!plot->is_thinned && steps->len > 0)
        plot->step = g_array_index(steps, hydro_time_t, (steps->len - 1) / 2);
    g_array_free(steps, true);
}

static bool follows_gap(const plot_t *plot, const point_t *point)
{
    return !point->is_joined && (double)(point->time - point[-1].time) > GAP_STEPS * (double)plot->step;
}

static bool is_kept(const point_t *bucket, unsigned count, unsigned index)
{
    unsigned lowest = 0;
    unsigned highest = 0;
    unsigned flagged = count;

    for (unsigned i = count; i-- > 0;) {
        lowest = bucket[i].value < bucket[lowest].value || isnan(bucket[lowest].value) ? i : lowest;
        highest = bucket[i].value > bucket[highest].value || isnan(bucket[highest].value) ? i : highest;
        flagged = bucket[i].flag ? i : flagged;
    }
    return index == lowest || index == highest || index == flagged;
}

static void thin(hydro_plots_t *plots, plot_t *plot)
{
    GArray *thinned = g_array_new(false, false, sizeof(point_t));
    bool has_gap = false;

    plots->points -= plot->points->len;
    tidy(plot);
    if (plot->points->len > plots->longest * 3 / 4) {
        const point_t *points = &g_array_index(plot->points, point_t, 0);

        for (unsigned i = 0; i < plot->points->len; i++) {
            unsigned first = i - i % BUCKET;
            point_t point = points[i];

            has_gap = has_gap || (i > 0 && follows_gap(plot, &points[i]));
            if (i > 0 && i + 1 < plot->points->len &&
                !is_kept(points + first, MIN(BUCKET, plot->points->len - first), i - first))
                continue;
            point.is_joined = !has_gap;
            has_gap = false;
            g_array_append_val(thinned, point);
        }
        g_array_append_vals(g_array_set_size(plot->points, 0), thinned->data, thinned->len);
        plot->is_thinned = true;
    }
    g_array_free(thinned, true);
    plots->points += plot->points->len;
}

static void thin_longest(void *owner _U_, void *list, void *data)
{
    hydro_plots_t *plots = data;

    for (unsigned i = 0; i < ((GPtrArray *)list)->len; i++) {
        plot_t *plot = ((GPtrArray *)list)->pdata[i];

        if (plot->points->len > plots->longest)
            thin(plots, plot);
    }
}

static plot_t *plot_of(GPtrArray *list, const hydro_frame_t *frame, const hydro_reading_t *reading)
{
    bool is_by_capture = reading->observed == HYDRO_NO_TIME;
    uint64_t digest = hydro_reading_digest(reading) + is_by_capture;

    for (unsigned i = 0; i < list->len; i++)
        if (((plot_t *)list->pdata[i])->digest == digest)
            return list->pdata[i];
    if (list->len == HYDRO_MOST_PLOTS)
        return NULL;

    char *title = hydro_reading_title(reading);
    bool is_relayed = reading->station && strcmp(reading->station, frame->station) != 0;
    plot_t plot = {.digest = digest,
                   .title = is_relayed ? g_strconcat(reading->station, " ", title, NULL) : g_strdup(title),
                   .name = g_strdup(hydro_is_chinese() && reading->name_zh && *reading->name_zh ? reading->name_zh
                                                                                                : reading->name),
                   .unit = g_strdup(reading->unit),
                   .is_rain = reading->nature == HYDRO_RAIN,
                   .is_by_capture = is_by_capture,
                   .points = g_array_new(false, false, sizeof(point_t))};

    g_free(title);
    g_ptr_array_add(list, g_memdup2(&plot, sizeof plot));
    return list->pdata[list->len - 1];
}

static void add_point(hydro_plots_t *plots, plot_t *plot, const hydro_reading_t *reading, hydro_time_t time)
{
    const char *point = reading->value ? strchr(reading->value, '.') : NULL;
    double value = reading->value ? g_ascii_strtod(reading->value, NULL) : NAN;

    plot->undated += time == HYDRO_NO_TIME;
    if (time == HYDRO_NO_TIME)
        return;
    plot->decimals = MAX(plot->decimals, point ? (int)strspn(point + 1, G_CSET_DIGITS) : 0);
    g_array_append_vals(plot->points,
                        &(point_t){time, isfinite(value) ? value : NAN,
                                   hydro_reading_is_flagged(reading) ? g_quark_from_string(reading->flag) : 0, false},
                        1);
    plots->points++;
    if (plot->points->len > plots->longest)
        thin(plots, plot);
}

void hydro_plots_add(hydro_plots_t *plots, const void *owner, const hydro_frame_t *frame)
{
    const hydro_reading_t *readings = wmem_array_get_raw(frame->readings);
    GPtrArray *list = g_hash_table_lookup(plots->by_owner, owner);

    if (!list)
        g_hash_table_insert(plots->by_owner, (void *)owner, list = g_ptr_array_new_with_free_func(free_plot));
    for (unsigned i = 0; i < wmem_array_get_count(frame->readings); i++) {
        plot_t *plot = plot_of(list, frame, &readings[i]);

        plots->dropped += !plot;
        if (plot)
            add_point(plots, plot, &readings[i],
                      plot->is_by_capture ? hydro_capture_time(frame->pinfo) : readings[i].observed);
    }
    while (plots->points > HYDRO_MOST_POINTS && plots->longest > SHORTEST_PLOT) {
        plots->longest = plots->longest * 3 / 4;
        g_hash_table_foreach(plots->by_owner, thin_longest, plots);
    }
}

/* A point is its seconds after the last and its value; then its flag, if any. A gap is null. */
static void write_points(const plot_t *plot, GString *json)
{
    const point_t *points = &g_array_index(plot->points, point_t, 0);
    char number[G_ASCII_DTOSTR_BUF_SIZE];

    for (unsigned i = 0; i < plot->points->len; i++) {
        const point_t *point = &points[i];

        g_string_append_printf(json, "%s[%" PRId64 ",%s",
                               i == 0                     ? ""
                               : follows_gap(plot, point) ? ",null,"
                                                          : ",",
                               point->time - (i > 0 ? point[-1].time : 0),
                               isnan(point->value) ? "null"
                                                   : g_ascii_formatd(number, sizeof number, "%.15g", point->value));
        if (point->flag)
            hydro_json_append(g_string_append_c(json, ','), g_quark_to_string(point->flag));
        g_string_append_c(json, ']');
    }
}

bool hydro_plots_write(const hydro_plots_t *plots, const void *owner, GString *json)
{
    const GPtrArray *list = g_hash_table_lookup(plots->by_owner, owner);
    bool is_thinned = false;

    g_string_append_c(json, '[');
    for (unsigned i = 0; list && i < list->len; i++) {
        plot_t *plot = list->pdata[i];

        tidy(plot);
        hydro_json_append(g_string_append(json, i > 0 ? ",{\"title\":" : "{\"title\":"), plot->title);
        hydro_json_append(g_string_append(json, ",\"name\":"), plot->name);
        hydro_json_append(g_string_append(json, ",\"unit\":"), plot->unit);
        g_string_append_printf(
            json,
            ",\"isRain\":%d,\"isByCapture\":%d,\"isThinned\":%d,\"decimals\":%d,\"undated\":%u,\"step\":%" PRId64
            ",\"points\":[",
            plot->is_rain, plot->is_by_capture, plot->is_thinned, plot->decimals, plot->undated, plot->step);
        write_points(plot, json);
        g_string_append(json, "]}");
        is_thinned = is_thinned || plot->is_thinned;
    }
    g_string_append_c(json, ']');
    return is_thinned;
}
