/* The columns of a table, as its first row or a statement of SQL names them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/columns.h"

#define LONGEST_HEADER 4096
#define MOST_COLUMNS 64

static void set_names(log_columns_t *columns, const char *text, size_t length)
{
    char *header = g_strndup(text, MIN(length, LONGEST_HEADER));
    const char *row = g_strrstr(header, "<tr");
    char **names = row ? g_strsplit(row + 3, "<t", MOST_COLUMNS) : g_strsplit_set(header, ",\t;", MOST_COLUMNS);

    if (g_strv_length(names) > 1) {
        g_ptr_array_set_size(columns->names, 0);
        for (char **name = names; *name; name++)
            g_ptr_array_add(columns->names, g_strdup(*name));
    }
    g_strfreev(names);
    g_free(header);
}

/* One line of CREATE TABLE, as mysqldump writes it. */
static void define(log_columns_t *columns, const char *text)
{
    size_t length = *text == '`' ? strcspn(text + 1, "`") : 0;

    columns->is_defining = length > 0 && length < LONGEST_HEADER && columns->names->len < MOST_COLUMNS;
    if (!columns->is_defining)
        return;
    columns->timestamps |= (uint64_t)(strncmp(text + 1 + length, "` timestamp", 11) == 0) << columns->names->len;
    g_ptr_array_add(columns->names, g_strndup(text + 1, length));
}

void log_read_columns(log_columns_t *columns, const log_record_t *record, bool may_be_header)
{
    const char *text = record->start;

    if (columns->is_defining) {
        define(columns, log_skip_spaces(text));
    } else if (*text == 'C' && g_str_has_prefix(text, "CREATE TABLE")) {
        g_ptr_array_set_size(columns->names, 0);
        columns->timestamps = 0;
        columns->is_defining = true;
    } else if ((*text == 'I' && strncmp(text, "INSERT ", 7) == 0) || (*text == 'C' && strncmp(text, "COPY ", 5) == 0)) {
        size_t before = strcspn(text, "(");

        if (text[before] && !g_strstr_len(text, (gssize)before, "VALUES"))
            set_names(columns, text + before + 1, strcspn(text + before + 1, ")"));
    } else if (*text == '/' && strstr(text, "SET TIME_ZONE='+00:00'")) {
        columns->dumps_utc = true;
    } else if (may_be_header) {
        set_names(columns, text, (size_t)(record->end - text));
    }
}

const char *log_column_name(const log_columns_t *columns, unsigned column)
{
    return column < columns->names->len ? g_ptr_array_index(columns->names, column) : "";
}

bool log_column_is_utc(const log_columns_t *columns, unsigned column)
{
    return columns->dumps_utc && column < MOST_COLUMNS && (columns->timestamps >> column & 1);
}
