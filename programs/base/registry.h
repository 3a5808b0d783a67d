/* Texts in Windows' registry, in UTF-8.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <windows.h>

/* NULL if there is none. `flags` are those of RegGetValue. */
char *registry_get(HKEY root, const char *key, const char *name, DWORD flags);

/* For this user. The key is made if it is missing. */
bool registry_set(const char *key, const char *name, DWORD type, const char *text, GError **error);
