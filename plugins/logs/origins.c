/* Says when, which way and with whom a record's bytes went. What a record leaves out holds from those before it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/origins.h"

#include "common/codecs/chinese.h"
#include "common/codecs/clock.h"
#include "common/codecs/language.h"
#include "plugins/logs/places.h"

#define UNDATED 1          /* the second day, so that no zone makes a time negative */
#define SETBACK HYDRO_HOUR /* a clock that goes back by more has passed midnight */
#define LONGEST_NAME 40
#define HEADER_ROWS 20 /* at the start of a file, below its titles */

enum {
    SAID_DATE = 1,
    SAID_YEAR = 2,
    SAID_COLUMN = 4
};

/* What the name of a column or a key says of its time. */
typedef enum {
    NO_TIME = -2,
    OTHER_TIME,
    UNNAMED,
    SOME_TIME,
    STORED,
    ARRIVED,
} meaning_t;

/* The first that is in a name counts. Chinese is in UTF-8, and then in GB18030. */
static const struct {
    const char *part;
    meaning_t meaning;
} meanings[] = {
    {"rec", ARRIVED},
    {"rcv", ARRIVED},
    {"arriv", ARRIVED},
    {"rx", ARRIVED},
    {"server", ARRIVED},
    {"收", ARRIVED},
    {"到达", ARRIVED},
    {"\xCA\xD5", ARRIVED},
    {"\xB5\xBD\xB4\xEF", ARRIVED},
    {"insert", STORED},
    {"creat", STORED},
    {"入库", STORED},
    {"创建", STORED},
    {"\xC8\xEB\xBF\xE2", STORED},
    {"\xB4\xB4\xBD\xA8", STORED},
    {"obs", OTHER_TIME},
    {"data", OTHER_TIME},
    {"updat", OTHER_TIME},
    {"modi", OTHER_TIME},
    {"sampl", OTHER_TIME},
    {"qn", OTHER_TIME},
    {"测", OTHER_TIME},
    {"数据", OTHER_TIME},
    {"采", OTHER_TIME},
    {"更新", OTHER_TIME},
    {"发报", OTHER_TIME},
    {"\xB2\xE2", OTHER_TIME},
    {"\xCA\xFD\xBE\xDD", OTHER_TIME},
    {"\xB2\xC9", OTHER_TIME},
    {"\xB8\xFC\xD0\xC2", OTHER_TIME},
    {"\xB7\xA2\xB1\xA8", OTHER_TIME},
};
static const char *const time_words[] = {"time",  "date", "tm",   "ts",       "_at",
                                         "epoch", "时",   "日期", "\xCA\xB1", "\xC8\xD5\xC6\xDA"};

static int64_t day_of(int year, int month, int day)
{
    hydro_clock_t clock = {.year = year, .month = month, .day = day};

    return hydro_clock_fault(&clock) ? -1 : MAX(hydro_time_from_clock(&clock, 0) / HYDRO_DAY, UNDATED);
}

void log_origins_open(log_origins_t *origins, log_packets_t *packets, int zone, int64_t modified)
{
    char *name = g_path_get_basename(packets->name);
    log_stamp_t date;

    *origins = (log_origins_t){packets,
                               zone,
                               {.time = LOG_NO_TIME, .direction = P2P_DIR_UNKNOWN},
                               .day = UNDATED,
                               .modified = modified,
                               .columns.names = g_ptr_array_new_with_free_func(g_free)};
    if (log_find_date(name, &date) && day_of(date.year, date.month, date.day) > 0) {
        origins->day = day_of(date.year, date.month, date.day);
        origins->year = date.year;
    }
    g_free(name);
}

void log_origins_close(log_origins_t *origins)
{
    g_ptr_array_unref(origins->columns.names);
}

static bool is_news(log_origins_t *origins, unsigned warning)
{
    bool was_said = origins->said & warning;

    origins->said |= warning;
    return !was_said;
}

/* The year in which the date is nearest to the last; or else the last before the file was written. */
static int year_for(log_origins_t *origins, const log_stamp_t *stamp, uint32_t line)
{
    hydro_clock_t modified;

    if (origins->year != 0) {
        int64_t ahead = day_of(origins->year, stamp->month, MIN(stamp->day, 28)) - origins->day;

        return origins->year + (ahead < -183 ? 1 : ahead > 183 ? -1 : 0);
    }
    if (!hydro_time_to_clock(origins->modified + HYDRO_DAY, origins->zone, &modified))
        return 0;
    modified.year -= stamp->month * 32 + stamp->day > modified.month * 32 + modified.day;
    if (is_news(origins, SAID_YEAR))
        log_warn(origins->packets, line,
                 "the date has no year: taken as %d, by the file's time. A date in its name decides it", modified.year);
    return modified.year;
}

/* Gives whether the stamp has a date that can be used. */
static bool take_date(log_origins_t *origins, const log_stamp_t *stamp, uint32_t line)
{
    if (stamp->month == 0 && stamp->day == 0)
        return false;

    int year = stamp->year ? stamp->year : year_for(origins, stamp, line);
    int64_t day = stamp->is_ambiguous ? -1 : day_of(year, stamp->month, stamp->day);

    if (day < 0 && is_news(origins, SAID_DATE))
        log_warn(origins->packets, line,
                 stamp->is_ambiguous ? "%s can be day or month first; write the year first"
                                     : "there is no such date as %s",
                 log_quote(stamp->start, stamp->start + strcspn(stamp->start, " T")).text);
    if (day >= 0) {
        origins->day = day;
        origins->year = year;
    }
    return day >= 0;
}

int64_t log_tell_time(log_origins_t *origins, const log_stamp_t *stamp, uint32_t line)
{
    int64_t time = stamp->second;

    origins->origin.is_dated = stamp->kind == LOG_NUMBER || take_date(origins, stamp, line);
    if (stamp->kind != LOG_NUMBER) {
        if (!origins->origin.is_dated && stamp->second < origins->second - SETBACK)
            origins->day++;
        else if (!origins->origin.is_dated && origins->second > 0 &&
                 stamp->second > origins->second + HYDRO_DAY - HYDRO_MINUTE)
            origins->day--; /* two threads wrote out of order at midnight */
        origins->second = stamp->second;
        time += origins->day * HYDRO_DAY;
    }
    time -= stamp->zone == LOG_NO_ZONE ? origins->zone : stamp->zone;
    return MAX(time, 0) * G_USEC_PER_SEC + stamp->microsecond;
}

/* The key before a stamp, or the name of its column. */
static void name_stamp(const log_origins_t *origins, const log_record_t *record, const log_cell_stamp_t *cell,
                       char *name)
{
    const char *end = cell->stamp.start;
    bool has_key = false;

    for (; end > record->start && cell->stamp.start - end < 6 && end[-1] && strchr("\"' :=|>", end[-1]); end--)
        has_key = has_key || strchr(":=|>", end[-1]);
    while (has_key && end > record->start && cell->stamp.start - end < LONGEST_NAME && end[-1] == ' ')
        end--;

    const char *start = end;

    while (has_key && start > record->start && end - start < LONGEST_NAME - 1 &&
           (g_ascii_isalnum(start[-1]) || start[-1] == '_' || (uint8_t)start[-1] >= 0x80))
        start--;
    if (start < end && (start == record->start || start[-1] != '<' || end - start > 2)) /* not <td> */
        g_strlcpy(name, start, (size_t)(end - start) + 1);
    else
        g_strlcpy(name, log_column_name(&origins->columns, cell->column), LONGEST_NAME);
    for (; *name; name++)
        *name = (char)(g_ascii_iscntrl(*name) ? ' ' : g_ascii_tolower(*name));
}

static meaning_t meaning_of(const char *name, const log_stamp_t *stamp)
{
    bool is_time = false;

    for (size_t i = 0; i < G_N_ELEMENTS(time_words) && !is_time; i++)
        is_time = strstr(name, time_words[i]);
    if (*name && !is_time && stamp->kind != LOG_CLOCK)
        return NO_TIME;
    for (size_t i = 0; i < G_N_ELEMENTS(meanings); i++)
        if (strstr(name, meanings[i].part))
            return meanings[i].meaning == OTHER_TIME && stamp->kind != LOG_CLOCK ? NO_TIME : meanings[i].meaning;
    return is_time ? SOME_TIME : UNNAMED;
}

static bool starts_record(const log_record_t *record, const log_stamp_t *stamp)
{
    return stamp->start - record->start <= 1;
}

/* A number without a name must stand apart, and must not be the station, whose digits its frame has too. */
static bool may_be_time(const log_record_t *record, const log_stamp_t *stamp)
{
    const char *before =
        stamp->start - (stamp->start > record->start && (stamp->start[-1] == '"' || stamp->start[-1] == '\''));
    char digits[11] = "";

    if (!starts_record(record, stamp) && !strchr(",\t;>(", before[-1]))
        return false;
    if (stamp->kind == LOG_COMPACT || stamp->end - stamp->start != 10)
        return true;
    memcpy(digits, stamp->start, 10);
    return !strstr(stamp->end, digits) && strstr(record->start, digits) == stamp->start &&
           *log_skip_spaces(stamp->end) != '\0';
}

static int64_t rank_of(const log_stamp_t *stamp, int zone)
{
    int64_t day = stamp->kind == LOG_NUMBER ? 0 : MAX(day_of(stamp->year, stamp->month, stamp->day), 0);

    return day * HYDRO_DAY + stamp->second - (stamp->zone == LOG_NO_ZONE ? zone : stamp->zone);
}

/* A line of a log may have a row in it, such as an object of JSON. */
static bool has_own_stamp(const log_record_t *record, const log_finds_t *finds)
{
    const log_stamp_t *first = &finds->stamps[0].stamp;

    return finds->stamp_count > 0 && first->kind == LOG_CLOCK && starts_record(record, first) &&
           (*first->end == ' ' || *first->end == ']');
}

/* The stamp that a line starts with. In a row of a table, that of arrival: by its name, or else the latest. */
static const log_cell_stamp_t *choose_stamp(log_origins_t *origins, const log_record_t *record,
                                            const log_finds_t *finds, const log_run_t *row)
{
    bool is_row = row && !has_own_stamp(record, finds);
    const log_cell_stamp_t *best = NULL;
    meaning_t best_meaning = NO_TIME;
    char best_name[LONGEST_NAME] = "";
    bool differ = false;

    for (const log_cell_stamp_t *cell = finds->stamps; cell < finds->stamps + finds->stamp_count; cell++) {
        char name[LONGEST_NAME];

        if (cell->stamp.kind == LOG_CLOCK && (!is_row || finds->stamp_count == 1))
            return best ? best : cell;
        name_stamp(origins, record, cell, name);

        meaning_t meaning = meaning_of(name, &cell->stamp);

        if (is_row && cell->depth > row->depth) /* of something that the row names */
            meaning = MIN(meaning, OTHER_TIME);

        if (meaning == NO_TIME ||
            (meaning == UNNAMED && cell->stamp.kind != LOG_CLOCK && !may_be_time(record, &cell->stamp)))
            continue;

        int64_t later = best ? rank_of(&cell->stamp, origins->zone) - rank_of(&best->stamp, origins->zone) : 0;
        int surer = best ? (cell->stamp.kind == LOG_CLOCK) - (best->stamp.kind == LOG_CLOCK) : 0;

        differ = differ || later != 0;
        if (meaning > best_meaning || (meaning == best_meaning && is_row && (surer != 0 ? surer > 0 : later > 0))) {
            best = cell;
            best_meaning = meaning;
            g_strlcpy(best_name, name, sizeof best_name);
        }
    }
    if (differ && is_row && is_news(origins, SAID_COLUMN)) {
        char *name = g_utf8_validate(best_name, -1, NULL)
                         ? g_strdup(best_name)
                         : g_convert(best_name, -1, "UTF-8", hydro_chinese_charset(), NULL, NULL, NULL);

        log_warn(origins->packets, record->line,
                 "the rows have several times: that of arrival is taken to be %s, in column %u",
                 name && *name ? name : _("the latest"), best->column + 1);
        g_free(name);
    }
    return best;
}

/* Of two addresses, the one called remote, or else the one whose port looks more like a client's. */
static log_peer_t choose_peer(const log_record_t *record, const log_finds_t *finds)
{
    const log_named_peer_t *peers = finds->peers;

    if (finds->peer_count == 1)
        return peers[0].peer;

    int nearer = log_is_remote(record, peers[0].start) - log_is_remote(record, peers[1].start);

    return peers[nearer != 0 ? nearer < 0 : peers[1].peer.port >= peers[0].peer.port].peer;
}

static void keep_words(log_origins_t *origins, const log_record_t *record)
{
    size_t count = MIN((size_t)(record->end - record->start), LOG_KEPT_WORDS / 2 - 1);

    /* Those of the stamped line, and of the last after it. */
    origins->word_count = MIN(origins->word_count, LOG_KEPT_WORDS / 2);
    memcpy(origins->words + origins->word_count, record->start, count);
    origins->word_count += count;
    origins->words[origins->word_count++] = ' ';
    origins->words[origins->word_count] = '\0';
}

static void read_direction(log_origins_t *origins, const log_record_t *record, const log_finds_t *finds)
{
    const log_run_t *longest = NULL;

    for (unsigned i = 0; i < finds->runs->len; i++)
        longest = !longest || log_run_at(finds, i)->length > longest->length ? log_run_at(finds, i) : longest;

    int direction = log_find_direction(record->start, longest ? longest->start : record->end);

    if (direction == P2P_DIR_UNKNOWN && longest && longest->is_cell && *record->start == '{')
        direction = log_find_direction(longest->end, record->end);
    origins->has_ends = origins->has_ends || direction != P2P_DIR_UNKNOWN;
    if (direction == P2P_DIR_UNKNOWN)
        direction = log_find_direction(origins->words, origins->words + origins->word_count);
    if (direction != P2P_DIR_UNKNOWN)
        origins->origin.direction = (int8_t)direction;
    origins->word_count = 0;
}

/* The date may have a cell of its own, and the zone be that of the column. */
static log_stamp_t complete(const log_origins_t *origins, const log_cell_stamp_t *cell, const log_finds_t *finds)
{
    log_stamp_t stamp = cell->stamp;

    if (stamp.kind == LOG_CLOCK && stamp.month == 0 && finds->date.end) {
        stamp.year = finds->date.year;
        stamp.month = finds->date.month;
        stamp.day = finds->date.day;
    }
    if (stamp.zone == LOG_NO_ZONE && log_column_is_utc(&origins->columns, cell->column))
        stamp.zone = 0;
    return stamp;
}

void log_follow(log_origins_t *origins, const log_record_t *record, const log_finds_t *finds, bool has_data)
{
    log_origin_t *origin = &origins->origin;
    const log_run_t *row = NULL;
    bool has_host = finds->host.size > 0 || finds->host.port > 0;

    for (unsigned i = 0; has_data && i < finds->runs->len; i++)
        row = !row && log_run_at(finds, i)->is_cell && log_run_at(finds, i)->frames.is_plausible ? log_run_at(finds, i)
                                                                                                 : row;
    log_read_columns(&origins->columns, record,
                     origin->row < HEADER_ROWS && !origins->packets->has_frame && !has_data && finds->stamp_count == 0);

    const log_cell_stamp_t *stamp = origins->is_of_tool ? NULL : choose_stamp(origins, record, finds, row);

    origin->line = record->line;
    origin->row++;
    origins->has_stamp = stamp;
    origins->has_ends = finds->peer_count > 0 || has_host;
    /* A stamp starts a new entry of the log. A line without one adds to the last. */
    if (stamp) {
        log_stamp_t whole = complete(origins, stamp, finds);

        origin->time = log_tell_time(origins, &whole, record->line);
        origin->direction = P2P_DIR_UNKNOWN;
        origin->peer = (log_peer_t){0};
        origins->word_count = 0;
    }
    if (finds->peer_count > 0)
        origin->peer = choose_peer(record, finds);
    else if (has_host && has_data)
        origin->peer = finds->host;
    if (has_data)
        read_direction(origins, record, finds);
    else if (!origins->is_of_tool)
        keep_words(origins, record);
}
