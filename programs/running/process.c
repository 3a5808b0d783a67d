/* Runs other programs, and takes what they write as it comes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/running/process.h"

#include "programs/base/child.h"
#include "programs/base/system.h"

#include <glib/gstdio.h>

#define BLOCK 65536

struct process {
    process_setup_t setup;
    child_t child;
    GThread *readers[2];
    int was_cut_short;
};

static GMutex lock;
static GSList *running;

static void cut_short(process_t *process)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);

    g_atomic_int_set(&process->was_cut_short, true);
    if (!g_slist_find(running, process))
        return;
    if (process->setup.is_live)
        child_interrupt(&process->child, false);
    else
        child_kill(&process->child);
}

static void *read_output(void *data)
{
    process_t *process = data;
    char block[BLOCK];

    for (gssize count; (count = system_read(process->child.pipes[SYSTEM_OUTPUT], block, BLOCK)) > 0;)
        if (!g_atomic_int_get(&process->was_cut_short) &&
            !process->setup.take_output(block, (size_t)count, process->setup.output))
            cut_short(process);
    return NULL;
}

static void *read_errors(void *data)
{
    process_t *process = data;
    g_autoptr(GString) line = g_string_new("");
    char block[1024];

    for (gssize count; (count = system_read(process->child.pipes[SYSTEM_ERRORS], block, sizeof block)) > 0;)
        for (const char *next = block; next < block + count; next++) {
            if (*next == '\n') {
                process->setup.take_error_line(line->str, process->setup.errors);
                g_string_truncate(line, 0);
            } else if (*next != '\r') {
                g_string_append_c(line, *next);
            }
        }
    if (line->len > 0)
        process->setup.take_error_line(line->str, process->setup.errors);
    return NULL;
}

process_t *process_start(const GPtrArray *words, char **environment, const process_setup_t *setup, GError **error)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);
    g_autofree char **line = g_new0(char *, words->len + 1);
    child_t child = {.pipes = {setup->is_fed ? 0 : -1, setup->take_output ? 0 : -1, setup->take_output ? 0 : -1},
                     .is_apart = setup->take_output,
                     .is_live = setup->is_live};

    memcpy(line, words->pdata, words->len * sizeof *line);
    if (!child_spawn(line, environment, &child, error))
        return NULL;

    process_t *process = g_memdup2(&(process_t){.setup = *setup, .child = child}, sizeof *process);

    running = g_slist_prepend(running, process);
    if (setup->take_output) {
        process->readers[0] = g_thread_new("output", read_output, process);
        process->readers[1] = g_thread_new("errors", read_errors, process);
    }
    return process;
}

bool process_feed(const char *bytes, size_t length, void *data)
{
    const process_t *process = data;

    return system_write(process->child.pipes[SYSTEM_INPUT], bytes, length);
}

bool process_has_left(const process_t *process)
{
    return system_reader_has_left(process->child.pipes[SYSTEM_INPUT]);
}

int process_finish(process_t *process)
{
    if (process->setup.is_fed)
        g_close(process->child.pipes[SYSTEM_INPUT], NULL);

    int status = child_wait(&process->child);

    g_mutex_lock(&lock);
    running = g_slist_remove(running, process);
    g_mutex_unlock(&lock);
    for (int i = 0; i < 2 && process->setup.take_output; i++) {
        g_thread_join(process->readers[i]);
        g_close(process->child.pipes[SYSTEM_OUTPUT + i], NULL);
    }
    status = process->was_cut_short ? PROCESS_CUT_SHORT : status;
    child_close(&process->child);
    g_free(process);
    return status;
}

bool process_keep(const char *bytes, size_t length, void *text)
{
    return g_string_append_len(text, bytes, (gssize)length);
}

static void keep_line(const char *line, void *text)
{
    g_string_append_c(g_string_append(text, line), '\n');
}

int process_ask(const GPtrArray *words, char **environment, char **output, char **errors)
{
    GString *texts[] = {g_string_new(""), g_string_new("")};
    char **wanted[] = {output, errors};
    g_autoptr(GError) error = NULL;
    process_setup_t setup = {process_keep, texts[0], keep_line, texts[1], .is_fed = true};
    process_t *process = process_start(words, environment, &setup, &error);
    int status = process ? process_finish(process) : -1;

    if (error)
        g_string_assign(texts[1], error->message);
    g_string_replace(texts[0], "\r\n", "\n", 0);
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        char *text = g_string_free(texts[i], !wanted[i]);

        if (wanted[i])
            *wanted[i] = text;
    }
    return status;
}

void process_interrupt_live(void)
{
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);

    for (const GSList *link = running; link; link = link->next)
        if (((process_t *)link->data)->setup.is_live)
            child_interrupt(&((process_t *)link->data)->child, true);
}

void process_kill_all(void)
{
    g_mutex_lock(&lock);
    for (const GSList *link = running; link; link = link->next)
        child_kill(&((process_t *)link->data)->child);
}
