/* Hex as people write it. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/hex.h"

#define LONGEST_GAP 64
#define SHORTEST_ODD 17 /* digits of a word that is data, though one is missing or in the next line */
#define SHORTEST_LIST 5 /* groups with commas between them that are no cells */
#define HALF_A_ROW 8
#define LONGEST_UNPADDED 8192

/* What chat programs and word processors put in, in UTF-8 and in GB18030. */
static const struct {
    const char *text;
    char plain;
} marks[] = {
    {"，", ','},
    {"、", ','},
    {"：", ':'},
    {"；", ';'},
    {"（", '('},
    {"）", ')'},
    {"。", '.'},
    {"“", '"'},
    {"”", '"'},
    {"‘", '"'},
    {"’", '"'},
    {"‐", '-'},
    {"‑", '-'},
    {"–", '-'},
    {"—", '-'},
    {"−", '-'},
    {"－", '-'},
    {"\xE3\x80\x80", ' '},
    {"\xC2\xA0", ' '},
    {"\xC2\xAD", ' '},
    {"\xE2\x80\x8B", ' '},
    {"\xE2\x80\x8C", ' '},
    {"\xE2\x80\x8D", ' '},
    {"\xE2\x80\x8E", ' '},
    {"\xE2\x80\x8F", ' '},
    {"\xE2\x81\xA0", ' '},
    {"\xEF\xBB\xBF", ' '},
    {"\xA3\xAC", ','},
    {"\xA1\xA2", ','},
    {"\xA3\xBA", ':'},
    {"\xA3\xBB", ';'},
    {"\xA3\xA8", '('},
    {"\xA3\xA9", ')'},
    {"\xA1\xA3", '.'},
    {"\xA1\xA1", ' '},
    {"\x81\x30\x84\x32", ' '},
    {"\xA0", ' '},
};

static const bool starts_mark[256] = {[0x81] = true, [0xA0] = true, [0xA1] = true, [0xA3] = true,
                                      [0xC2] = true, [0xE2] = true, [0xE3] = true, [0xEF] = true};

/* Each digit's value, and one more; 0 for what is none. */
static const uint8_t digits[256] = {['0'] = 1, 2,  3,  4,  5,  6,          7,  8,  9,  10, ['A'] = 11,
                                    12,        13, 14, 15, 16, ['a'] = 11, 12, 13, 14, 15, 16};

typedef struct {
    const char *end;
    int count; /* of bytes */
    char half;
    bool is_marked; /* as 0x7E, \x7E or 7EH */
} group_t;

int log_read_mark(const char *text, char *plain)
{
    *plain = *text;
    if ((uint8_t)*text < 0x80)
        return g_ascii_ispunct(*text) || g_ascii_isspace(*text);
    for (size_t i = 0; starts_mark[(uint8_t)*text] && i < G_N_ELEMENTS(marks); i++)
        if (*text == *marks[i].text && (text[1] == marks[i].text[1] || !marks[i].text[1]) &&
            g_str_has_prefix(text, marks[i].text)) {
            *plain = marks[i].plain;
            return (int)strlen(marks[i].text);
        }
    return 0;
}

/* The digit or letter that a full-width character of that length at `text` is, or 0. */
static char wide_digit(const uint8_t *text, int length)
{
    int code = length == 2                                                      ? (text[0] == 0xA3 ? text[1] - 0x80 : 0)
               : text[0] == 0xEF && (text[1] & 0xFE) == 0xBC && text[2] >= 0x80 ? (text[1] & 1) * 0x40 + text[2] - 0x60
                                                                                : 0;

    return (char)(code > 0 && code < 0x80 && (g_ascii_isxdigit(code) || code == 'x') ? code : 0);
}

static bool has_wide_digit(const log_record_t *record, uint8_t first, int length)
{
    for (const char *text = record->start; (text = memchr(text, first, (size_t)(record->end - text))); text++)
        if (wide_digit((const uint8_t *)text, length))
            return true;
    return false;
}

void log_narrow_digits(log_record_t *record)
{
    /* The bytes of a raw frame, and the Chinese of a packet, must stay as they are. */
    if ((!has_wide_digit(record, 0xEF, 3) && !has_wide_digit(record, 0xA3, 2)) ||
        record->start + strcspn(record->start, "#~\x01\x02") < record->end)
        return;

    int length = g_utf8_validate(record->start, record->end - record->start, NULL) ? 3 : 2;
    char *kept = record->start;

    for (const char *next = record->start; next < record->end;) {
        char digit = wide_digit((const uint8_t *)next, length);
        int count = digit ? length : length == 2 && (uint8_t)*next >= 0x80 && next[1] ? 2 : 1;

        if (digit)
            *kept++ = digit;
        else
            kept = (char *)memmove(kept, next, (size_t)count) + count;
        next += count;
    }
    record->end = kept;
    *kept = '\0';
}

static int prefix_at(const char *text)
{
    if (text[0] == '0')
        return (text[1] | 0x20) == 'x' ? 2 : 0;
    if (text[0] != '\\')
        return 0;
    return text[1] == 'x' ? 2 : text[1] == '\\' && text[2] == 'x' ? 3 : 0;
}

static bool read_group(const char *text, uint8_t *bytes, group_t *group)
{
    int prefix = prefix_at(text);
    const uint8_t *next = (const uint8_t *)text + prefix;
    int count = 0;

    for (; digits[next[0]] && digits[next[1]]; next += 2)
        bytes[count++] = (uint8_t)((digits[next[0]] << 4) + digits[next[1]] - 0x11);
    *group = (group_t){.count = count, .is_marked = prefix > 0};
    if (digits[*next] && count == 0 && prefix > 0)
        bytes[group->count++] = digits[*next++] - 1;
    else if (digits[*next] && !(prefix > 0 && prefix_at((const char *)next)))
        group->half = (char)*next++;
    if ((*next | 0x20) == 'h' && count == 1 && !group->half) {
        group->is_marked = true;
        next++;
    }
    group->end = (const char *)next;
    return (group->count > 0 || group->half) && (!g_ascii_isalnum(*next) || prefix_at(group->end));
}

/* Gives the end of the gap at `text`. `kind` is its one separator, or a space. */
static const char *read_gap(const char *text, bool after_byte, char *kind)
{
    const char *start = text;
    char plain;

    *kind = ' ';
    if (*text == ' ' && digits[(uint8_t)text[1]])
        return text + 1;
    if (after_byte && (strncmp(text, "][", 2) == 0 || strncmp(text, "><", 2) == 0)) {
        *kind = *text;
        return text + 2;
    }
    for (int length; text - start < LONGEST_GAP && !digits[(uint8_t)*text] && !prefix_at(text) &&
                     (length = log_read_mark(text, &plain));
         text += length) {
        if (plain == '(' && strncmp(text, "(byte)", 6) == 0)
            length = 6;
        else if (g_ascii_isspace(plain) && (plain != '\t' || after_byte))
            continue;
        else if (after_byte && *kind == ' ' && strchr(",-:;_|", plain))
            *kind = plain;
        else if (!after_byte || (plain != '"' && plain != '\''))
            break;
    }
    return text;
}

static bool is_pair(const char *text)
{
    return digits[(uint8_t)text[0]] && digits[(uint8_t)text[1]] && !g_ascii_isalnum(text[2]);
}

/* Whether a group that a run could take is rather the start of a time, an address, or a run of another kind. */
static bool starts_other(const group_t *group, const log_run_t *run, char kind)
{
    const char *next = group->end;

    if (*next == '\0' || *next == kind || group->is_marked)
        return false;
    if (*next == ' ')
        return run->groups < SHORTEST_LIST && is_pair(next + 1) && next[3] == ' ' && is_pair(next + 4);
    if (*next == '-' && run->length + group->count == HALF_A_ROW && group->count == 1 && is_pair(next + 1) &&
        next[3] != '-')
        return false;
    if (*next == ',')
        return run->groups == 1 && is_pair(next + 1);
    return (*next == ':' || *next == '-' || *next == '.' || *next == '/') && digits[(uint8_t)next[1]];
}

/* The usual case: pairs with one character between them. It leaves the last to the general way. */
static const char *read_pairs(const char *text, char kind, log_run_t *run)
{
    const uint8_t *next = (const uint8_t *)text;
    uint8_t *bytes = run->bytes + run->length;

    for (; *next == (uint8_t)kind && digits[next[1]] && digits[next[2]] && next[3] == *next; next += 3)
        *bytes++ = (uint8_t)((digits[next[1]] << 4) + digits[next[2]] - 0x11);

    int count = (int)(bytes - run->bytes) - run->length;

    run->groups += count;
    run->length += count;
    run->last_group = count > 0 ? 1 : run->last_group;
    return (const char *)next;
}

/* A digit may be left over only where a line was wrapped, or in a word that is surely data. */
static bool may_be_odd(const group_t *group, const log_run_t *run)
{
    return 2 * group->count + 1 >= SHORTEST_ODD ||
           (*log_skip_spaces(group->end) == '\0' &&
            (run->groups == 0 ? group->count >= 2 : group->count < run->last_group && run->groups > 1));
}

static void add_group(log_run_t *run, const group_t *group)
{
    run->first_group = run->groups++ == 0 ? group->count : run->first_group;
    run->last_group = group->count;
    run->length += group->count;
    run->half = group->half;
    run->end = group->end;
}

bool log_read_hex(const char *text, log_run_t *run, log_gaps_t *gaps)
{
    group_t group;
    char kind = '\0';
    char found;

    gaps->count = 0;
    if (!read_group(text, run->bytes, &group) || (group.half && !may_be_odd(&group, run)))
        return false;
    add_group(run, &group);

    log_run_t first = *run;
    bool is_marked = group.is_marked;

    while (!run->half) {
        const char *next = read_gap(run->end, run->last_group == 1, &found);
        bool is_middle = found == '-' && kind == ' ' && run->length == HALF_A_ROW;

        if ((kind && found != kind && !is_middle && !is_marked) ||
            !read_group(next, run->bytes + run->length, &group) || (group.half && !may_be_odd(&group, run)) ||
            (found != ' ' && group.count > 1 && !group.is_marked) || (is_marked && !group.is_marked) ||
            starts_other(&group, run, (char)(kind ? kind : found)))
            break;
        kind = (char)(kind ? kind : found);
        if (next - run->end > 1 && found == ' ' && gaps->count < LOG_GAPS)
            gaps->wide[gaps->count++] = (log_gap_t){run->end, run->length};
        add_group(run, &group);
        if (!is_marked && !run->half)
            run->end = read_pairs(run->end, kind, run);
    }
    if (kind == ',' && !is_marked && run->groups < SHORTEST_LIST && *run->end == ',' && run->end[1] != '\0')
        *run = first;
    return true;
}

void log_read_unpadded(const char *text, log_run_t *run)
{
    while (run->length < LONGEST_UNPADDED) {
        text += prefix_at(text);
        text += g_ascii_strncasecmp(text, "ffffff", 6) == 0 && is_pair(text + 6) ? 6 : 0;

        int count = is_pair(text) ? 2 : digits[(uint8_t)*text] && !g_ascii_isalnum(text[1]);

        if (count == 0)
            break;
        run->bytes[run->length++] =
            (uint8_t)((count == 2 ? log_hex_value(*text) << 4 : 0) | log_hex_value(text[count - 1]));
        run->end = text + count;
        text = run->end + strspn(run->end, " ,:-");
    }
    run->groups = run->length;
    run->first_group = run->last_group = 1;
}
