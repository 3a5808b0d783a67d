/* What differs between POSIX and Windows: the side of POSIX.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <glib-unix.h>
#include <glib/gstdio.h>

static const int stops[] = {SIGINT, SIGTERM, SIGHUP};
static const int write_faults[] = {SIGPIPE, SIGXFSZ};

static int stop_pipe[2];
static void (*stop_handler)(int signal);

static void set_action(int number, void (*handler)(int))
{
    sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

char **system_start(char **arguments)
{
    /* A stream that was closed must not become the next file that we open. Its use then fails. */
    for (int stream = SYSTEM_INPUT; stream <= SYSTEM_ERRORS; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", stream == SYSTEM_INPUT ? O_WRONLY : O_RDONLY);
    for (size_t i = 0; i < G_N_ELEMENTS(write_faults); i++)
        set_action(write_faults[i], SIG_IGN);
    /* libarchive gives names in the charset of the locale. */
    if (!setlocale(LC_CTYPE, "C.UTF-8"))
        (void)setlocale(LC_CTYPE, "");
    return arguments;
}

bool system_is_root(void)
{
    return getuid() == 0 || getgid() == 0;
}

char *system_own_path(void)
{
    return g_file_read_link("/proc/self/exe", NULL);
}

char *system_real_path(const char *path)
{
    char *real = realpath(path, NULL);
    char *copy = g_strdup(real ? real : path);

    free(real);
    return copy;
}

char *system_file_identity(const char *path)
{
    struct stat status;

    if ((strcmp(path, "-") == 0 ? fstat(SYSTEM_INPUT, &status) : stat(path, &status)) != 0)
        return NULL;
    return g_strdup_printf("%jx:%jx", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

bool system_is_link(const char *path)
{
    return g_file_test(path, G_FILE_TEST_IS_SYMLINK);
}

bool system_can_list(const char *folder G_GNUC_UNUSED)
{
    return true;
}

bool system_is_special(const char *path)
{
    return g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

bool system_remove(const char *path)
{
    return g_remove(path) == 0;
}

int system_open(const char *path, int flags, int mode)
{
    return open(path, flags | O_CLOEXEC | O_NOCTTY, mode);
}

/* Another program may have left a shared pipe or terminal non-blocking. */
static bool may_retry(int file, short event)
{
    if (errno == EAGAIN)
        poll(&(struct pollfd){.fd = file, .events = event}, 1, -1);
    return errno == EAGAIN || errno == EINTR;
}

gssize system_read(int file, void *bytes, size_t room)
{
    gssize count;

    while ((count = read(file, bytes, room)) < 0 && may_retry(file, POLLIN))
        continue;
    return count;
}

gssize system_read_at(int file, void *bytes, size_t room, int64_t offset)
{
    return pread(file, bytes, room, (off_t)offset);
}

bool system_write(int file, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        gssize count = write(file, (const char *)bytes + done, length - done);

        if (count < 0 && !may_retry(file, POLLOUT))
            return false;
        done += (size_t)MAX(count, 0);
    }
    return true;
}

bool system_reader_has_left(int pipe)
{
    struct pollfd watch = {.fd = pipe};

    return poll(&watch, 1, 0) > 0 && watch.revents & (POLLERR | POLLHUP);
}

bool system_is_terminal(int file)
{
    return isatty(file);
}

bool system_starts_windows_file(int file G_GNUC_UNUSED)
{
    return false;
}

static void note_stop(int number)
{
    int kept = errno;
    char byte = (char)number;

    (void)!write(stop_pipe[1], &byte, 1);
    errno = kept;
}

static void *await_stops(void *data G_GNUC_UNUSED)
{
    for (char number; system_read(stop_pipe[0], &number, 1) == 1;)
        stop_handler(number);
    return NULL;
}

void system_on_stop(void (*handler)(int signal))
{
    if (!g_unix_open_pipe(stop_pipe, FD_CLOEXEC, NULL))
        return;
    stop_handler = handler;
    g_thread_unref(g_thread_new("stops", await_stops, NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(stops); i++) {
        struct sigaction before;

        if (stops[i] != SIGHUP || (sigaction(SIGHUP, NULL, &before) == 0 && before.sa_handler != SIG_IGN)) /* nohup */
            set_action(stops[i], note_stop);
    }
}
