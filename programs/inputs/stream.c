/* A pipe, or a file that grows, on its way to tshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/stream.h"

#include "programs/base/failure.h"
#include "programs/inputs/bundle.h"
#include "programs/inputs/incoming.h"
#include "programs/running/scratch.h"
#include "programs/running/stop.h"
#include "programs/running/terminal.h"

#define SHORTEST_HEAD 8
#define SLOW 1000000 /* bytes in a second. A pipe that gives fewer is taken to be live */
#define LONGEST_BATCH G_USEC_PER_SEC

struct stream {
    const input_t *input;
    incoming_t *incoming;
    GString *head;
    char *spool; /* what came before the pipe turned out to be live; or NULL */
    output_t *output;
    int64_t second; /* its start */
    size_t recent;  /* bytes since then */
    bool is_live;
    bool has_ended;
};

static incoming_event_t next_event(stream_t *stream, files_taker_t *take, void *data, GError **error)
{
    g_autoptr(GBytes) bytes = NULL;
    incoming_event_t event = stream->has_ended ? INCOMING_END : incoming_next(stream->incoming, &bytes, error);
    int64_t now = g_get_monotonic_time();
    size_t length = bytes ? g_bytes_get_size(bytes) : 0;

    stream->recent += length;
    if (stream->second == 0 && length > 0)
        stream->second = now;
    if (stream->second > 0 && now - stream->second >= G_USEC_PER_SEC) {
        stream->is_live = stream->is_live || (stream->recent < SLOW && event != INCOMING_END);
        stream->second = now;
        stream->recent = 0;
    }
    if (length > 0 && !take(g_bytes_get_data(bytes, NULL), length, data))
        event = INCOMING_END;
    /* The wait for a busy tshark is no slowness of the pipe. */
    stream->second += stream->second > 0 ? g_get_monotonic_time() - now : 0;
    stream->has_ended = event == INCOMING_END;
    return event;
}

stream_t *stream_open(const input_t *input, bool follows, GError **error)
{
    stream_t *stream = g_new0(stream_t, 1);

    stop_gently(true);
    stream->input = input;
    stream->incoming = incoming_open(input->path, input->name, follows && input->kind != INPUT_PIPE);
    stream->head = g_string_new("");
    stream->is_live = follows;
    while (stream->head->len < SHORTEST_HEAD && !stream->has_ended)
        if (next_event(stream, process_keep, stream->head, error) == INCOMING_ANEW)
            g_string_truncate(stream->head, 0);
    if (stream->head->len == 0)
        fail(error, "%s is empty", input->name);
    return stream;
}

magic_t stream_magic(const stream_t *stream)
{
    return hydro_magic_of(stream->head->str, stream->head->len);
}

char *stream_save(stream_t *stream, bool stops_if_live, GError **error)
{
    scratch_t scratch;

    if (stream->is_live && stops_if_live)
        return NULL;
    if (!scratch_open(&scratch, "", error))
        return NULL;
    scratch_write(stream->head->str, stream->head->len, &scratch);
    g_string_truncate(stream->head, 0);
    while (next_event(stream, scratch_write, &scratch, error) != INCOMING_END && !(stream->is_live && stops_if_live))
        if (!stream->is_live)
            terminal_progress(stream->input->name, "%d MB read", (int)(scratch.size / 1000000));
    stream->spool = scratch_close(&scratch, error);
    return stream->has_ended ? g_steal_pointer(&stream->spool) : NULL;
}

void stream_set_output(stream_t *stream, output_t *output)
{
    stream->output = output;
}

static bool goes_on(stream_t *stream, const process_t *process)
{
    if (stream->is_live && stream->output)
        output_go_live(g_steal_pointer(&stream->output));
    return !stream->has_ended && !process_has_left(process);
}

bool stream_feed_capture(void *data, process_t *process, GError **error)
{
    stream_t *stream = data;

    process_feed(stream->head->str, stream->head->len, process);
    while (goes_on(stream, process))
        if (next_event(stream, process_feed, process, error) == INCOMING_ANEW)
            return fail(error, "%s was replaced, and a capture is followed only while it grows", stream->input->name);
    return !*error;
}

static void start_log(const stream_t *stream, process_t *process, bool is_first)
{
    bundle_start_log(process, stream->input->name,
                     is_first && stream->input->modified ? stream->input->modified
                                                         : g_get_real_time() / G_USEC_PER_SEC);
}

bool stream_feed_log(void *data, process_t *process, GError **error)
{
    stream_t *stream = data;
    int64_t unpaused = g_get_monotonic_time(); /* since when the plugin has bytes and no pause, or 0 */

    bundle_start(process, 1);
    start_log(stream, process, true);
    bundle_send(stream->head->str, stream->head->len, process);
    if (stream->spool)
        files_read(stream->spool, stream->input->name, bundle_send, process, error);
    while (goes_on(stream, process)) {
        incoming_event_t event = next_event(stream, bundle_send, process, error);

        if (event == INCOMING_ANEW) {
            start_log(stream, process, false);
            unpaused = 0;
        }
        if (event == INCOMING_LOSS) {
            terminal_tell("%s: a program still writes to the file that was rotated, and that is not read",
                          stream->input->name);
            fail(error, "not all of %s was read", stream->input->name);
        }
        if (event == INCOMING_BYTES && unpaused == 0)
            unpaused = g_get_monotonic_time();
        if (unpaused > 0 && (event == INCOMING_IDLE || g_get_monotonic_time() - unpaused > LONGEST_BATCH)) {
            bundle_pause(process);
            unpaused = 0;
        }
    }
    return !*error;
}

void stream_close(stream_t *stream)
{
    stop_gently(false);
    g_string_free(stream->head, true);
    g_free(stream->spool);
    g_free(stream);
}
