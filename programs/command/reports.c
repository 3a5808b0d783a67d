/* The commands that read their inputs as one: decode, readings, stations, report, images and convert.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/reports.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/command/reading.h"
#include "programs/running/terminal.h"

#define LOG_NAME "(?i)\\.(log|txt|csv|json|zip|xlsx)(\\.[\\d-]+)?$"

typedef struct {
    const char *option; /* of -z, or NULL */
    source_wishes_t wishes;
    bool is_csv;
    bool is_whole;        /* a part of it is of no use */
    files_taker_t *watch; /* it sees the output too, or NULL */
    void *watched;
    bool takes_batch; /* these words, which spare the plugin work */
    bool takes_twice;
    output_t *output;
} report_t;

static bool take_output(const char *bytes, size_t length, void *data)
{
    const report_t *report = data;
    bool is_written = output_write(bytes, length, report->output);

    /* The pictures are saved even if nobody reads their names. */
    return report->watch ? report->watch(bytes, length, report->watched) : is_written;
}

static int run_report(const options_t *options, report_t *report, GError **error)
{
    g_autoptr(GPtrArray) inputs = reading_inputs(options, error);
    g_auto(source_t) source = {0};

    report->output = inputs ? output_open(options->output, error) : NULL;
    if (!report->output)
        return STATUS_FAILED;
    if (report->is_csv)
        output_start_csv(report->output);
    if (reading_open(&source, options, inputs, report->wishes, error)) {
        /* Only a second pass can point to an answer, or judge what merged logs leave unfinished. */
        bool is_twice = source_is_file(&source) &&
                        (report->wishes.rereads || (source.has_logs && (source.merge || options->filter)));
        g_autofree char *option =
            report->option ? g_strconcat(report->option, report->takes_batch && source_is_file(&source) ? ",batch" : "",
                                         report->takes_twice && is_twice ? ",twice" : "", NULL)
                           : NULL;
        g_autoptr(GPtrArray) words = options_for_tshark(options, option, is_twice);

        if (report->wishes.shows_rows)
            reading_show_as_it_comes(&source, report->output);
        tshark_run(&source.input, words, &(tshark_output_t){take_output, report, false}, NULL, error);
    }
    if (*error && report->is_whole) {
        output_close(report->output, false, error);
        return STATUS_FAILED;
    }
    return reading_close(&source, report->output, error);
}

int command_decode(options_t *options, GError **error)
{
    return run_report(options, &(report_t){.wishes = {.shows_rows = true, .rereads = true}}, error);
}

int command_readings(options_t *options, GError **error)
{
    bool is_json = options->given & OPTION_JSON;
    g_autofree char *option =
        g_strconcat("hydro,readings", is_json ? ",json" : "", options->given & OPTION_UNIQUE ? ",unique" : "", NULL);

    return run_report(
        options,
        &(report_t){option, {.shows_rows = true}, .is_csv = !is_json, .takes_batch = true, .takes_twice = true}, error);
}

int command_stations(options_t *options, GError **error)
{
    bool is_csv = options->output && !(options->given & (OPTION_JSON | OPTION_WIDE));
    const char *option = options->given & OPTION_JSON   ? "hydro,stations,json"
                         : options->given & OPTION_WIDE ? "hydro,stations,wide"
                         : is_csv                       ? "hydro,stations,csv"
                                                        : "hydro,stations";

    return run_report(options, &(report_t){option, .is_csv = is_csv, .takes_twice = true}, error);
}

int command_report(options_t *options, GError **error)
{
    if (!options->output && system_is_terminal(SYSTEM_OUTPUT)) {
        fail(error, "report writes a page of HTML: name its file with --output");
        return STATUS_FAILED;
    }
    return run_report(options, &(report_t){"hydro,report", {.rereads = true}, .is_whole = true}, error);
}

static char *take_last_word(options_t *options, const char *usage, GError **error)
{
    if (options->words->len >= (options->interfaces->len > 0 ? 1U : 2U) &&
        *(char *)options->words->pdata[options->words->len - 1])
        return g_ptr_array_steal_index(options->words, options->words->len - 1);
    fail(error, "%s needs an INPUT and %s", options->command, usage);
    return NULL;
}

static unsigned count_lines(const char *text, const char *ending)
{
    g_auto(GStrv) lines = g_strsplit_set(text, "\r\n", 0);
    unsigned count = 0;

    for (char **line = lines; *line; line++)
        count += g_str_has_suffix(*line, ending);
    return count;
}

int command_images(options_t *options, GError **error)
{
    g_autofree char *folder = take_last_word(options, _("a folder"), error);

    if (!folder)
        return STATUS_FAILED;
    if (g_file_test(folder, G_FILE_TEST_IS_REGULAR)) {
        fail(error, "images needs a folder as its last word, and %s is a file", folder);
        return STATUS_FAILED;
    }

    g_autofree char *escaped = g_uri_escape_string(folder, "/\\:", true);
    g_autofree char *option = g_strconcat("hydro,images,", escaped, NULL);
    g_autoptr(GString) names = g_string_new("");
    int status =
        run_report(options, &(report_t){option, {.shows_rows = true}, .watch = process_keep, .watched = names}, error);
    unsigned whole = count_lines(names->str, ".jpg") + count_lines(names->str, ".bmp");

    if (!*error)
        terminal_tell("%u whole picture%s, %u incomplete", whole, TEXT_PLURAL(whole),
                      count_lines(names->str, ".incomplete"));
    return status;
}

/* `convert *.log`, with the name of the capture forgotten, must not cost the last of those files. */
static bool looks_like_input(const GPtrArray *inputs, const char *target)
{
    g_autoptr(GPtrArray) words = text_list();

    text_add(words, target, NULL);

    g_autoptr(GPtrArray) found = g_file_test(target, G_FILE_TEST_IS_REGULAR) ? inputs_gather(words) : inputs_new();
    const input_t *file = found->len > 0 ? found->pdata[0] : NULL;

    if (!file || file->kind == INPUT_BARREN)
        return false;
    if (file->kind != INPUT_CAPTURE)
        return inputs->len > 1 ? !text_matches("(?i)\\.pcap(ng)?$", target) : text_matches(LOG_NAME, target);
    for (unsigned i = 0; i < inputs->len; i++)
        if (((input_t *)inputs->pdata[i])->kind == INPUT_CAPTURE && inputs->len > 1)
            return true;
    return false;
}

static bool may_convert(const GPtrArray *inputs, const char *target, GError **error)
{
    if (inputs_have(inputs, target))
        return fail(error, "%s is the input: give the capture another name", target);
    if (system_is_special(target))
        return fail(error, "cannot write %s: it is not a regular file", target);
    if (looks_like_input(inputs, target))
        return fail(error, "%s looks like one more input, and would be overwritten: name a new file last", target);
    return true;
}

int command_convert(options_t *options, GError **error)
{
    g_autofree char *target = take_last_word(options, _("the name of the capture to write"), error);
    g_autoptr(GPtrArray) inputs = target ? reading_inputs(options, error) : NULL;
    g_autoptr(GPtrArray) words = text_list();
    g_autoptr(GPtrArray) theirs = options_for_tshark(options, NULL, false);
    g_auto(source_t) source = {0};

    output_t *output = inputs && may_convert(inputs, target, error) ? output_open(target, error) : NULL;

    if (!output)
        return STATUS_FAILED;
    text_add(words, "-F", "pcapng", "-w", "-", NULL);
    text_add_all(words, theirs);
    if (reading_open(&source, options, inputs, (source_wishes_t){0}, error) && !source.merge && !source.has_logs &&
        !source.input.is_temporary)
        fail(error, "%s is a capture already, and needs no conversion", source.input.name);
    if (!*error)
        tshark_run(&source.input, words, &(tshark_output_t){output_write, output, .is_capture = true}, NULL, error);
    if (!*error && source_has_loss(&source))
        fail(error, "%s is not written, since not all of the input could be read", target);
    return output_close(output, !*error, error) && !*error ? STATUS_GOOD : STATUS_FAILED;
}
