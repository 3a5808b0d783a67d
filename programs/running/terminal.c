/* Standard output and standard error, and a line of progress where the second is a terminal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/running/terminal.h"

#include "common/codecs/language.h"
#include "programs/base/system.h"

#define QUIET G_USEC_PER_SEC /* since the start, or the last output, before progress shows */
#define INTERVAL (G_USEC_PER_SEC / 10)
#define WIDEST 70

static GMutex lock;
static int64_t due;
static int shown_width;
static int is_silent;

void terminal_start(void)
{
    due = g_get_monotonic_time() + QUIET;
}

bool terminal_shows_progress(void)
{
    return system_is_terminal(SYSTEM_ERRORS);
}

/* Without escapes, which an old console of Windows would print. */
static void draw(const char *text, int width)
{
    g_autofree char *line = g_strdup_printf("\r%*s\r%s", shown_width, "", text);

    if (shown_width > 0 || width > 0)
        system_write(SYSTEM_ERRORS, line, strlen(line));
    shown_width = width;
}

void terminal_clear(void)
{
    g_mutex_lock(&lock);
    draw("", 0);
    due = MAX(due, g_get_monotonic_time() + QUIET);
    g_mutex_unlock(&lock);
}

void terminal_progress(const char *name, const char *format, ...)
{
    g_mutex_lock(&lock);
    if (g_get_monotonic_time() >= due && !g_atomic_int_get(&is_silent) && terminal_shows_progress()) {
        va_list arguments;

        va_start(arguments, format);
        g_autofree char *state = g_strdup_vprintf(_(format), arguments);
        va_end(arguments);

        g_autofree char *line = g_strdup_printf("%s: %s", name, state);
        const char *start = line + strlen(line);
        int width = 0;

        while (start > line && width < WIDEST) {
            start = g_utf8_prev_char(start);
            width += 1 + g_unichar_iswide(g_utf8_get_char(start));
        }
        draw(start, width);
        due = g_get_monotonic_time() + INTERVAL;
    }
    g_mutex_unlock(&lock);
}

bool terminal_write(int stream, const char *bytes, size_t length)
{
    if (system_is_terminal(stream))
        terminal_clear();
    return g_atomic_int_get(&is_silent) || system_write(stream, bytes, length);
}

void terminal_tell(const char *format, ...)
{
    g_autoptr(GString) line = g_string_new("hydrowire: ");
    va_list arguments;

    va_start(arguments, format);
    g_string_append_vprintf(line, _(format), arguments);
    va_end(arguments);
    g_string_append_c(line, '\n');
    terminal_write(SYSTEM_ERRORS, line->str, line->len);
}

void terminal_silence(void)
{
    g_atomic_int_set(&is_silent, true);
    terminal_clear();
}
