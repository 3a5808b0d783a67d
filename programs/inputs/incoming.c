/* Bytes that are yet to come: those of a pipe, or of a file that grows. A thread waits for them, so that we need not.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/incoming.h"

#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/running/stop.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

#define BLOCK 65536
#define MOST_WAITING 16 /* blocks */
#define IDLE (G_USEC_PER_SEC / 10)
#define LAST_WORDS (G_USEC_PER_SEC / 2) /* for the writer of a pipe, whom Ctrl-C stops too */
#define REMEMBERED 64                   /* bytes, which tell a file from one that was written over it */

/* The thread may wait for ever, so this is never freed. */
struct incoming {
    char *path;
    char *name;
    bool follows;
    GAsyncQueue *events;
    GAsyncQueue *credits;
    int64_t deadline;
};

typedef struct {
    incoming_event_t kind;
    GBytes *bytes;
    int fault;
} event_t;

typedef struct {
    int file;
    char *identity;
    int64_t offset;
    GByteArray *last;
    int older; /* the file before the last rotation, or -1 */
    int64_t older_end;
} followed_t;

static void send_event(incoming_t *incoming, incoming_event_t kind, const char *bytes, gssize count)
{
    event_t event = {kind, .fault = count < 0 ? errno : 0};

    event.bytes = count > 0 ? g_bytes_new(bytes, (size_t)count) : NULL;
    g_async_queue_pop(incoming->credits);
    g_async_queue_push(incoming->events, g_memdup2(&event, sizeof event));
}

static bool is_written_over(const followed_t *followed)
{
    char bytes[REMEMBERED];
    size_t length = followed->last->len;

    return length > 0 &&
           (system_read_at(followed->file, bytes, length, followed->offset - (int64_t)length) != (gssize)length ||
            memcmp(bytes, followed->last->data, length) != 0);
}

/* A logger renames its file and starts another, or cuts it to nothing. Gives whether it has. */
static bool start_anew(const incoming_t *incoming, followed_t *followed)
{
    g_autofree char *identity = system_file_identity(incoming->path);
    GStatBuf status;
    /* Until it writes to the new file, it may write to the old. */
    bool is_new = identity && g_strcmp0(identity, followed->identity) != 0 && g_stat(incoming->path, &status) == 0 &&
                  status.st_size > 0;
    int file = is_new ? system_open(incoming->path, O_RDONLY, 0) : -1;
    char byte;

    if (file >= 0 && system_read_at(followed->file, &byte, 1, followed->offset) > 0) {
        g_close(file, NULL);
        return false;
    }
    if (file >= 0) {
        if (followed->older >= 0)
            g_close(followed->older, NULL);
        followed->older = followed->file;
        followed->older_end = followed->offset;
        g_free(followed->identity);
        followed->file = file;
        followed->identity = g_steal_pointer(&identity);
    } else if (!is_written_over(followed)) {
        return false;
    }
    followed->offset = 0;
    g_byte_array_set_size(followed->last, 0);
    return true;
}

static void follow(incoming_t *incoming, int file, char *block)
{
    followed_t followed = {file, system_file_identity(incoming->path), 0, g_byte_array_new(), .older = -1};

    for (gssize count = 0; count >= 0;) {
        if (start_anew(incoming, &followed))
            send_event(incoming, INCOMING_ANEW, NULL, 0);
        if (followed.older >= 0 && system_read_at(followed.older, block, 1, followed.older_end) > 0) {
            g_close(followed.older, NULL);
            followed.older = -1;
            send_event(incoming, INCOMING_LOSS, NULL, 0);
        }
        count = system_read_at(followed.file, block, BLOCK, followed.offset);
        if (count == 0)
            g_usleep(IDLE / 2);
        if (count <= 0)
            continue;
        followed.offset += count;
        g_byte_array_append(followed.last, (uint8_t *)block + MAX(count - REMEMBERED, 0),
                            (unsigned)MIN(count, REMEMBERED));
        g_byte_array_remove_range(followed.last, 0, followed.last->len - MIN(followed.last->len, REMEMBERED));
        send_event(incoming, INCOMING_BYTES, block, count);
    }
}

static void *receive(void *data)
{
    incoming_t *incoming = data;
    char block[BLOCK];
    int file = strcmp(incoming->path, "-") == 0 ? SYSTEM_INPUT : system_open(incoming->path, O_RDONLY, 0);
    gssize count = -1;

    if (file >= 0 && incoming->follows)
        follow(incoming, file, block);
    while (file >= 0 && !incoming->follows && (count = system_read(file, block, BLOCK)) > 0)
        send_event(incoming, INCOMING_BYTES, block, count);
    send_event(incoming, INCOMING_END, NULL, count);
    return NULL;
}

incoming_t *incoming_open(const char *path, const char *name, bool follows)
{
    incoming_t *incoming = g_new(incoming_t, 1);

    *incoming = (incoming_t){g_strdup(path), g_strdup(name), follows, g_async_queue_new(), g_async_queue_new(), 0};
    for (int i = 0; i < MOST_WAITING; i++)
        g_async_queue_push(incoming->credits, incoming);
    g_thread_unref(g_thread_new("incoming", receive, incoming));
    return incoming;
}

incoming_event_t incoming_next(incoming_t *incoming, GBytes **bytes, GError **error)
{
    if (stop_is_asked() && incoming->deadline == 0)
        incoming->deadline = g_get_monotonic_time() + LAST_WORDS;
    if (incoming->deadline > 0 && g_get_monotonic_time() > incoming->deadline)
        return INCOMING_END;

    g_autofree event_t *event = g_async_queue_timeout_pop(incoming->events, IDLE);

    if (!event)
        return incoming->deadline > 0 ? INCOMING_END : INCOMING_IDLE;
    g_async_queue_push(incoming->credits, incoming);
    *bytes = event->bytes;
    errno = event->fault;
    if (event->fault != 0)
        fail_to(error, "read", incoming->name);
    return event->kind;
}
