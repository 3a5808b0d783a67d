/* Look-ups in the code tables.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/tables/table.h"

#include <stdlib.h>

typedef struct {
    const char *text;
    size_t length;
} symbol_t;

void hydro_table_register(const hydro_table_t *table, int proto)
{
    proto_register_field_array(proto, table->fields, table->field_count);
}

static int compare_code(const void *key, const void *entry)
{
    uint32_t wanted = *(const uint32_t *)key;
    uint32_t code = (*(const hydro_row_t *const *)entry)->code;

    return (wanted > code) - (wanted < code);
}

static int compare_symbol(const void *key, const void *entry)
{
    const symbol_t *wanted = key;
    const char *symbol = (*(const hydro_row_t *const *)entry)->symbol;

    for (size_t i = 0; i < wanted->length; i++) {
        if (symbol[i] == '\0')
            return 1;
        if (wanted->text[i] == symbol[i])
            continue;
        int difference = (uint8_t)g_ascii_tolower(wanted->text[i]) - (uint8_t)g_ascii_tolower(symbol[i]);
        if (difference != 0)
            return difference;
    }
    return symbol[wanted->length] == '\0' ? 0 : -1;
}

static const hydro_row_t *search(const void *key, const hydro_row_t *const *index, size_t count, GCompareFunc compare)
{
    const hydro_row_t *const *entry = count > 0 ? bsearch(key, index, count, sizeof *index, compare) : NULL;

    return entry ? *entry : NULL;
}

const hydro_row_t *hydro_table_find(const hydro_table_t *table, uint32_t code)
{
    return search(&code, table->by_code, table->code_count, compare_code);
}

const hydro_row_t *hydro_table_find_symbol(const hydro_table_t *table, const char *symbol, size_t length)
{
    return search(&(symbol_t){symbol, length}, table->by_symbol, table->symbol_count, compare_symbol);
}
