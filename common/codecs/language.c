/* English or Chinese.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"

#include "texts/texts.h"

#include <stdlib.h>
#include <string.h>

static bool is_chosen;
static int kept_english;

bool hydro_system_is_chinese(void)
{
    return g_str_has_prefix(g_get_language_names()[0], "zh");
}

void hydro_choose_chinese(bool chinese)
{
    is_chosen = chinese;
}

void hydro_keep_english(bool begins)
{
    kept_english += begins ? 1 : -1;
}

bool hydro_people_read_chinese(void)
{
    return is_chosen;
}

bool hydro_is_chinese(void)
{
    return is_chosen && kept_english == 0;
}

/* The entries of both tables start with their keys. */
static int compare(const void *key, const void *entry)
{
    return strcmp(key, *(const char *const *)entry); /* NOLINT(clang-analyzer-core.CallAndMessage): within the table */
}

const char *hydro_in_chinese(const char *text)
{
    const hydro_text_t *found = bsearch(text, texts, G_N_ELEMENTS(texts), sizeof *texts, compare);

    return found ? found->chinese : text;
}

const char *hydro_translate_for_people(const char *text)
{
    return is_chosen && text ? hydro_in_chinese(text) : text;
}

const char *hydro_translate(const char *text)
{
    return kept_english > 0 ? text : hydro_translate_for_people(text);
}

char *hydro_translate_joined(const char *text, const char *joint)
{
    const char *second = strstr(text, joint) ? strstr(text, joint) : "";
    char *first = g_strndup(text, strlen(text) - strlen(second));
    char *both = g_strconcat(_(first), _(second), NULL);

    g_free(first);
    return both;
}

char *hydro_translate_clause(const char *clause)
{
    static const hydro_text_t words[] = {{"tables ", "表 "},     {"table ", "表 "},      {"Table ", "表 "},
                                         {"appendix ", "附录 "}, {"Appendix ", "附录 "}, {"figure ", "图 "},
                                         {"note ", "注 "},       {" and ", "、"},        {" to ", "～"}};
    GString *text = g_string_new(clause);

    for (size_t i = 0; i < G_N_ELEMENTS(words) && hydro_is_chinese(); i++)
        g_string_replace(text, words[i].english, words[i].chinese, 0);
    return g_string_free(text, false);
}

const char *hydro_remedy(const char *kind)
{
    const remedy_t *found = NULL;

    /* A kind that several protocols have stands without their name. */
    for (const char *key = kind; key && !found; key = strchr(key, '.') ? strchr(key, '.') + 1 : NULL)
        found = bsearch(key, remedies, G_N_ELEMENTS(remedies), sizeof *remedies, compare);
    return !found ? NULL : hydro_is_chinese() ? found->text.chinese : found->text.english;
}
