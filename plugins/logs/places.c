/* The place of a run in its record: what leads up to it, and what follows it. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/places.h"

#include "common/links/buses.h"
#include "plugins/logs/hex.h"

#define REACH 64 /* characters before a run that can bear on it */
#define REMOTE_REACH 12
#define DIRECTION_REACH 512
#define ALONE 1 /* the lead of a run that starts its record */

typedef struct {
    const char *text;
    int direction;
} way_t;

static const way_t words[] = {
    {"rx", P2P_DIR_RECV},       {"rcv", P2P_DIR_RECV},      {"recv", P2P_DIR_RECV},      {"read", P2P_DIR_RECV},
    {"receive", P2P_DIR_RECV},  {"received", P2P_DIR_RECV}, {"receiving", P2P_DIR_RECV}, {"inbound", P2P_DIR_RECV},
    {"uplink", P2P_DIR_RECV},   {"tx", P2P_DIR_SENT},       {"send", P2P_DIR_SENT},      {"sent", P2P_DIR_SENT},
    {"sending", P2P_DIR_SENT},  {"write", P2P_DIR_SENT},    {"wrote", P2P_DIR_SENT},     {"reply", P2P_DIR_SENT},
    {"outbound", P2P_DIR_SENT}, {"downlink", P2P_DIR_SENT},
};

/* Chinese in UTF-8, and then in GB18030. */
static const way_t signs[] = {
    {"<<", P2P_DIR_RECV},
    {"<-", P2P_DIR_RECV},
    {">>", P2P_DIR_SENT},
    {"收", P2P_DIR_RECV},
    {"上行", P2P_DIR_RECV},
    {"←", P2P_DIR_RECV},
    {"发送", P2P_DIR_SENT},
    {"下发", P2P_DIR_SENT},
    {"回复", P2P_DIR_SENT},
    {"下行", P2P_DIR_SENT},
    {"→", P2P_DIR_SENT},
    {"\xCA\xD5", P2P_DIR_RECV},
    {"\xC9\xCF\xD0\xD0", P2P_DIR_RECV},
    {"\xA1\xFB", P2P_DIR_RECV},
    {"\xB7\xA2\xCB\xCD", P2P_DIR_SENT},
    {"\xCF\xC2\xB7\xA2", P2P_DIR_SENT},
    {"\xBB\xD8\xB8\xB4", P2P_DIR_SENT},
    {"\xCF\xC2\xD0\xD0", P2P_DIR_SENT},
    {"\xA1\xFA", P2P_DIR_SENT},
};

static const bool starts_sign[256] = {
    ['<'] = true,  ['>'] = true,  [0xA1] = true, [0xB7] = true, [0xBB] = true, [0xC9] = true,
    [0xCA] = true, [0xCF] = true, [0xE2] = true, [0xE4] = true, [0xE5] = true, [0xE6] = true};

/* As a P2P_DIR_ value. */
static int direction_of(const char *word, size_t length)
{
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if ((*word | 0x20) == *words[i].text && strlen(words[i].text) == length &&
            g_ascii_strncasecmp(word, words[i].text, length) == 0)
            return words[i].direction;
    return P2P_DIR_UNKNOWN;
}

int log_find_direction(const char *start, const char *end)
{
    end = start + MIN(end - start, DIRECTION_REACH);
    for (const char *text = start; text < end; text++) {
        const char *word = text;

        while (text < end && g_ascii_isalpha(*text))
            text++;
        if (text - word > 1 && direction_of(word, (size_t)(text - word)) != P2P_DIR_UNKNOWN)
            return direction_of(word, (size_t)(text - word));
        for (size_t i = 0; text < end && starts_sign[(uint8_t)*text] && i < G_N_ELEMENTS(signs); i++)
            if (*text == *signs[i].text && text[1] == signs[i].text[1] && g_str_has_prefix(text, signs[i].text))
                return signs[i].direction;
    }
    return P2P_DIR_UNKNOWN;
}

bool log_is_remote(const log_record_t *record, const char *text)
{
    static const char *const remote[] = {"r", "from", "to", "remote", "client", "peer", "ip"};
    const char *end = text;

    while (end > record->start && text - end < REMOTE_REACH && !g_ascii_isalnum(end[-1]))
        end--;
    for (text = end; text > record->start && g_ascii_isalpha(text[-1]);)
        text--;
    for (size_t i = 0; i < G_N_ELEMENTS(remote); i++)
        if (strlen(remote[i]) == (size_t)(end - text) &&
            g_ascii_strncasecmp(text, remote[i], (size_t)(end - text)) == 0)
            return true;
    return false;
}

int log_find_port(const char *text)
{
    const char *number = g_str_has_prefix(text, "\xB4\xAE\xBF\xDA") ? text + 4 : NULL; /* the last name, in GB18030 */
    int kind = number ? HYDRO_PORT_NAMES - 1 : -1;

    while (!number && ++kind < HYDRO_PORT_NAMES)
        if (g_ascii_strncasecmp(text, hydro_port_names[kind], strlen(hydro_port_names[kind])) == 0)
            number = text + strlen(hydro_port_names[kind]);

    int digits = number ? log_count_digits(number) : 0;

    return digits > 0 && digits <= 3 && !g_ascii_isalpha(number[digits])
               ? kind << 8 | (uint8_t)log_number(number, digits)
               : 0;
}

static bool is_separator(char sign)
{
    return sign == ',' || sign == '\t' || sign == ';';
}

/* The last word of letters alone before the text, and the signs since. Numbers and names in Chinese differ from line
 * to line, and so does the direction. */
static uint32_t lead_of(const char *start, const char *text)
{
    uint32_t lead = 0;

    start = text - MIN(text - start, REACH);
    while (text > start) {
        const char *end = text;
        bool has_digit = false;

        for (; text > start && g_ascii_isalnum(text[-1]); text--)
            has_digit = has_digit || g_ascii_isdigit(text[-1]);
        if (text == end) {
            text--;
            lead = g_ascii_ispunct(*text) && !strchr(".<>-", *text) ? lead * 31 + (uint8_t)*text : lead;
        } else if (!has_digit) {
            for (bool is_way = direction_of(text, (size_t)(end - text)) != P2P_DIR_UNKNOWN; !is_way && text < end;
                 text++)
                lead = lead * 31 + (uint8_t)*text;
            return lead << 2 | 2;
        }
    }
    return lead << 2 | 2;
}

/* What may follow hex that stands alone: signs, or a remark in Chinese, behind a mark, or in a column of its own. */
static bool ends_alone(const char *text)
{
    const char *rest = text + strspn(text, " \t,;:.|\"'`]})\\>\x1A");

    return *rest == '\0' || (uint8_t)*rest >= 0x80 || strchr("#/(<", *rest) || (rest[0] == '-' && rest[1] == '-') ||
           (g_ascii_isalpha(*rest) && (*text == '\t' || (text[0] == ' ' && (text[1] == ' ' || text[1] == ';'))));
}

void log_place_run(const log_record_t *record, unsigned column, bool is_first, log_run_t *run)
{
    const char *before = run->start;
    const char *after = log_skip_spaces(run->end);

    while (before > record->start && run->start - before < 4 && before[-1] && strchr("\"' ", before[-1]))
        before--;

    char opener = (char)(before > record->start ? before[-1] : '\0');
    bool is_quoted = *run->end == '"' || *run->end == '\'' || *run->end == '<';

    run->column = column;
    run->is_alone = is_first && column == 0 && ends_alone(run->end);
    run->is_closed = !g_ascii_isalpha(*after) && (!g_ascii_isdigit(*after) || *run->end == '\t' || *run->end == ' ');
    run->is_cell = is_separator(opener) || is_quoted || (opener == '\0' && is_separator(*run->end) && run->end[1]);
    run->lead = run->is_alone                                          ? ALONE
                : is_separator(opener) || (opener == '>' && is_quoted) ? column << 2 | 3
                                                                       : lead_of(record->start, run->start);
}
