/* The rows of -z hydro,check,json, and how they are shown: as text, as JSON and as JUnit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum {
    FINDING_STATION,
    FINDING_NAME,
    FINDING_PROTOCOL,
    FINDING_SEVERITY,
    FINDING_KIND,
    FINDING_COUNT,
    FINDING_FRAME,
    FINDING_CLAUSE,
    FINDING_MESSAGE,
    FINDING_KEYS
};

typedef struct {
    char *cells[FINDING_KEYS]; /* NULL for null */
} finding_t;

/* Of one input. */
typedef struct {
    const char *name;
    GPtrArray *findings;
    GError *failure; /* why it could not be checked, or NULL */
} verdict_t;

/* NULL for a line that is none. */
finding_t *finding_from_json(const char *line);
finding_t *finding_new_error(const char *kind, const char *message);
void finding_free(void *data);

bool finding_fails(const finding_t *finding, bool is_strict);

/* With many stations, or if it `explains`, it starts with a summary by kind. */
void findings_as_text(GString *text, const verdict_t *verdict, bool explains);
void findings_as_json(GString *text, const verdict_t *verdict);

/* Of JUnit, with a case for each finding. */
void findings_as_suite(GString *text, const verdict_t *verdict, bool is_strict);
