/* What libserialport leaves to Windows, where it drives every port and an open one is locked.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/serial/line.h"

#include <string.h>
#include <windows.h>

char *line_text_in_utf8(const char *text)
{
    char *converted = g_utf8_validate(text, -1, NULL) ? NULL : g_locale_to_utf8(text, -1, NULL, NULL, NULL);

    return converted ? converted : g_utf8_make_valid(text, -1);
}

bool line_fail(int code, GError **error)
{
    g_autofree char *cause = g_win32_error_message(code);

    if (code == ERROR_FILE_NOT_FOUND || code == ERROR_PATH_NOT_FOUND)
        return fail(error, "there is no such port; is the adapter plugged in?");
    if (code == ERROR_ACCESS_DENIED || code == ERROR_SHARING_VIOLATION)
        return fail(error, "it is in use by another program");
    return fail(error, "%s", code == ERROR_INVALID_FUNCTION ? _("it is no serial port") : cause);
}

bool line_reserve(line_t *line G_GNUC_UNUSED, const char *name, GError **error)
{
    return !strpbrk(name, "\\/:") || fail(error, "it is no serial port; write its name alone, such as COM3");
}

bool line_hand_over(line_t *line G_GNUC_UNUSED)
{
    return true;
}

void line_adopt(line_t *line G_GNUC_UNUSED, struct sp_port *port G_GNUC_UNUSED)
{
}

bool line_configure(const line_t *line G_GNUC_UNUSED, const port_settings_t *settings G_GNUC_UNUSED, GError **error)
{
    return line_fail(ERROR_FILE_NOT_FOUND, error);
}

/* It asks for what has come, or else for one byte, and so relies on no driver's idea of a time-out. */
int line_read(const line_t *line G_GNUC_UNUSED, struct sp_port *port, void *bytes, size_t room, unsigned milliseconds)
{
    int waiting = sp_input_waiting(port);
    HANDLE file = NULL;
    DWORD count = 0;

    if (waiting < 0 || sp_get_port_handle(port, &file) != SP_OK)
        return -1;

    OVERLAPPED reading = {.hEvent = CreateEventW(NULL, TRUE, FALSE, NULL)};
    bool is_there = ReadFile(file, bytes, (DWORD)CLAMP((size_t)waiting, 1, room), NULL, &reading) ||
                    GetLastError() == ERROR_IO_PENDING;

    if (is_there && WaitForSingleObject(reading.hEvent, milliseconds) == WAIT_TIMEOUT)
        CancelIoEx(file, &reading);
    if (is_there && !GetOverlappedResult(file, &reading, &count, TRUE))
        is_there = GetLastError() == ERROR_OPERATION_ABORTED;
    CloseHandle(reading.hEvent);
    return is_there ? (int)count : -1;
}

void line_release(line_t *line G_GNUC_UNUSED)
{
}
