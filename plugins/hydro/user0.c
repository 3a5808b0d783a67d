/* Link type 147 as ours, though the user's DLT_USER table gives it to another protocol. The first row for it wins
 * there, and an option can only add a last one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hydro/user0.h"

#include "plugins/hydro/protocols.h"

#include <epan/uat-int.h>

enum {
    LINK_TYPE,
    PAYLOAD
};

static hydro_bool_t takes_user0;

/* The caller frees it. */
static char *cell_of(const uat_t *table, unsigned row, unsigned column)
{
    const uat_field_t *field = &table->fields[column];
    char *text;
    unsigned length;

    field->cb.tostr(UAT_USER_INDEX_PTR(table, row), &text, &length, field->cbdata.tostr, field->fld_data);
    return text;
}

static bool is_ours(const char *dissector)
{
    for (size_t i = 0; hydro_protocols[i]; i++)
        if (strcmp(dissector, hydro_protocols[i]->filter) == 0)
            return true;
    return strcmp(dissector, "hydro") == 0;
}

/* A row that names one of our protocols may also give the size of a header, and so stays in force. */
static bool is_given_away(void)
{
    const uat_t *table = uat_get_table_by_name("User DLTs Table");
    bool is_found = false;
    bool is_foreign = false;

    for (unsigned row = 0; table && row < table->user_data->len && !is_found; row++) {
        char *link = cell_of(table, row, LINK_TYPE);
        char *payload = cell_of(table, row, PAYLOAD);

        is_found = strstr(link, "=147)");
        is_foreign = is_found && !is_ours(payload);
        g_free(link);
        g_free(payload);
    }
    return is_foreign;
}

static void take_if_asked(void)
{
    static bool is_taken;
    bool was_taken = is_taken;

    is_taken = takes_user0 && is_given_away();
    if (is_taken)
        dissector_change_uint("wtap_encap", WTAP_ENCAP_USER0, find_dissector("hydro"));
    else if (was_taken)
        dissector_reset_uint("wtap_encap", WTAP_ENCAP_USER0);
}

void hydro_user0_register(module_t *preferences)
{
    prefs_register_bool_preference(preferences, "take_user0", "Take link type 147 from another protocol",
                                   "Reads USER0 as ours, even if the DLT_USER table gives it to another protocol.",
                                   &takes_user0);
    register_init_routine(take_if_asked);
}
