/* What differs between POSIX and Windows: the side of Windows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <io.h>
#include <locale.h>
#include <signal.h>
#include <windows.h>

#include <shellapi.h>
#include <winternl.h>

/* A logger may go on writing to a file that we read, and may rotate it. */
#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)
#define LONGEST_PATH 32768
#define LONGEST_TRANSFER (1 << 20)
#define LONGEST_FOR_CONSOLE 8192
#define PIPE_CONNECTED 3   /* FILE_PIPE_CONNECTED_STATE */
#define TIME_TO_CLOSE 4000 /* milliseconds, of the five seconds that a closing console gives */

static void (*stop_handler)(int signal);

static HANDLE handle_of(int file)
{
    return (HANDLE)_get_osfhandle(file);
}

/* Sets errno by the last error. Gives -1. */
static int fail_as_posix(void)
{
    static const struct {
        DWORD error;
        int number;
    } errors[] = {
        {ERROR_FILE_NOT_FOUND, ENOENT},
        {ERROR_PATH_NOT_FOUND, ENOENT},
        {ERROR_INVALID_NAME, EINVAL},
        {ERROR_INVALID_DRIVE, ENOENT},
        {ERROR_BAD_NETPATH, ENOENT},
        {ERROR_BAD_NET_NAME, ENOENT},
        {ERROR_ACCESS_DENIED, EACCES},
        {ERROR_WRITE_PROTECT, EROFS},
        {ERROR_FILE_EXISTS, EEXIST},
        {ERROR_SHARING_VIOLATION, EBUSY},
        {ERROR_LOCK_VIOLATION, EBUSY},
        {ERROR_PIPE_BUSY, EBUSY},
        {ERROR_DISK_FULL, ENOSPC},
        {ERROR_HANDLE_DISK_FULL, ENOSPC},
        {ERROR_INVALID_HANDLE, EBADF},
        {ERROR_BROKEN_PIPE, EPIPE},
        {ERROR_NO_DATA, EPIPE},
        {ERROR_PIPE_NOT_CONNECTED, EPIPE},
        {ERROR_FILENAME_EXCED_RANGE, ENAMETOOLONG},
    };
    DWORD error = GetLastError();

    errno = EIO;
    for (size_t i = 0; i < G_N_ELEMENTS(errors); i++)
        if (errors[i].error == error)
            errno = errors[i].number;
    return -1;
}

/* It is one if it is there, or if no other escaped quote follows to make a pair with it. */
static gboolean close_folder(const GMatchInfo *match, GString *line, void *data G_GNUC_UNUSED)
{
    g_autofree char *word = g_match_info_fetch(match, 1);
    int end = 0;

    g_match_info_fetch_pos(match, 0, NULL, &end);

    bool is_folder = g_file_test(word + 1, G_FILE_TEST_IS_DIR) || !strstr(g_match_info_get_string(match) + end, "\\\"");

    g_string_append(g_string_append(line, word), is_folder ? "\\\"" : "\"");
    return false;
}

/* A shell completes a folder as "D:\my logs\", and Windows then takes the closing quote for an escaped one. */
static char **read_command_line(void)
{
    g_autofree char *raw = g_utf16_to_utf8(GetCommandLineW(), -1, NULL, NULL, NULL);
    g_autoptr(GRegex) folder = g_regex_new("(?<= )(\"[^\"]*[^\"\\\\]\\\\)\"(?= |$)", 0, 0, NULL);
    g_autofree char *line = g_regex_replace_eval(folder, raw ? raw : "", -1, 0, 0, close_folder, NULL, NULL);
    int count = 0;
    g_autofree wchar_t *wide = g_utf8_to_utf16(line, -1, NULL, NULL, NULL);
    wchar_t **wide_words = CommandLineToArgvW(wide, &count);
    char **words = g_new0(char *, (size_t)count + 2);

    for (int i = 0; i < count; i++)
        words[i] = g_utf16_to_utf8(wide_words[i], -1, NULL, NULL, NULL);
    LocalFree(wide_words);
    return words;
}

char **system_start(char **arguments G_GNUC_UNUSED)
{
    for (int stream = SYSTEM_INPUT; stream <= SYSTEM_ERRORS; stream++)
        _setmode(stream, O_BINARY);
    /* libarchive gives names in the charset of the locale. */
    (void)setlocale(LC_CTYPE, ".utf8");
    return read_command_line();
}

bool system_is_root(void)
{
    return false;
}

char *system_own_path(void)
{
    wchar_t path[LONGEST_PATH];

    return GetModuleFileNameW(NULL, path, LONGEST_PATH) ? g_utf16_to_utf8(path, -1, NULL, NULL, NULL) : NULL;
}

/* Such as NUL, COM3 and \\.\pipe\name. Merely to open one may use it up. */
static bool is_device(const char *path)
{
    g_autofree wchar_t *wide = g_utf8_to_utf16(path, -1, NULL, NULL, NULL);
    wchar_t whole[MAX_PATH] = {0};

    return wide && GetFullPathNameW(wide, MAX_PATH, whole, NULL) && wcsncmp(whole, L"\\\\.\\", 4) == 0;
}

static HANDLE open_handle(const char *path, DWORD access, DWORD disposition, DWORD flags)
{
    g_autofree wchar_t *wide = g_utf8_to_utf16(path, -1, NULL, NULL, NULL);

    return CreateFileW(wide ? wide : L"", access | FILE_READ_ATTRIBUTES, SHARE_ALL, NULL, disposition, flags, NULL);
}

static HANDLE look_at(const char *path)
{
    return is_device(path) ? INVALID_HANDLE_VALUE : open_handle(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
}

/* NULL on a drive that does not tell. */
static char *path_of(HANDLE file)
{
    g_autofree wchar_t *wide = g_new(wchar_t, LONGEST_PATH);

    if (!GetFinalPathNameByHandleW(file, wide, LONGEST_PATH, 0) || wcsncmp(wide, L"\\\\?\\", 4) != 0)
        return NULL;

    bool is_remote = wcsncmp(wide, L"\\\\?\\UNC\\", 8) == 0;

    if (is_remote)
        wide[6] = L'\\';
    return g_utf16_to_utf8(wide + (is_remote ? 6 : 4), -1, NULL, NULL, NULL);
}

char *system_real_path(const char *path)
{
    HANDLE file = look_at(path);
    char *real = file == INVALID_HANDLE_VALUE ? NULL : path_of(file);

    if (file != INVALID_HANDLE_VALUE)
        CloseHandle(file);
    return real ? real : is_device(path) ? g_ascii_strup(path, -1) : g_strdup(path);
}

/* Some network drives give every file the same index. */
char *system_file_identity(const char *path)
{
    bool is_standard = strcmp(path, "-") == 0;
    HANDLE file = is_standard ? handle_of(SYSTEM_INPUT) : look_at(path);
    BY_HANDLE_FILE_INFORMATION facts = {0};

    if (file == INVALID_HANDLE_VALUE)
        return NULL;
    if (GetFileType(file) == FILE_TYPE_DISK)
        GetFileInformationByHandle(file, &facts);
    if (!is_standard)
        CloseHandle(file);
    if (facts.nFileIndexHigh == facts.nFileIndexLow && (facts.nFileIndexLow == 0 || facts.nFileIndexLow == MAXDWORD))
        return system_real_path(path);
    return g_strdup_printf("%lx:%lx:%lx", facts.dwVolumeSerialNumber, facts.nFileIndexHigh, facts.nFileIndexLow);
}

/* A junction too, but not a folder of OneDrive, which is a reparse point of another kind. */
bool system_is_link(const char *path)
{
    g_autofree wchar_t *wide = g_utf8_to_utf16(path, -1, NULL, NULL, NULL);
    WIN32_FIND_DATAW facts = {0};
    HANDLE search = wide ? FindFirstFileW(wide, &facts) : INVALID_HANDLE_VALUE;

    if (search != INVALID_HANDLE_VALUE)
        FindClose(search);
    return facts.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT &&
           (facts.dwReserved0 == 0 || IsReparseTagNameSurrogate(facts.dwReserved0));
}

/* With a longer path, GLib lists the current folder instead. */
bool system_can_list(const char *folder)
{
    g_autofree char *whole = g_canonicalize_filename(folder, NULL);

    errno = ENAMETOOLONG;
    return g_utf8_strlen(whole, -1) + (glong)strlen("\\*") < MAX_PATH;
}

bool system_is_special(const char *path)
{
    return is_device(path) || g_file_test(path, G_FILE_TEST_IS_DIR);
}

/* To another drive, it would only be copied. */
static bool move_aside(const char *path, const char *folder)
{
    g_autofree char *aside = g_strdup_printf("%s\\hydrowire-%08x.tmp", folder, g_random_int());
    g_autofree wchar_t *from = g_utf8_to_utf16(path, -1, NULL, NULL, NULL);
    g_autofree wchar_t *to = g_utf8_to_utf16(aside, -1, NULL, NULL, NULL);

    return from && to && MoveFileExW(from, to, 0);
}

/* What runs cannot be deleted, but it can be moved among the temporary files, as uninstallers do. */
bool system_remove(const char *path)
{
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return g_rmdir(path) == 0;
    g_chmod(path, 0666);
    if (g_unlink(path) == 0)
        return true;

    int cause = errno;
    g_autofree char *own = g_build_filename(g_get_user_data_dir(), "Temp", NULL);
    bool is_moved = cause == EACCES && (move_aside(path, g_get_tmp_dir()) || move_aside(path, own));

    errno = cause;
    return is_moved;
}

int system_open(const char *path, int flags, int mode G_GNUC_UNUSED)
{
    DWORD disposition = is_device(path)   ? OPEN_EXISTING
                        : flags & O_EXCL  ? CREATE_NEW
                        : flags & O_CREAT ? (flags & O_TRUNC ? CREATE_ALWAYS : OPEN_ALWAYS)
                        : flags & O_TRUNC ? TRUNCATE_EXISTING
                                          : OPEN_EXISTING;
    const char *name = path + strlen(path);

    while (name > path && !G_IS_DIR_SEPARATOR(name[-1]))
        name--;
    /* After a colon stands a hidden stream of the file before it. */
    if (flags & O_WRONLY && strrchr(name, ':') && strrchr(name, ':') != path + 1) {
        errno = EINVAL;
        return -1;
    }

    HANDLE file = open_handle(path, flags & O_WRONLY ? GENERIC_WRITE : GENERIC_READ, disposition, 0);

    /* A wildcard that matched nothing. */
    if (file == INVALID_HANDLE_VALUE && !(flags & O_WRONLY) && GetLastError() == ERROR_INVALID_NAME)
        SetLastError(ERROR_FILE_NOT_FOUND);
    return file == INVALID_HANDLE_VALUE ? fail_as_posix() : _open_osfhandle((intptr_t)file, O_NOINHERIT);
}

static gssize read_from(int file, void *bytes, size_t room, OVERLAPPED *place)
{
    DWORD count = 0;

    if (ReadFile(handle_of(file), bytes, (DWORD)MIN(room, LONGEST_TRANSFER), &count, place))
        return count;
    return GetLastError() == ERROR_BROKEN_PIPE || GetLastError() == ERROR_HANDLE_EOF ? 0 : fail_as_posix();
}

gssize system_read(int file, void *bytes, size_t room)
{
    return read_from(file, bytes, room, NULL);
}

gssize system_read_at(int file, void *bytes, size_t room, int64_t offset)
{
    return read_from(file, bytes, room, &(OVERLAPPED){.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)});
}

/* In UTF-16, whatever its code page is. A character may begin in one call and end in the next. */
static bool write_console(int file, const char *bytes, size_t length)
{
    static GMutex lock;
    static GString *unfinished[2];
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);
    GString **text = &unfinished[file == SYSTEM_ERRORS];
    wchar_t wide[LONGEST_FOR_CONSOLE + 4];

    *text = g_string_append_len(*text ? *text : g_string_new(""), bytes, (gssize)length);

    const char *end = (*text)->str + (*text)->len;
    const char *last = g_utf8_find_prev_char((*text)->str, end);
    bool is_cut = last && end - last < 4 && (uint8_t)*last >= 0xC0 && g_utf8_next_char(last) > end;
    int whole = (int)((is_cut ? last : end) - (*text)->str);
    int count = MultiByteToWideChar(CP_UTF8, 0, (*text)->str, whole, wide, G_N_ELEMENTS(wide));

    g_string_erase(*text, 0, whole);
    return count == 0 || WriteConsoleW(handle_of(file), wide, (DWORD)count, &(DWORD){0}, NULL);
}

bool system_write(int file, const void *bytes, size_t length)
{
    bool is_console = system_is_terminal(file);

    for (size_t done = 0; done < length;) {
        const char *next = (const char *)bytes + done;
        DWORD count = (DWORD)MIN(length - done, is_console ? LONGEST_FOR_CONSOLE : LONGEST_TRANSFER);

        if (!(is_console ? write_console(file, next, count) : WriteFile(handle_of(file), next, count, &count, NULL))) {
            fail_as_posix();
            return false;
        }
        done += count;
    }
    return true;
}

/* To write no bytes would tell too, but the reader would take that for the end. */
bool system_reader_has_left(int pipe)
{
    FILE_PIPE_LOCAL_INFORMATION facts;

    return NtQueryInformationFile(handle_of(pipe), &(IO_STATUS_BLOCK){0}, &facts, sizeof facts,
                                  FilePipeLocalInformation) == 0 &&
           facts.NamedPipeState != PIPE_CONNECTED;
}

bool system_is_terminal(int file)
{
    return _isatty(file) && GetConsoleMode(handle_of(file), &(DWORD){0});
}

bool system_starts_windows_file(int file)
{
    LARGE_INTEGER size;

    return GetFileType(handle_of(file)) == FILE_TYPE_DISK && GetFileSizeEx(handle_of(file), &size) &&
           size.QuadPart == 0;
}

static BOOL WINAPI note_stop(DWORD event)
{
    bool is_key = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;

    stop_handler(is_key ? SIGINT : SIGTERM);
    if (!is_key) /* the process ends when this returns */
        Sleep(TIME_TO_CLOSE);
    return TRUE;
}

void system_on_stop(void (*handler)(int signal))
{
    stop_handler = handler;
    SetConsoleCtrlHandler(note_stop, TRUE);
}
