/* The headers that debugging tools put before each payload. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/layouts.h"

#include "common/codecs/chinese.h"
#include "plugins/logs/peers.h"

#define ENCODINGS 3

/* clang-format off */
static const log_layout_t layouts[] = {
    {"[%t]收←◆",              P2P_DIR_RECV,    LOG_EITHER_MODE, 1, true,  true,  false}, /* SSCOM */
    {"[%t]发→◇",              P2P_DIR_SENT,    LOG_EITHER_MODE, 1, true,  true,  false},
    {"[%t]IN←◆",              P2P_DIR_RECV,    LOG_EITHER_MODE, 1, true,  true,  false},
    {"[%t]OUT→◇",             P2P_DIR_SENT,    LOG_EITHER_MODE, 1, true,  true,  false},
    {"[%t]# RECV HEX%r",      P2P_DIR_RECV,    LOG_HEX_MODE,    2, false, false, false}, /* NetAssist, UartAssist */
    {"[%t]# SEND HEX%r",      P2P_DIR_SENT,    LOG_HEX_MODE,    2, false, false, false},
    {"[%t]# RECV ASCII%r",    P2P_DIR_RECV,    LOG_TEXT_MODE,   2, false, false, false},
    {"[%t]# SEND ASCII%r",    P2P_DIR_SENT,    LOG_TEXT_MODE,   2, false, false, false},
    {"[%t]# ",                P2P_DIR_UNKNOWN, LOG_NO_PAYLOAD,  0, false, false, false},
    {"[%t] $",                P2P_DIR_UNKNOWN, LOG_NO_PAYLOAD,  0, false, false, false}, /* XCOM */
    {"RX：",                  P2P_DIR_RECV,    LOG_EITHER_MODE, 1, true,  false, false},
    {"TX：",                  P2P_DIR_SENT,    LOG_EITHER_MODE, 1, true,  false, false},
    {"RX:_",                  P2P_DIR_RECV,    LOG_EITHER_MODE, 1, true,  false, true},
    {"TX:_",                  P2P_DIR_SENT,    LOG_EITHER_MODE, 1, true,  false, true},
    {"[Rx] [%t]_",            P2P_DIR_RECV,    LOG_EITHER_MODE, 1, true,  false, false}, /* Serial Port Utility */
    {"[RX] [%t]_",            P2P_DIR_RECV,    LOG_EITHER_MODE, 1, true,  false, false},
    {"[Tx] [%t]_",            P2P_DIR_SENT,    LOG_EITHER_MODE, 1, true,  false, false},
    {"[TX] [%t]_",            P2P_DIR_SENT,    LOG_EITHER_MODE, 1, true,  false, false},
    {"【%t】【Receive from %p 】%c", P2P_DIR_RECV, LOG_EITHER_MODE, 1, false, false, false}, /* USR */
    {"【Receive from %p 】%c",     P2P_DIR_RECV, LOG_EITHER_MODE, 1, false, false, false},
    {"【%t】",                P2P_DIR_UNKNOWN, LOG_EITHER_MODE, 1, false, false, false},
};
/* clang-format on */

/* In UTF-8, in GB18030, and in that misread as Latin-1. */
static const char *patterns[G_N_ELEMENTS(layouts)][ENCODINGS];
static const char *closers[ENCODINGS];
static const char *colons[ENCODINGS];

static void spell(const char *text, const char **spellings)
{
    char *narrow = g_convert(text, -1, hydro_chinese_charset(), "UTF-8", NULL, NULL, NULL);
    char *misread = narrow ? g_convert(narrow, -1, "UTF-8", "ISO-8859-1", NULL, NULL, NULL) : NULL;

    spellings[0] = g_intern_static_string(text);
    spellings[1] = g_intern_string(narrow ? narrow : text);
    spellings[2] = g_intern_string(misread ? misread : text);
    g_free(narrow);
    g_free(misread);
}

void log_layouts_register(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++)
        spell(layouts[i].pattern, patterns[i]);
    spell("□", closers);
    spell("：", colons);
}

/* As "/55 FROM 192.0.2.7 :7788>" or " from SERVER <<<". */
static const char *read_rest(const char *text, log_header_t *header)
{
    size_t length = strcspn(text, "<>");
    int digits = *text == '/' ? log_count_digits(text + 1) : 0;
    const char *address = text + 1 + digits;

    if (text[length] == '\0')
        return NULL;
    if (digits > 0 && digits < 10)
        header->count = (int)log_number(text + 1, digits);
    address += strcspn(address, "0123456789[");
    if (address >= text + length || !log_read_peer(address, false, &header->peer))
        header->peer = (log_peer_t){0};
    text += length + (text[length] == text[length + 1] && text[length] == text[length + 2] ? 3 : 1);
    return text + (*text == ' ');
}

static const char *read_colon(const char *text)
{
    for (size_t i = 0; i < ENCODINGS; i++)
        if (g_str_has_prefix(text, colons[i]))
            return text + strlen(colons[i]);
    return text + (*text == ':');
}

/* `seen` is the last stamp that was read, since many patterns have theirs in one place. */
static const char *read_time(const char *text, log_stamp_t *seen, log_header_t *header)
{
    if (seen->start != text &&
        (!g_ascii_isdigit(*text) || !log_read_stamp(text, text, seen) || seen->kind != LOG_CLOCK))
        *seen = (log_stamp_t){.start = text};
    header->stamp = *seen;
    return seen->end;
}

static const char *match(const char *pattern, const char *text, log_stamp_t *seen, log_header_t *header)
{
    for (; *pattern && text; pattern++) {
        if (*pattern == ' ')
            text = log_skip_spaces(text);
        else if (*pattern == '_')
            text += *text == ' ';
        else if (*pattern == '$')
            text = *text ? NULL : text;
        else if (*pattern != '%')
            text = *text == *pattern ? text + 1 : NULL;
        else if (*++pattern == 't')
            text = read_time(text, seen, header);
        else
            text = *pattern == 'p'   ? log_read_peer(text, false, &header->peer)
                   : *pattern == 'c' ? read_colon(text)
                                     : read_rest(text, header);
    }
    return text;
}

bool log_read_header(const char *line, bool after_stamp, log_header_t *header)
{
    log_stamp_t seen = {0};

    if (*line != '[' && *line != 'R' && *line != 'T' && (uint8_t)*line < 0x80)
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++) {
        for (size_t encoding = 0; encoding < ENCODINGS && (after_stamp || !layouts[i].needs_stamp); encoding++) {
            const char *pattern = patterns[i][encoding];

            if (*pattern != *line || (encoding > 0 && pattern == patterns[i][0]))
                continue;
            header->layout = &layouts[i];
            header->stamp.end = NULL;
            header->peer.size = 0;
            header->count = -1;
            if ((header->end = match(pattern, line, &seen, header)))
                return true;
        }
    }
    return false;
}

size_t log_closer_length(const char *start, const char *end)
{
    const char *last = end;

    while (last > start && g_ascii_isspace(last[-1]))
        last--;
    for (size_t i = 0; i < ENCODINGS; i++) {
        size_t length = strlen(closers[i]);

        if ((size_t)(last - start) >= length && memcmp(last - length, closers[i], length) == 0)
            return (size_t)(end - last) + length;
    }
    return 0;
}
