/* Makes of any inputs the one thing that tshark reads.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/source.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/text.h"
#include "programs/inputs/bundle.h"
#include "programs/running/scratch.h"
#include "programs/running/terminal.h"

static void lose(source_t *source, const GError *error)
{
    terminal_tell("%s", error->message);
    source->has_loss = true;
}

static void tell_of_log(void *data, unsigned index, tshark_log_t kind, const char *cause)
{
    source_t *source = data;
    const input_t *log = index < source->logs->len ? source->logs->pdata[index] : NULL;

    if (!log)
        return;
    source->has_loss = source->has_loss || kind != TSHARK_BARREN_LOG;
    terminal_tell(kind == TSHARK_FAILED_LOG ? "%s: %s" : "no frame of a monitoring station in %s: %s", log->name,
                  cause);
}

static bool feed_logs(void *data, process_t *process, GError **error G_GNUC_UNUSED)
{
    source_t *source = data;

    bundle_start(process, source->logs->len);
    for (unsigned i = 0; i < source->logs->len; i++) {
        const input_t *log = source->logs->pdata[i];
        g_autoptr(GError) fault = NULL;

        if (!bundle_start_log(process, log->name, log->modified))
            break;
        terminal_progress(log->name, "log %u of %u", i + 1, source->logs->len);
        if (!files_read(log->path, log->name, bundle_send, process, &fault) && fault)
            lose(source, fault);
    }
    return true;
}

/* Gives a temporary file with what tshark has written, even if that ended with a `failure`; or NULL with an error. */
static char *save_as_pcapng(const tshark_input_t *input, const GPtrArray *settings, GError **failure, GError **error)
{
    g_autoptr(GPtrArray) options = text_list();
    scratch_t scratch;

    if (!scratch_open(&scratch, "", error))
        return NULL;
    if (settings)
        text_add_all(options, settings);
    text_add(options, "-F", "pcapng", "-w", "-", NULL);
    tshark_run(input, options, &(tshark_output_t){scratch_write, &scratch, .is_capture = true}, NULL, failure);
    return scratch_close(&scratch, error);
}

/* One tshark turns them all into packets. */
static bool merge_logs(source_t *source, const GPtrArray *settings, GError **error)
{
    tshark_input_t input = {.name = source->name,
                            .path = "-",
                            .is_log = true,
                            .is_quiet = true,
                            .feed = feed_logs,
                            .on_log = tell_of_log,
                            .data = source};
    g_autoptr(GPtrArray) names = text_list();
    g_autoptr(GError) failure = NULL;
    g_autofree char *path = save_as_pcapng(&input, settings, &failure, error);

    for (unsigned i = 0; i < source->logs->len; i++)
        text_add(names, ((input_t *)source->logs->pdata[i])->name, NULL);
    if (path && failure)
        return fail(error, "%s", failure->message);
    return path && merge_add_logs(source->merge, path, names, error);
}

static bool merge_capture(source_t *source, const input_t *capture, GError **error)
{
    if (merge_add_capture(source->merge, capture->path, capture->name))
        return true;

    tshark_input_t input = {capture->name, capture->path, .is_temporary = capture->is_temporary};
    g_autoptr(GError) fault = NULL;
    g_autofree char *path = save_as_pcapng(&input, NULL, &fault, error);

    if (path && !merge_add_capture(source->merge, path, capture->name))
        fail(&fault, "%s cannot be read together with other files", capture->name);
    if (fault)
        lose(source, fault);
    return path;
}

static bool feed_merged(void *data, process_t *process, GError **error G_GNUC_UNUSED)
{
    merge_write(((source_t *)data)->merge, process_feed, process);
    return true;
}

typedef struct {
    scratch_t scratch;
    const char *name;
} merged_t;

static bool save_merged(const char *bytes, size_t length, void *data)
{
    merged_t *merged = data;

    terminal_progress(merged->name, "%d MB put in order", (int)(merged->scratch.size / 1000000));
    return scratch_write(bytes, length, &merged->scratch);
}

static bool open_merged(source_t *source, const source_wishes_t *wishes, GError **error)
{
    source->merge = merge_new();
    for (unsigned i = 0; i < source->inputs->len; i++) {
        input_t *input = source->inputs->pdata[i];

        if (input->kind == INPUT_LOG)
            g_ptr_array_add(source->logs, input);
        else if (!merge_capture(source, input, error))
            return false;
        source->input.size += input->size;
    }
    inputs_order_rotated(source->logs);
    if (source->logs->len > 0 && !merge_logs(source, wishes->settings, error))
        return false;
    if (merge_is_empty(source->merge))
        return fail(error, "no frame of a monitoring station in %s", source->name);
    source->has_logs = source->logs->len > 0;
    source->input = (tshark_input_t){source->name, "-", source->input.size, .feed = feed_merged, .data = source};
    if (!wishes->rereads && !source->has_logs)
        return true;

    merged_t merged = {.name = source->name};

    if (!scratch_open(&merged.scratch, "", error))
        return false;
    merge_write(source->merge, save_merged, &merged);
    source->path = scratch_close(&merged.scratch, error);
    source->input = (tshark_input_t){source->name, source->path, merged.scratch.size, .is_temporary = true};
    return source->path;
}

static void tell_of_stream(void *data G_GNUC_UNUSED, unsigned index G_GNUC_UNUSED, tshark_log_t kind, const char *cause)
{
    if (kind != TSHARK_BARREN_LOG)
        terminal_tell("%s", cause);
}

/* Either tshark reads it as it comes, or it becomes a file among the inputs. */
static bool open_stream(source_t *source, unsigned index, const source_wishes_t *wishes, GError **error)
{
    input_t *input = source->inputs->pdata[index];
    bool is_alone = source->inputs->len == 1;
    stream_t *stream = stream_open(input, wishes->follows, error);
    magic_t magic = stream_magic(stream);
    bool may_stream = is_alone && (wishes->follows || wishes->shows_rows);
    g_autofree char *path = NULL;

    if (wishes->follows && magic != MAGIC_NONE && magic != MAGIC_CAPTURE)
        fail(error, "%s is packed, and so cannot be followed", input->name);
    if (!*error && !(is_alone && magic == MAGIC_CAPTURE))
        path = stream_save(stream, may_stream && magic == MAGIC_NONE, error);
    if (path || *error) {
        stream_close(stream);
        if (!*error)
            inputs_add_temporary(source->inputs, input->name, path, input->argument);
        g_ptr_array_remove_index(source->inputs, index);
        return !*error;
    }
    source->stream = stream;
    source->input = (tshark_input_t){input->name,
                                     "-",
                                     .is_log = magic == MAGIC_NONE,
                                     .is_endless = true,
                                     .feed = magic == MAGIC_NONE ? stream_feed_log : stream_feed_capture,
                                     .on_log = tell_of_stream,
                                     .data = stream};
    return true;
}

static bool open_streams(source_t *source, const source_wishes_t *wishes, GError **error)
{
    for (unsigned i = source->inputs->len; i-- > 0;) {
        const input_t *input = source->inputs->pdata[i];
        bool is_alone = source->inputs->len == 1;
        g_autoptr(GError) fault = NULL;

        if ((input->kind != INPUT_PIPE && !wishes->follows) || input->kind == INPUT_FAULT ||
            open_stream(source, i, wishes, &fault))
            continue;
        if (is_alone)
            return fail(error, "%s", fault->message);
        lose(source, fault);
    }
    return true;
}

/* Tells of those that cannot be read, and leaves them out. */
static bool keep_readable(source_t *source, GError **error)
{
    GPtrArray *inputs = source->inputs;
    bool is_alone = inputs->len == 1;

    for (unsigned i = 0; i < inputs->len; i++) {
        const input_t *input = inputs->pdata[i];

        if (!input->fault)
            continue;
        source->is_barren = is_alone && input->kind == INPUT_BARREN;
        if (is_alone)
            return fail(error, "%s", input->fault->message);
        terminal_tell("%s", input->fault->message);
        source->has_loss = source->has_loss || input->kind == INPUT_FAULT;
        g_ptr_array_remove_index(inputs, i--);
    }
    return inputs->len > 0 || fail(error, "no input could be read");
}

static bool is_one_file(const GPtrArray *inputs)
{
    const input_t *first = inputs->pdata[0];

    return inputs->len == 1 && first->path && first->is_named && !first->is_temporary;
}

bool source_open(source_t *source, GPtrArray *inputs, const source_wishes_t *wishes, GError **error)
{
    *source = (source_t){.inputs = g_ptr_array_ref(inputs), .logs = g_ptr_array_new()};
    if (wishes->follows && !is_one_file(inputs))
        return fail(error, "--follow takes one file");
    inputs_drop_repeats(inputs);
    if (!open_streams(source, wishes, error))
        return false;
    if (source->stream)
        return true;
    inputs_unpack(inputs, false);
    if (inputs->len > 1)
        inputs_unpack(inputs, true);
    if (!keep_readable(source, error))
        return false;

    const input_t *first = inputs->pdata[0];

    if (inputs->len > 1) {
        source->name = g_strdup_printf(_("the %u inputs"), inputs->len);
        return open_merged(source, wishes, error);
    }
    source->has_logs = first->kind == INPUT_LOG;
    source->input = (tshark_input_t){first->name, first->path, first->is_packed ? 0 : first->size,
                                     .is_log = source->has_logs, .is_temporary = first->is_temporary};
    return true;
}

void source_open_live(source_t *source, const char *name)
{
    *source = (source_t){.name = text_printable(name)};
    source->input = (tshark_input_t){source->name, .is_endless = true};
}

bool source_is_file(const source_t *source)
{
    return source->input.path && !source->input.feed;
}

bool source_has_loss(const source_t *source)
{
    return source->has_loss || (source->merge && merge_has_loss(source->merge));
}

void source_close(source_t *source)
{
    g_clear_pointer(&source->stream, stream_close);
    g_clear_pointer(&source->merge, merge_free);
    g_clear_pointer(&source->logs, g_ptr_array_unref);
    g_clear_pointer(&source->inputs, g_ptr_array_unref);
    g_free(source->name);
    g_free(source->path);
}
