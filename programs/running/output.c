/* Where a result goes: standard output, or a file that is replaced whole or not at all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/running/output.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/files.h"
#include "programs/base/system.h"
#include "programs/running/scratch.h"
#include "programs/running/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

struct output {
    GMutex lock;
    const char *name;
    int file;
    char *target;
    char *partial; /* what is written, until it takes the place of the target; or NULL */
    int fault;     /* the errno of the first write that failed */
    int heading;   /* lines that are yet to come before the first row */
    bool has_rows;
    bool is_live;
};

static bool open_partial(output_t *output, GError **error)
{
    GStatBuf status;
    bool exists = g_stat(output->target, &status) == 0;
    scratch_t scratch;
    /* Excel locks what it has open, and Windows refuses some names. */
    int trial = system_open(output->target, O_WRONLY, 0);

    if (trial < 0 && (exists || errno == EINVAL))
        return fail_to(error, "write", output->name);
    if (trial >= 0)
        g_close(trial, NULL);
    output->file = scratch_open_beside(output->target, &output->partial);
    if (output->file >= 0 && exists)
        g_chmod(output->partial, status.st_mode & 0777);
    if (output->file >= 0)
        return true;
    if (!exists || errno != EACCES)
        return fail_to(error, "write", output->name);
    /* The file may be written, though its folder may not. */
    if (!scratch_open(&scratch, "", error))
        return false;
    g_free(output->partial);
    output->partial = scratch.path;
    output->file = scratch.file;
    return true;
}

static void free_output(output_t *output)
{
    g_mutex_clear(&output->lock);
    g_free(output->partial);
    g_free(output->target);
    g_free(output);
}

output_t *output_open(const char *path, GError **error)
{
    output_t *output = g_new0(output_t, 1);
    bool is_open = true;

    g_mutex_init(&output->lock);
    output->name = path ? path : _("standard output");
    output->file = SYSTEM_OUTPUT;
    if (path && system_is_special(path)) {
        output->file = system_open(path, O_WRONLY, 0);
        is_open = output->file >= 0 || fail_to(error, "write", path);
    } else if (path) {
        output->target = system_real_path(path);
        is_open = open_partial(output, error);
    }
    if (!is_open)
        g_clear_pointer(&output, free_output);
    return output;
}

static bool put(const char *bytes, size_t length, void *data)
{
    output_t *output = data;

    if (output->fault == 0 && !terminal_write(output->file, bytes, length))
        output->fault = errno;
    return output->fault == 0;
}

/* A file that cannot be replaced, such as one that a container has mounted, is written over. */
static void publish(output_t *output)
{
    if (!output->partial || output->fault != 0)
        return;
    if (g_fsync(output->file) != 0 && errno != EINVAL) {
        output->fault = errno;
        return;
    }
    if (!scratch_rename(output->partial, output->target)) {
        int target = system_open(output->target, O_WRONLY | O_TRUNC, 0);

        if (target < 0) {
            output->fault = errno;
            return;
        }
        g_close(output->file, NULL);
        output->file = target;
        if (!files_read(output->partial, "", put, output, NULL) && output->fault == 0)
            output->fault = EIO;
    }
    g_clear_pointer(&output->partial, g_free);
}

void output_start_csv(output_t *output)
{
    output->heading = 1;
    /* Without it, Excel reads the local code page. */
    if (output->file != SYSTEM_OUTPUT || system_starts_windows_file(output->file))
        put(BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK), output);
}

bool output_write(const char *bytes, size_t length, void *data)
{
    output_t *output = data;
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&output->lock);

    for (size_t i = 0; i < length && !output->has_rows; i++) {
        output->has_rows = output->heading == 0;
        output->heading -= bytes[i] == '\n';
    }
    if (put(bytes, length, output) && output->is_live && output->has_rows)
        publish(output);
    return output->fault == 0;
}

void output_print(output_t *output, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(_(format), arguments);
    va_end(arguments);

    output_write(text, strlen(text), output);
}

void output_go_live(output_t *output)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&output->lock);

    output->is_live = true;
    if (output->has_rows)
        publish(output);
}

bool output_has_rows(const output_t *output)
{
    return output->has_rows;
}

bool output_close(output_t *output, bool keeps, GError **error)
{
    if (keeps)
        publish(output);
    if (output->file != SYSTEM_OUTPUT && !g_close(output->file, NULL) && output->fault == 0)
        output->fault = errno;
    errno = output->fault;

    bool is_written = errno == 0 || errno == EPIPE;

    if (!is_written) {
        g_clear_error(error); /* what else went wrong may have come of this */
        fail_to(error, "write", output->name);
    }
    free_output(output);
    return is_written;
}
