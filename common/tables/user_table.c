/* One set of UAT callbacks for all of the user's tables.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/tables/user_table.h"

#include <epan/uat.h>

typedef struct hydro_uat_row {
    char *cells[HYDRO_USER_COLUMNS];
} uat_row_t;

static GSList *tables;

static hydro_uat_bool_t check_cell(void *row _U_, const char *text, unsigned length, const void *spec,
                                   const void *unused _U_, char **error)
{
    const hydro_user_column_t *column = spec;
    char *cell = g_strndup(text, length);

    *error = NULL;
    if (!g_utf8_validate(cell, -1, NULL))
        *error = g_strdup_printf("%s: expected text in UTF-8", column->title);
    else if (column->pattern && !g_regex_match_simple(column->pattern, g_strstrip(cell), 0, 0))
        *error = g_strdup_printf("%s: expected %s", column->title, column->description);
    g_free(cell);
    return *error == NULL;
}

static char **cell_of(uat_row_t *row, const hydro_user_column_t *column)
{
    return &row->cells[column->index];
}

static void set_cell(void *row, const char *text, unsigned length, const void *column, const void *unused _U_)
{
    char **cell = cell_of(row, column);

    g_free(*cell);
    *cell = g_strstrip(g_strndup(text, length));
}

static void get_cell(void *row, char **text, unsigned *length, const void *column, const void *unused _U_)
{
    const char *cell = *cell_of(row, column);

    *text = g_strdup(cell ? cell : "");
    *length = (unsigned)strlen(*text);
}

static void *copy_row(void *to, const void *from, size_t size _U_)
{
    for (size_t i = 0; i < HYDRO_USER_COLUMNS; i++) {
        const char *cell = ((const uat_row_t *)from)->cells[i];

        ((uat_row_t *)to)->cells[i] = g_strdup(cell ? cell : "");
    }
    return to;
}

static void free_row(void *row)
{
    for (size_t i = 0; i < HYDRO_USER_COLUMNS; i++)
        g_free(((uat_row_t *)row)->cells[i]);
}

static unsigned hash_key(const void *key)
{
    unsigned hash = 0;

    for (const char *next = key; *next; next++)
        hash = hash * 33 + (uint8_t)g_ascii_tolower(*next);
    return hash;
}

static gboolean equal_keys(const void *a, const void *b)
{
    return g_ascii_strcasecmp(a, b) == 0;
}

/* Wireshark does not say which table changed. */
static void index_tables(void)
{
    for (GSList *link = tables; link; link = link->next) {
        hydro_user_table_t *table = link->data;

        g_hash_table_remove_all(table->index);
        table->copies = g_renew(hydro_user_row_t, table->copies, table->count);
        table->copied = table->count;
        for (unsigned i = 0; i < table->count; i++) {
            hydro_user_row_t *row = &table->copies[i];

            for (size_t j = 0; j < HYDRO_USER_COLUMNS; j++)
                row->cells[j] = g_intern_string(table->rows[i].cells[j] ? table->rows[i].cells[j] : "");
            row->earlier = g_hash_table_lookup(table->index, row->cells[0]);
            g_hash_table_insert(table->index, (void *)row->cells[0], row);
        }
    }
}

void hydro_user_table_register(hydro_user_table_t *table, module_t *preferences, const char *preference)
{
    uat_field_t *fields = wmem_alloc0_array(wmem_epan_scope(), uat_field_t, HYDRO_USER_COLUMNS + 1);

    for (unsigned i = 0; i < HYDRO_USER_COLUMNS && table->columns[i].title; i++) {
        hydro_user_column_t *column = &table->columns[i];

        column->index = i;
        fields[i] = (uat_field_t){
            .name = column->title,
            .title = column->title,
            .mode = PT_TXTMOD_STRING,
            .cb = {check_cell, set_cell, get_cell},
            .cbdata = {column, column, column},
            .desc = column->description,
        };
    }
    table->index = g_hash_table_new(hash_key, equal_keys);
    tables = g_slist_prepend(tables, table);
    prefs_register_uat_preference(preferences, preference, table->title, table->description,
                                  uat_new(table->title, sizeof(uat_row_t), table->file, true, &table->rows,
                                          &table->count, UAT_AFFECTS_DISSECTION, NULL, copy_row, NULL, free_row,
                                          index_tables, index_tables, fields));
}

const hydro_user_row_t *hydro_user_find(const hydro_user_table_t *table, const char *key)
{
    return table->count > 0 ? g_hash_table_lookup(table->index, key) : NULL;
}
