/* Text from the wire as a cell of CSV or a string of JSON.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/quote.h"

#include "common/codecs/number.h"

#include <string.h>

static bool is_number(const char *text)
{
    hydro_decimal_t number;

    return hydro_decimal_from_text(text, strlen(text), &number);
}

static inline bool is_formula(const char *text)
{
    return *text == '+' || *text == '-' ? !is_number(text) : *text == '=' || *text == '@';
}

static const bool *plain_characters(void)
{
    static bool is_plain[256];

    for (int c = is_plain[UINT8_MAX] ? UINT8_MAX + 1 : 0; c <= UINT8_MAX; c++)
        is_plain[c] = c != ',' && c != '"' && !g_ascii_iscntrl(c);
    return is_plain;
}

static void append_quoted(GString *line, const char *text)
{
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

/* Most cells are short and plain. They are copied as they are checked, into the room that the string has left.
 * Gives the first that is not, or has no room. */
static const char *const *copy_plain(GString *line, const char *const *cell, const char *const *end)
{
    const bool *is_plain = plain_characters();
    const char *limit = line->str + line->allocated_len - 1;
    char *done = line->str + line->len;

    for (; cell < end && done < limit; cell++) {
        const char *next = *cell ? *cell : "";
        char *out = done;

        if (is_formula(next))
            break;
        while (out < limit && is_plain[(uint8_t)*next])
            *out++ = *next++;
        if (out == limit || *next)
            break;
        *out = ',';
        done = out + 1;
    }
    *done = '\0';
    line->len = (size_t)(done - line->str);
    return cell;
}

void hydro_csv_append(GString *line, const char *const *cells, size_t count)
{
    const char *const *end = cells + count;

    while ((cells = copy_plain(line, cells, end)) < end) {
        const char *text = *cells ? *cells : "";
        size_t length = line->len;
        size_t wanted = length + strlen(text) + sizeof ",";

        if (wanted > line->allocated_len) {
            g_string_truncate(g_string_set_size(line, wanted), length);
        } else {
            append_quoted(line, text);
            g_string_append_c(line, ',');
            cells++;
        }
    }
}

void hydro_csv_end_row(GString *line)
{
    line->str[line->len - 1] = '\n';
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
