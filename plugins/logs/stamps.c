/* Time stamps, as logs write them. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/stamps.h"

#include "common/codecs/clock.h"

#define LONGEST_GAP 16         /* between a date and its time */
#define FIRST_EPOCH 1400000000 /* 2014 */
#define LAST_EPOCH 2100000000
#define FIRST_SERIAL 41000 /* of Excel, in 2012 */
#define LAST_SERIAL 50000
#define SERIAL_OF_1970 25569

/* Each in UTF-8 and in GB18030. */
static const char *const date_marks[][2] = {{"年", "\xC4\xEA"}, {"月", "\xD4\xC2"}};
static const char *const clock_marks[][2] = {{"时", "\xCA\xB1"}, {"分", "\xB7\xD6"}};
static const char *const half_days[][2] = {{"上午", "\xC9\xCF\xCE\xE7"}, {"下午", "\xCF\xC2\xCE\xE7"}};

static bool take_either(const char **text, const char *const *spellings)
{
    for (size_t i = 0; i < 2 && (uint8_t) * *text >= 0x80; i++)
        if (g_str_has_prefix(*text, spellings[i])) {
            *text += strlen(spellings[i]);
            return true;
        }
    return false;
}

static bool take_separator(const char **text, size_t mark)
{
    return log_take(text, '-') || log_take(text, '/') || log_take(text, '.') || log_take(text, '_') ||
           take_either(text, date_marks[mark]);
}

/* 1 to 12, or 0. */
static int month_at(const char *text)
{
    static const char names[] = "JanFebMarAprMayJunJulAugSepOctNovDec";

    for (size_t i = 0; i < 12 && g_ascii_isupper(*text); i++)
        if (g_ascii_strncasecmp(text, names + 3 * i, 3) == 0)
            return (int)i + 1;
    return 0;
}

/* 20/May/2024, 5/20/2024, 20.05.2024, 24-05-20, or 05-20 without a year. */
static const char *read_short_date(const char *text, log_stamp_t *stamp)
{
    int first;
    int second;
    int third;
    const char *start = text;

    if (!log_take_number(&text, 1, 2, &first))
        return NULL;

    char separator = *text;

    if (separator != '-' && separator != '/' && separator != '.' && separator != ' ')
        return NULL;
    if ((stamp->month = month_at(++text))) {
        text += 3;
        stamp->day = first;
        if (!log_take(&text, separator) || !log_take_number(&text, separator == '-' ? 2 : 4, 4, &stamp->year))
            return NULL;
        stamp->year += stamp->year < 100 ? 2000 : 0;
        return text;
    }
    if (separator == ' ' || !log_take_number(&text, 1, 2, &second))
        return NULL;
    stamp->month = first;
    stamp->day = second;
    if (take_either(&text, date_marks[1])) { /* Oracle in Chinese: 20-5月 -24 */
        text = log_skip_spaces(text);
        *stamp = (log_stamp_t){start, .month = second, .day = first, .zone = LOG_NO_ZONE};
        if (!log_take(&text, '-') || !log_take_number(&text, 2, 2, &third))
            return NULL;
        stamp->year = 2000 + third;
        return text;
    }
    if (!log_take(&text, separator))
        return separator != '.' && *text == ' ' && text - start == 5 && first <= 12 ? text : NULL;
    if (log_take_number(&text, 4, 4, &stamp->year) || (start[1] == '/' && log_take_number(&text, 2, 2, &stamp->year))) {
        bool is_day_first = separator == '.' || first > 12;

        stamp->year += stamp->year < 100 ? 2000 : 0;
        stamp->is_ambiguous = !is_day_first && second <= 12 && first != second;
        stamp->month = is_day_first ? second : first;
        stamp->day = is_day_first ? first : second;
        return text;
    }
    if (!log_take_number(&text, 1, 2, &third))
        return NULL;
    /* China writes the year first. */
    stamp->year = 2000 + (second > 12 ? third : first);
    stamp->month = second > 12 ? first : second;
    stamp->day = second > 12 ? second : third;
    return text;
}

static const char *read_date(const char *text, int digits, log_stamp_t *stamp)
{
    bool is_year = (text[0] == '2' && text[1] == '0') || (text[0] == '1' && text[1] == '9');

    if (digits <= 2)
        return read_short_date(text, stamp);
    if (digits == 4 && is_year)
        return log_take_number(&text, 4, 4, &stamp->year) && take_separator(&text, 0) &&
                       log_take_number(&text, 1, 2, &stamp->month) && take_separator(&text, 1) &&
                       log_take_number(&text, 1, 2, &stamp->day)
                   ? text
                   : NULL;
    if ((digits != 8 && digits != 14 && digits != 17) || text[0] != '2' || !is_year)
        return NULL;
    stamp->year = (int)log_number(text, 4);
    stamp->month = (int)log_number(text + 4, 2);
    stamp->day = (int)log_number(text + 6, 2);
    return g_date_valid_dmy((GDateDay)stamp->day, stamp->month, (GDateYear)stamp->year) ? text + 8 : NULL;
}

static const char *read_fraction(const char *text, log_stamp_t *stamp)
{
    int count = log_count_digits(text);

    stamp->microsecond = (int)log_number(text, MIN(count, 6));
    for (int i = count; i < 6; i++)
        stamp->microsecond *= 10;
    return text + count;
}

/* After the name UTC: +8, -0330, +5:30 or +5.5; or nothing. */
static const char *read_offset(const char *text, log_stamp_t *stamp)
{
    const char *sign = text + (*text == ' ');
    const char *end = sign + 1;
    int hours;
    int minutes = 0;

    stamp->zone = 0;
    if ((*sign != '+' && *sign != '-') || !log_take_number(&end, 1, 4, &hours))
        return text;
    if (end - sign > 3) {
        minutes = hours % 100;
        hours /= 100;
    } else if (*end == ':' && log_count_digits(end + 1) == 2) {
        minutes = (int)log_number(end + 1, 2);
        end += 3;
    } else if (*end == '.' && end[1] == '5' && !g_ascii_isdigit(end[2])) {
        minutes = 30;
        end += 2;
    }
    if (hours > 14 || minutes % 15 != 0)
        return text;
    stamp->zone = (int)((*sign == '-' ? -1 : 1) * (hours * HYDRO_HOUR + minutes * HYDRO_MINUTE));
    return end;
}

static const char *read_zone(const char *text, log_stamp_t *stamp)
{
    const char *sign = text + (*text == ' ');
    int digits = *sign == '+' || *sign == '-' ? log_count_digits(sign + 1) : 0;

    if (*sign == 'Z' && !g_ascii_isalnum(sign[1])) {
        stamp->zone = 0;
        return sign + 1;
    }

    const char *name = sign + (*sign == '(' || *sign == '[');

    if (g_ascii_strncasecmp(name, "UTC", 3) == 0 || g_ascii_strncasecmp(name, "GMT", 3) == 0) {
        text = read_offset(name + 3, stamp);
        return text + (name > sign && (*text == ')' || *text == ']'));
    }

    bool has_colon = digits == 2 && sign[3] == ':' && log_count_digits(sign + 4) == 2;

    if (digits != 4 && !has_colon && !(digits == 2 && sign == text && sign[3] != '-')) /* PostgreSQL writes +08 */
        return text;

    int hours = (int)log_number(sign + 1, 2);
    int minutes = digits == 4 || has_colon ? (int)log_number(sign + 3 + has_colon, 2) : 0;

    if (hours > 14 || minutes % 15 != 0)
        return text;
    stamp->zone = (int)((*sign == '-' ? -1 : 1) * (hours * HYDRO_HOUR + minutes * HYDRO_MINUTE));
    return sign + 1 + digits + (has_colon ? 3 : 0);
}

/* After a comma, three digits may be the next cell instead. */
static bool ends_fraction(const char *text)
{
    return *text == '\0' || (g_ascii_isalpha(*text) ? text[1] == 'M' || *text == 'Z' : !strchr(",.\t", *text));
}

/* After a date, a time may have other signs than colons. */
static bool take_clock_sign(const char **text, bool has_date, size_t mark)
{
    return log_take(text, ':') || (has_date && (take_either(text, clock_marks[mark]) ||
                                                (**text && strchr(".-_", **text) && log_count_digits(*text + 1) == 2 &&
                                                 (mark == 1 || (*text)[3] == **text) && log_take(text, **text))));
}

/* `half_day` is 0 or 1 if a word before has said so. Only after a date may the seconds be left out. */
static const char *read_clock(const char *text, bool has_date, int half_day, log_stamp_t *stamp)
{
    int hour;
    int minute;
    int second = 0;

    if (!log_take_number(&text, 1, 2, &hour) || !take_clock_sign(&text, has_date, 0) ||
        !log_take_number(&text, 2, 2, &minute) ||
        (take_clock_sign(&text, has_date, 1) && g_ascii_isdigit(*text) ? !log_take_number(&text, 2, 2, &second)
                                                                       : !has_date) ||
        hour > 23 || minute > 59 || second > 60)
        return NULL;

    int fraction = *text == '.' || *text == ',' || *text == ':' ? log_count_digits(text + 1) : 0;

    if (*text == '.' ? fraction > 0 : fraction == 3 && ends_fraction(text + 4))
        text = read_fraction(text + 1, stamp);
    else if (!has_date && *text == ':' && g_ascii_isxdigit(text[1]) && g_ascii_isxdigit(text[2]) &&
             !g_ascii_isalnum(text[3]))
        return NULL; /* hex with colons */

    const char *word = text + (*text == ' ');

    if ((*word == 'A' || *word == 'P') && word[1] == 'M' && !g_ascii_isalnum(word[2])) {
        half_day = *word == 'P';
        text = word + 2;
    }
    for (int half = 0; half < 2; half++)
        if (take_either(&word, half_days[half])) {
            half_day = half;
            text = word;
        }
    hour = half_day < 0 ? hour : hour % 12 + 12 * half_day;
    stamp->second = (int64_t)hour * HYDRO_HOUR + (int64_t)minute * HYDRO_MINUTE + second;
    return read_zone(text, stamp);
}

static const char *read_compact_clock(const char *text, log_stamp_t *stamp)
{
    int digits = log_count_digits(text);

    if ((digits != 6 && digits != 9) || g_ascii_isxdigit(text[digits]) || log_number(text, 2) > 23 || text[2] > '5' ||
        text[4] > '5')
        return NULL;
    stamp->kind = LOG_COMPACT;
    stamp->second = log_number(text, 2) * HYDRO_HOUR + log_number(text + 2, 2) * HYDRO_MINUTE + log_number(text + 4, 2);
    return read_zone(read_fraction(text + 6 + (text[6] == '.' && g_ascii_isdigit(text[7])), stamp), stamp);
}

/* "May 20 08:00:07", with a year before the time, after it, or nowhere. */
static void read_named_date(const char *start, log_stamp_t *stamp)
{
    for (const char *name = stamp->start - MIN(stamp->start - start, LONGEST_GAP); name + 4 < stamp->start; name++) {
        int month = month_at(name);
        const char *text = month ? log_skip_spaces(name + 3) : NULL;
        const char *after = log_skip_spaces(stamp->end);

        if (!text || !log_take_number(&text, 1, 2, &stamp->day))
            continue;
        stamp->month = month;
        text = log_skip_spaces(text + (*text == ','));
        after += g_ascii_isupper(*after) && strspn(after, G_CSET_A_2_Z) == 3 && after[3] == ' ' ? 4 : 0; /* a zone */
        if (!log_take_number(&text, 4, 4, &stamp->year) && after[0] == '2' && after[1] == '0' &&
            !g_ascii_isalpha(after[log_count_digits(after)]) && log_take_number(&after, 4, 4, &stamp->year))
            stamp->end = after;
    }
}

static const char *read_number(const char *text, int digits, log_stamp_t *stamp)
{
    if ((digits != 5 && digits != 10 && digits != 13 && digits != 16) || g_ascii_isalpha(text[digits]))
        return NULL;

    int64_t whole = log_number(text, MIN(digits, 10));

    stamp->kind = LOG_NUMBER;
    if (digits > 5 && whole >= FIRST_EPOCH && whole <= LAST_EPOCH) {
        stamp->second = whole;
        stamp->zone = 0;
        return read_fraction(text + 10 + (text[10] == '.' && g_ascii_isdigit(text[11])), stamp);
    }
    if (digits > 5 || whole < FIRST_SERIAL || whole > LAST_SERIAL || text[5] != '.' || !g_ascii_isdigit(text[6]))
        return NULL;
    text = read_fraction(text + 6, stamp);
    stamp->second = (whole - SERIAL_OF_1970) * HYDRO_DAY + ((int64_t)stamp->microsecond * HYDRO_DAY + 500000) / 1000000;
    stamp->microsecond = 0;
    return text;
}

static const char *read_after_date(const char *text, int digits, log_stamp_t *stamp)
{
    const char *next = text;
    const char *end;
    int half_day = -1;

    if (digits > 8)
        return read_compact_clock(text, stamp);
    while (next - text < LONGEST_GAP && *next && (!g_ascii_isalnum(*next) || *next == 'T')) {
        if (take_either(&next, half_days[0]))
            half_day = 0;
        else if (take_either(&next, half_days[1]))
            half_day = 1;
        else
            next++;
    }
    if ((end = read_clock(next, stamp->year != 0, half_day, stamp)) ||
        (digits == 8 && next == text + 1 && (end = read_compact_clock(next, stamp))))
        return end;
    stamp->kind = LOG_DATE;
    return digits == 4 && !g_ascii_isalnum(*text) && *text != '-' ? text : NULL;
}

bool log_read_stamp(const char *start, const char *text, log_stamp_t *stamp)
{
    int digits = log_count_digits(text);
    const char *date;

    *stamp = (log_stamp_t){.start = text, .zone = LOG_NO_ZONE};
    if (digits <= 2 && text[digits] == ':') {
        if ((stamp->end = read_clock(text, false, -1, stamp)))
            read_named_date(start, stamp);
    } else if ((date = read_date(text, digits, stamp))) {
        stamp->end = read_after_date(date, digits, stamp);
    } else {
        stamp->end = read_number(text, digits, stamp);
    }
    return stamp->end;
}

bool log_find_date(const char *name, log_stamp_t *stamp)
{
    for (const char *text = name; *text; text++) {
        int digits = log_count_digits(text);

        *stamp = (log_stamp_t){0};
        if (digits > 0 && read_date(text, digits, stamp) && stamp->year > 0 && !stamp->is_ambiguous &&
            (digits > 2 || stamp->year != 2000 + log_number(text, digits)))
            return true;
        text += MAX(digits - 1, 0);
    }
    return false;
}
