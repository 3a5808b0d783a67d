/* Puts together a row that spans lines: an object of JSON, a row of HTML, or one of CSV with a line break in a cell.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/rows.h"

#define MOST_LINES 4096
#define MOST_LINES_OF_CELL 64
#define LONGEST_ROW (1 << 20)

void log_rows_open(log_rows_t *rows, log_choice_t *choice)
{
    *rows = (log_rows_t){.choice = choice, .text = g_string_new("")};
}

void log_rows_close(log_rows_t *rows)
{
    g_string_free(rows->text, true);
}

void log_end_row(log_rows_t *rows)
{
    if (!rows->kind)
        return;
    rows->first.start = rows->text->str;
    rows->first.end = rows->text->str + rows->text->len;
    rows->kind = '\0';
    log_choose(rows->choice, &rows->first);
}

/* The last quote, if there is an odd count of them. */
static const char *odd_quote(const log_record_t *line)
{
    const char *odd = NULL;

    for (const char *quote = line->start; (quote = memchr(quote, '"', (size_t)(line->end - quote))); quote++)
        odd = odd ? NULL : quote;
    return odd;
}

static bool ends_html_row(const char *text)
{
    return strstr(text, "</tr>") || strstr(text, "</TR>");
}

static bool opens_object(const char *text)
{
    text += strspn(text, " \t[,}");
    return *text == '{' && *log_skip_spaces(text + 1) == '\0';
}

static char opener_of(const log_record_t *line, const char *text)
{
    if (opens_object(text))
        return '{';
    if (*text == '<')
        return g_ascii_strncasecmp(text, "<tr", 3) == 0 && !ends_html_row(text) ? '<' : '\0';

    const char *quote = odd_quote(line);

    return quote && quote > line->start && (quote[-1] == ',' || quote[-1] == '\t') &&
                   (quote[1] == '#' || g_ascii_isxdigit(quote[1]))
               ? '"'
               : '\0';
}

static bool closes(log_rows_t *rows, const log_record_t *line, const char *text)
{
    if (rows->kind == '<')
        return ends_html_row(text);
    if (rows->kind == '"')
        return odd_quote(line) || rows->lines >= MOST_LINES_OF_CELL;
    rows->depth += (line->end > text && line->end[-1] == '{') - (*text == '}');
    return rows->depth == 0;
}

void log_take_line(log_rows_t *rows, log_record_t *line)
{
    const char *text = log_skip_spaces(line->start);

    /* The objects of a list are rows, and the one around the list is none. */
    if (rows->kind == '{' && (opens_object(text) || (line->end - text > 2 && strcmp(line->end - 2, "[{") == 0)))
        log_end_row(rows);

    bool is_first = !rows->kind;

    if (is_first) {
        rows->kind = (char)(line->end - text > 2 && strcmp(line->end - 2, "[{") == 0 ? '{' : opener_of(line, text));
        if (!rows->kind) {
            log_choose(rows->choice, line);
            return;
        }
        rows->first = *line;
        rows->lines = 0;
        rows->depth = 1;
        g_string_truncate(rows->text, 0);
    }
    g_string_append(rows->text, rows->lines++ > 0 ? rows->first.line_end : "");
    g_string_append_len(rows->text, rows->kind == '"' ? line->start : text,
                        line->end - (rows->kind == '"' ? line->start : text));
    memcpy(rows->first.line_end, line->line_end, sizeof line->line_end);
    if ((!is_first && closes(rows, line, text)) || rows->lines == MOST_LINES || rows->text->len > LONGEST_ROW)
        log_end_row(rows);
}
