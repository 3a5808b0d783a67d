/* Texts in Windows' registry, in UTF-8.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/registry.h"

#include "programs/base/failure.h"

char *registry_get(HKEY root, const char *key, const char *name, DWORD flags)
{
    g_autofree wchar_t *wide_key = g_utf8_to_utf16(key, -1, NULL, NULL, NULL);
    g_autofree wchar_t *wide_name = g_utf8_to_utf16(name, -1, NULL, NULL, NULL);
    DWORD size = 0;

    if (RegGetValueW(root, wide_key, wide_name, flags, NULL, NULL, &size) != ERROR_SUCCESS)
        return NULL;

    g_autofree wchar_t *text = g_malloc0(size + sizeof *text);

    return RegGetValueW(root, wide_key, wide_name, flags, NULL, text, &size) == ERROR_SUCCESS
               ? g_utf16_to_utf8(text, -1, NULL, NULL, NULL)
               : NULL;
}

bool registry_set(const char *key, const char *name, DWORD type, const char *text, GError **error)
{
    g_autofree wchar_t *wide_key = g_utf8_to_utf16(key, -1, NULL, NULL, NULL);
    g_autofree wchar_t *wide_name = g_utf8_to_utf16(name, -1, NULL, NULL, NULL);
    glong length = 0;
    g_autofree wchar_t *wide = g_utf8_to_utf16(text, -1, NULL, &length, NULL);
    LSTATUS status = wide ? RegSetKeyValueW(HKEY_CURRENT_USER, wide_key, wide_name, type, wide,
                                            (DWORD)((size_t)(length + 1) * sizeof *wide))
                          : ERROR_INVALID_DATA;
    g_autofree char *cause = g_win32_error_message(status);

    return status == ERROR_SUCCESS || fail(error, "cannot write HKEY_CURRENT_USER\\%s: %s", key, cause);
}
