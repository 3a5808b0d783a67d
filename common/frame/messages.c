/* Messages in the chosen language, and labels in both.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/messages.h"

static GHashTable *originals; /* by the addresses of their labels */

const char *hydro_say(wmem_allocator_t *pool, const char *format, va_list arguments)
{
    char *message = wmem_strdup_vprintf(pool, _(format), arguments);
    char *open = hydro_is_chinese() && g_str_has_suffix(message, ")") ? g_strrstr(message, " (") : NULL;

    if (!open)
        return message;

    char *clause = hydro_translate_clause(open);

    *open = '\0';
    message = wmem_strconcat(pool, message, clause, NULL);
    g_free(clause);
    return message;
}

void hydro_expert_format(packet_info *pinfo, proto_item *item, expert_field *expert, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    expert_add_info_format(pinfo, item, expert, "%s", hydro_say(pinfo->pool, format, arguments));
    va_end(arguments);
}

void hydro_expert(packet_info *pinfo, proto_item *item, expert_field *expert)
{
    hydro_expert_format(pinfo, item, expert, "%s", _(hydro_english_summary(expert)));
}

const char *hydro_label(wmem_allocator_t *pool, const char *english)
{
    const char *chinese = hydro_in_chinese(english);

    return chinese != english ? wmem_strconcat(pool, english, " (", chinese, ")", NULL) : english;
}

const char *hydro_lasting_label(const char *english)
{
    const char *label = hydro_label(wmem_epan_scope(), english);

    if (!originals)
        originals = g_hash_table_new(NULL, NULL);
    g_hash_table_insert(originals, (void *)label, (void *)english);
    return label;
}

static const char *english_of(const char *label)
{
    const char *english = g_hash_table_lookup(originals, label);

    return english ? english : label;
}

const char *hydro_english_summary(expert_field *expert)
{
    return english_of(expert_get_summary(expert));
}

const char *hydro_field_name(int hf)
{
    return _(english_of(proto_registrar_get_name(hf)));
}

const char *hydro_row_name(const hydro_row_t *row)
{
    return hydro_is_chinese() && *row->name_zh ? row->name_zh : row->name;
}
