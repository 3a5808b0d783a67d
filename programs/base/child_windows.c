/* Another program: the side of Windows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/child.h"

#include "programs/base/failure.h"
#include "programs/base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <windows.h>

#define PIPE_SIZE 65536
#define KILLED 143       /* the status that SIGTERM gives */
#define TIME_TO_DIE 5000 /* milliseconds */

/* As the C library splits it again: a backslash counts as an escape only in a run that ends at a quote. */
static wchar_t *command_line_of(char **words)
{
    g_autoptr(GString) line = g_string_new("");

    for (; *words; words++) {
        size_t backslashes = 0;

        g_string_append(line, line->len > 0 ? " \"" : "\"");
        for (const char *next = *words;; next++) {
            for (size_t i = 0; i < backslashes + (*next == '"') && (*next == '"' || !*next); i++)
                g_string_append_c(line, '\\');
            if (!*next)
                break;
            backslashes = *next == '\\' ? backslashes + 1 : 0;
            g_string_append_c(line, *next);
        }
        g_string_append_c(line, '"');
    }
    return g_utf8_to_utf16(line->str, -1, NULL, NULL, NULL);
}

static wchar_t *block_of(char **environment)
{
    GArray *block = g_array_new(true, false, sizeof(wchar_t));

    for (; *environment; environment++) {
        glong length;
        g_autofree wchar_t *wide = g_utf8_to_utf16(*environment, -1, NULL, &length, NULL);

        if (wide)
            g_array_append_vals(block, wide, (unsigned)length + 1);
    }
    return (wchar_t *)g_array_free(block, false);
}

/* The child's end of a new pipe, or else a copy of our own stream. Only this handle is inherited. */
static HANDLE open_stream(child_t *child, int stream)
{
    HANDLE self = GetCurrentProcess();
    HANDLE ends[2] = {NULL, NULL}; /* to read, and to write */
    bool is_piped = child->pipes[stream] != -1;
    bool writes = stream != SYSTEM_INPUT;
    HANDLE theirs = NULL;

    if (is_piped)
        child->pipes[stream] = CreatePipe(&ends[0], &ends[1], NULL, PIPE_SIZE)
                                   ? _open_osfhandle((intptr_t)ends[!writes], O_NOINHERIT)
                                   : -1;
    DuplicateHandle(self, is_piped ? ends[writes] : (HANDLE)_get_osfhandle(stream), self, &theirs, 0, TRUE,
                    DUPLICATE_SAME_ACCESS | (is_piped ? DUPLICATE_CLOSE_SOURCE : 0));
    return theirs;
}

/* All that is in it ends with us, or a capture would outlive a command that is killed. */
static HANDLE confine(HANDLE process)
{
    HANDLE job = CreateJobObjectW(NULL, NULL);
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};

    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    AssignProcessToJobObject(job, process);
    return job;
}

bool child_spawn(char **words, char **environment, child_t *child, GError **error)
{
    g_autofree wchar_t *line = command_line_of(words);
    g_autofree wchar_t *block = environment ? block_of(environment) : NULL;
    HANDLE streams[] = {open_stream(child, SYSTEM_INPUT), open_stream(child, SYSTEM_OUTPUT),
                        open_stream(child, SYSTEM_ERRORS)};
    STARTUPINFOW startup = {sizeof startup, .dwFlags = STARTF_USESTDHANDLES, .hStdInput = streams[SYSTEM_INPUT],
                            .hStdOutput = streams[SYSTEM_OUTPUT], .hStdError = streams[SYSTEM_ERRORS]};
    DWORD flags = CREATE_UNICODE_ENVIRONMENT | CREATE_SUSPENDED |
                  (child->is_apart && !child->is_live ? CREATE_NEW_PROCESS_GROUP : 0);
    PROCESS_INFORMATION process;
    bool is_started = line && CreateProcessW(NULL, line, NULL, NULL, TRUE, flags, block, NULL, &startup, &process);
    g_autofree char *cause = is_started ? NULL : g_win32_error_message((int)GetLastError());

    for (size_t i = 0; i < G_N_ELEMENTS(streams); i++) {
        if (streams[i])
            CloseHandle(streams[i]);
        if (!is_started && child->pipes[i] != -1)
            _close(child->pipes[i]);
    }
    if (!is_started)
        return fail(error, "cannot run %s: %s", words[0], cause);
    child->id = process.hProcess;
    child->job = child->is_apart ? confine(process.hProcess) : NULL;
    ResumeThread(process.hThread);
    CloseHandle(process.hThread);
    return true;
}

/* Ctrl-C cannot be sent to one process. So a live one stays in our group, and has had the same as we. */
void child_interrupt(const child_t *child, bool is_stop)
{
    if (!is_stop)
        child_kill(child);
}

/* Until it is gone, the files that it has open cannot be removed. */
void child_kill(const child_t *child)
{
    if (child->job)
        TerminateJobObject(child->job, KILLED);
    TerminateProcess(child->id, KILLED);
    WaitForSingleObject(child->id, TIME_TO_DIE);
}

int child_wait(const child_t *child)
{
    DWORD status = KILLED;

    WaitForSingleObject(child->id, INFINITE);
    GetExitCodeProcess(child->id, &status);
    if (child->job) /* a dumpcap that it has left would hold our pipes open */
        TerminateJobObject(child->job, KILLED);
    return (int)status;
}

void child_close(child_t *child)
{
    if (child->job)
        CloseHandle(child->job);
    CloseHandle(child->id);
}

static BOOL WINAPI leave_to_child(DWORD event G_GNUC_UNUSED)
{
    return TRUE;
}

/* Windows cannot replace a process, so this one waits, and ends as that one does. */
void child_hand_over(char **words, char **environment)
{
    child_t child = {.pipes = {-1, -1, -1}};

    SetConsoleCtrlHandler(leave_to_child, TRUE);
    if (child_spawn(words, environment, &child, NULL))
        exit(child_wait(&child));
    errno = ENOEXEC;
}
