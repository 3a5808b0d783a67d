/* What libserialport leaves to POSIX. It cannot open a pseudo-terminal, such as socat makes of a port on the network.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/serial/line.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define SPEED(rate)                                                                                                    \
    {                                                                                                                  \
        rate, B##rate                                                                                                  \
    }

char *line_text_in_utf8(const char *text)
{
    return text_in_utf8(text);
}

bool line_fail(int code, GError **error)
{
    if (code == ENOENT || code == ENODEV || code == ENXIO)
        return fail(error, "there is no such port; is the adapter plugged in?");
    if (code == EBUSY || code == EAGAIN)
        return fail(error, "it is in use by another program");
    if (code == EACCES)
        return fail(error, "permission denied; join the group that owns it, usually dialout, and log in again");
    return fail(error, "%s", code == ENOTTY || code == EISDIR ? _("it is no serial port") : g_strerror(code));
}

bool line_reserve(line_t *line, const char *name, GError **error)
{
    line->file = system_open(name, O_RDONLY | O_NONBLOCK, 0);
    line->is_own = line->file >= 0;
    if (!line->is_own || flock(line->file, LOCK_EX | LOCK_NB) != 0)
        return line_fail(errno, error);
    return isatty(line->file) || line_fail(ENOTTY, error);
}

/* It refuses a port without modem lines. */
bool line_hand_over(line_t *line)
{
    int lines;

    return ioctl(line->file, TIOCMGET, &lines) == 0 && flock(line->file, LOCK_UN) == 0;
}

/* Before 0.1.2 it takes no lock. */
void line_adopt(line_t *line, struct sp_port *port)
{
    line_release(line);
    sp_get_port_handle(port, &line->file);
    flock(line->file, LOCK_EX | LOCK_NB);
}

/* Such a line has no speed of its own, so one that termios lacks stays as it is. */
bool line_configure(const line_t *line, const port_settings_t *settings, GError **error)
{
    static const struct {
        int rate;
        speed_t code;
    } speeds[] = {SPEED(300),   SPEED(600),   SPEED(1200),  SPEED(2400),   SPEED(4800),  SPEED(9600),
                  SPEED(19200), SPEED(38400), SPEED(57600), SPEED(115200), SPEED(230400)};
    static const tcflag_t sizes[] = {CS5, CS6, CS7, CS8};
    struct termios modes;

    if (tcgetattr(line->file, &modes) != 0)
        return line_fail(errno, error);
    cfmakeraw(&modes);
    modes.c_iflag &= ~(tcflag_t)IXOFF;
    modes.c_cflag &= ~(tcflag_t)(CSIZE | CSTOPB | PARODD | CRTSCTS);
    modes.c_cflag |= CLOCAL | CREAD | sizes[settings->bits - 5] | (settings->stop_bits > 1 ? CSTOPB : 0) |
                     (settings->parity != SP_PARITY_NONE ? PARENB : 0) |
                     (settings->parity == SP_PARITY_ODD ? PARODD : 0);
    for (size_t i = 0; i < G_N_ELEMENTS(speeds); i++)
        if (speeds[i].rate == settings->baud)
            cfsetspeed(&modes, speeds[i].code);
    tcflush(line->file, TCIFLUSH);
    /* A pseudo-terminal takes all but the size and the parity, and then says that it has failed. */
    return tcsetattr(line->file, TCSANOW, &modes) == 0 || errno == EINVAL || line_fail(errno, error);
}

/* libserialport takes a port that is unplugged for a silent one. */
int line_read(const line_t *line, struct sp_port *port G_GNUC_UNUSED, void *bytes, size_t room, unsigned milliseconds)
{
    if (poll(&(struct pollfd){.fd = line->file, .events = POLLIN}, 1, (int)milliseconds) <= 0)
        return 0;

    gssize count = read(line->file, bytes, room);

    return count > 0 ? (int)count : count < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : -1;
}

void line_release(line_t *line)
{
    if (line->is_own)
        close(line->file);
    line->is_own = false;
}
