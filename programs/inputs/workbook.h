/* Turns the sheets of an xlsx file into CSV (ECMA-376 part 1, clause 18).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/inputs/archives.h"

/* Of the members of a zip file that is a document, and not one that is read: the name of its kind. Else NULL. */
const char *workbook_foreign_kind(const GPtrArray *parts);

/* The sheets as members, or NULL if the parts are no workbook. A lone sheet has no name. */
GPtrArray *workbook_sheets(const GPtrArray *parts, const char *name, unpack_allowance_t *allowance, GError **error);
