/* English or Chinese. The texts are in common/texts, by their English.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* A text in the language of the moment. */
#define _(text) hydro_translate(text)
/* Marks a text that is translated where it is used. */
#define N_(text) text
/* A text for standard error, which is for people even while a report is for scripts. */
#define P_(text) hydro_translate_for_people(text)

typedef struct {
    const char *english;
    const char *chinese;
} hydro_text_t;

bool hydro_system_is_chinese(void);
void hydro_choose_chinese(bool chinese);

/* What scripts read stays in English: from a call with true, until one with false. */
void hydro_keep_english(bool begins);

bool hydro_is_chinese(void);
bool hydro_people_read_chinese(void);
const char *hydro_translate(const char *text) G_GNUC_FORMAT(1);
const char *hydro_translate_for_people(const char *text) G_GNUC_FORMAT(1);

/* Whatever the language is. Each of these gives the text itself if it has no Chinese. */
const char *hydro_in_chinese(const char *text) G_GNUC_FORMAT(1);

/* Of two texts, of which the second starts with `joint` and may be missing. The caller frees it. */
char *hydro_translate_joined(const char *text, const char *joint);

/* A clause as "table 12" or "appendix B", in the language of the moment. The caller frees it. */
char *hydro_translate_clause(const char *clause);

/* The likely cause of a kind of departure, and what to do; or NULL. */
const char *hydro_remedy(const char *kind);
