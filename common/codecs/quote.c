/* Text from the wire as a cell of CSV or a string of JSON.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/quote.h"

#include "common/codecs/number.h"

#include <string.h>

static bool is_formula(const char *text)
{
    hydro_decimal_t number;

    if (*text == '+' || *text == '-')
        return !hydro_decimal_from_text(text, strlen(text), &number);
    return *text == '=' || *text == '@';
}

static bool is_special(char c)
{
    return c == ',' || c == '"' || g_ascii_iscntrl(c);
}

void hydro_csv_append(GString *line, const char *text)
{
    const char *end = text;

    while (!is_special(*end))
        end++;
    if (*end == '\0' && !is_formula(text)) {
        g_string_append_len(line, text, end - text);
        return;
    }
    g_string_append(line, is_formula(text) ? "\"'" : "\"");
    for (; *text; text++) {
        if (g_ascii_iscntrl(*text))
            g_string_append_printf(line, "\\x%02X", (unsigned)*text);
        else if (*text == '"')
            g_string_append(line, "\"\"");
        else
            g_string_append_c(line, *text);
    }
    g_string_append_c(line, '"');
}

void hydro_json_append(GString *line, const char *text)
{
    if (!text) {
        g_string_append(line, "null");
        return;
    }

    char *repaired = g_utf8_validate(text, -1, NULL) ? NULL : g_utf8_make_valid(text, -1);

    g_string_append_c(line, '"');
    for (const char *next = repaired ? repaired : text; *next; next++) {
        if (*next == '"' || *next == '\\')
            g_string_append_c(line, '\\');
        if (g_ascii_iscntrl(*next))
            g_string_append_printf(line, "\\u%04X", (unsigned)*next);
        else
            g_string_append_c(line, *next);
    }
    g_string_append_c(line, '"');
    g_free(repaired);
}
