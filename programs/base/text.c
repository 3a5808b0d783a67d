/* Text, and lists of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/text.h"

#include "common/codecs/chinese.h"

char *text_in_utf8(const char *text)
{
    if (g_utf8_validate(text, -1, NULL))
        return g_strdup(text);

    char *converted = g_convert(text, -1, "UTF-8", hydro_chinese_charset(), NULL, NULL, NULL);

    return converted ? converted : g_utf8_make_valid(text, -1);
}

char *text_printable(const char *text)
{
    g_autofree char *valid = text_in_utf8(text);
    GString *safe = g_string_new("");

    for (const char *next = valid; *next; next = g_utf8_next_char(next)) {
        gunichar character = g_utf8_get_char(next);
        GUnicodeType type = g_unichar_type(character);

        if (g_unichar_isprint(character) && type != G_UNICODE_LINE_SEPARATOR && type != G_UNICODE_PARAGRAPH_SEPARATOR)
            g_string_append_unichar(safe, character);
        else if (character <= 0xFF)
            g_string_append_printf(safe, "\\x%02x", character);
        else
            g_string_append_printf(safe, "\\u%04x", character);
    }
    return g_string_free(safe, false);
}

bool text_matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_RAW, 0);
}

char *text_captured(const char *pattern, const char *text, int group)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW | G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;

    return g_regex_match(regex, text, 0, &match) ? g_match_info_fetch(match, group) : NULL;
}

GPtrArray *text_list(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

void text_add(GPtrArray *list, const char *first, ...)
{
    va_list texts;

    va_start(texts, first);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses va_start in all but its first file */
    for (const char *text = first; text; text = va_arg(texts, const char *))
        g_ptr_array_add(list, g_strdup(text));
    va_end(texts);
}

void text_add_all(GPtrArray *list, const GPtrArray *more)
{
    for (unsigned i = 0; i < more->len; i++)
        text_add(list, more->pdata[i], NULL);
}

char *text_join(const GPtrArray *list, const char *separator)
{
    GString *text = g_string_new("");

    for (unsigned i = 0; i < list->len; i++)
        g_string_append(g_string_append(text, i > 0 ? separator : ""), list->pdata[i]);
    return g_string_free(text, false);
}
