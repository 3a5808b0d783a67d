/* Preloaded, it makes libserialport take a pseudo-terminal for an adapter, and tells of the modem lines that are set.
 * The names in the folder $ADAPTERS stand for those that the kernel lists.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define TERMINALS "/sys/class/tty"
#define DEVICE "../../devices/pnp0/tty"

static int is_of_terminal(const char *path)
{
    return strncmp(path, TERMINALS "/", sizeof TERMINALS) == 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, bugprone-reserved-identifier, cert-dcl*) */
DIR *opendir(const char *path)
{
    union {
        void *found;
        DIR *(*open)(const char *);
    } real = {dlsym(RTLD_NEXT, "opendir")};
    const char *adapters = getenv("ADAPTERS");

    return real.open(adapters && strcmp(path, TERMINALS) == 0 ? adapters : path);
}

int lstat(const char *path, struct stat *status)
{
    return fstatat(AT_FDCWD, is_of_terminal(path) ? "/proc/self" : path, status, AT_SYMLINK_NOFOLLOW);
}

/* From 0.1.2 it lists only a port that is there. */
char *__realpath_chk(const char *path, char *real, size_t room);
char *__realpath_chk(const char *path, char *real, size_t room)
{
    (void)snprintf(real, room, "%s", path);
    return real;
}

char *realpath(const char *path, char *real)
{
    return real ? __realpath_chk(path, real, PATH_MAX) : strdup(path);
}

/* What a library calls that was built before glibc 2.33. */
int __lxstat(int version, const char *path, struct stat *status);
int __lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return lstat(path, status);
}

ssize_t readlink(const char *path, char *target, size_t room)
{
    return is_of_terminal(path) ? snprintf(target, room, DEVICE) : readlinkat(AT_FDCWD, path, target, room);
}

int ioctl(int file, unsigned long request, ...)
{
    va_list arguments;

    va_start(arguments, request);
    int *lines = va_arg(arguments, int *); /* NOLINT(clang-analyzer-valist.Uninitialized) */
    va_end(arguments);

    if (request == TIOCMGET)
        *lines = TIOCM_RTS | TIOCM_DTR;
    else if (request == TIOCMBIC || request == TIOCMBIS)
        (void)fprintf(stderr, "%s %s\n", *lines == TIOCM_RTS ? "RTS" : "DTR", request == TIOCMBIC ? "low" : "high");
    else
        return (int)syscall(SYS_ioctl, file, request, lines);
    return 0;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name, bugprone-reserved-identifier, cert-dcl*) */
