/* hydrowire check: the findings on each input apart, as a gate for CI.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/check.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/text.h"
#include "programs/command/findings.h"
#include "programs/command/reading.h"
#include "programs/running/terminal.h"

typedef struct {
    const options_t *options;
    GPtrArray *inputs; /* one, or none for a live capture */
    verdict_t verdict;
    char *name;
    unsigned argument;
    bool is_named;
    bool is_barren;
    GString *others; /* what tshark has printed besides */
    GAsyncQueue *done;
} job_t;

/* `*` and `?` match as in a shell, and so does a set in brackets. */
static bool is_kind(const char *pattern, const char *kind)
{
    g_autoptr(GString) regex = g_string_new("^");

    for (; *pattern; pattern++) {
        if (*pattern == '*' || *pattern == '?')
            g_string_append(regex, *pattern == '*' ? ".*" : ".");
        else if (*pattern == '!' && regex->str[regex->len - 1] == '[')
            g_string_append_c(regex, '^');
        else
            g_string_append_printf(regex, "%s%c", g_ascii_ispunct(*pattern) && !strchr("[-]", *pattern) ? "\\" : "",
                                   *pattern);
    }
    return text_matches(g_string_append_c(regex, '$')->str, kind);
}

static void add_finding(job_t *job, finding_t *finding)
{
    g_autofree char *joined = text_join(job->options->ignored, ",");
    g_auto(GStrv) patterns = g_strsplit(joined, ",", 0);

    for (char **pattern = patterns; *pattern; pattern++)
        if (is_kind(*pattern, finding->cells[FINDING_KIND])) {
            finding_free(finding);
            return;
        }
    g_ptr_array_add(job->verdict.findings, finding);
}

static void take_lines(job_t *job, const GString *printed)
{
    g_auto(GStrv) lines = g_regex_split_simple("\r?\n", printed->str, G_REGEX_RAW, 0);

    for (char **line = lines; *line; line++) {
        finding_t *finding = finding_from_json(*line);

        if (finding)
            add_finding(job, finding);
        else if (line[1] || **line)
            g_string_append_printf(job->others, "%s\n", *line);
    }
}

static const char truncated[] = N_("The capture breaks off; what it holds was checked");

static void run_job(void *data, void *unused G_GNUC_UNUSED)
{
    job_t *job = data;
    GError **failure = &job->verdict.failure;
    g_autoptr(GString) printed = g_string_new("");
    g_auto(source_t) source = {0};
    tshark_outcome_t outcome = {0};

    /* Only a second pass can tell that an answer or a part never comes. */
    if (reading_open(&source, job->options, job->inputs, (source_wishes_t){.rereads = true}, failure)) {
        g_autoptr(GPtrArray) words = options_for_tshark(
            job->options, job->options->given & OPTION_JSON ? "hydro,check,json" : "hydro,check,json,translated",
            source_is_file(&source));

        tshark_run(&source.input, words, &(tshark_output_t){process_keep, printed, false}, &outcome, failure);
    }
    take_lines(job, printed);
    if (outcome.has_frame && outcome.is_broken) {
        g_clear_error(failure);
        add_finding(
            job, finding_new_error("capture.truncated", job->options->given & OPTION_JSON ? truncated : _(truncated)));
    }
    if (source_has_loss(&source))
        fail(failure, "not all of %s could be read", job->name);
    job->is_barren = outcome.is_barren || source.is_barren;
    g_async_queue_push(job->done, job);
}

static void free_job(void *data)
{
    job_t *job = data;

    g_ptr_array_unref(job->inputs);
    g_ptr_array_unref(job->verdict.findings);
    g_clear_error(&job->verdict.failure);
    g_string_free(job->others, true);
    g_async_queue_unref(job->done);
    g_free(job->name);
    g_free(job);
}

static job_t *new_job(const options_t *options, const input_t *input)
{
    job_t *job = g_new(job_t, 1);
    /* Typed data and standard input go by the words that were typed. */
    g_autofree char *name = !input                      ? text_join(options->interfaces, _(" and "))
                            : input->kind == INPUT_PIPE ? g_strdup(input->path)
                            : input->typed              ? g_strdup(input->typed)
                                                        : g_strdup(input->name);

    *job = (job_t){options,
                   inputs_new(),
                   .name = text_printable(name),
                   .argument = input ? input->argument : 0,
                   .is_named = !input || input->is_named,
                   .others = g_string_new(""),
                   .done = g_async_queue_new()};
    job->verdict = (verdict_t){job->name, g_ptr_array_new_with_free_func(finding_free), NULL};
    if (input)
        inputs_add(job->inputs, input, input->name, input->path);
    return job;
}

static void show(const job_t *job, output_t *output)
{
    GString *text = job->others;

    if (job->verdict.failure)
        terminal_tell("%s", job->verdict.failure->message);
    if (job->options->given & OPTION_JSON)
        findings_as_json(text, &job->verdict);
    else if (!job->verdict.failure || job->verdict.findings->len > 0)
        findings_as_text(text, &job->verdict, job->options->given & OPTION_EXPLAIN);
    output_write(text->str, text->len, output);
}

/* A read-me beside the logs is no failure, unless nothing else in its folder or archive has a frame. */
static void drop_passed_over(GPtrArray *jobs)
{
    g_autoptr(GHashTable) fruitful = g_hash_table_new(NULL, NULL);

    for (unsigned i = 0; i < jobs->len; i++)
        if (!((job_t *)jobs->pdata[i])->is_barren)
            g_hash_table_add(fruitful, GUINT_TO_POINTER(((job_t *)jobs->pdata[i])->argument));
    for (unsigned i = jobs->len; i-- > 0;) {
        const job_t *job = jobs->pdata[i];

        if (job->is_barren && !job->is_named && g_hash_table_contains(fruitful, GUINT_TO_POINTER(job->argument)))
            g_ptr_array_remove_index(jobs, i);
    }
}

static GPtrArray *run_jobs(const options_t *options, GPtrArray *inputs, output_t *output)
{
    GPtrArray *jobs = g_ptr_array_new_with_free_func(free_job);
    GThreadPool *pool = g_thread_pool_new(run_job, NULL, (int)g_get_num_processors(), false, NULL);

    if (!(options->given & OPTION_FOLLOW))
        inputs_unpack(inputs, false);
    for (unsigned i = 0; i < MAX(inputs->len, 1); i++) {
        g_ptr_array_add(jobs, new_job(options, inputs->len > 0 ? inputs->pdata[i] : NULL));
        g_thread_pool_push(pool, jobs->pdata[i], NULL);
    }
    for (unsigned i = 0; i < jobs->len; i++)
        show(g_async_queue_pop(((job_t *)jobs->pdata[i])->done), output);
    g_thread_pool_free(pool, false, true);
    drop_passed_over(jobs);
    return jobs;
}

static void write_junit(const GPtrArray *jobs, bool is_strict, output_t *report)
{
    g_autoptr(GString) text = g_string_new("<?xml version='1.0' encoding='utf-8'?>\n<testsuites name=\"hydrowire\">\n");

    for (unsigned i = 0; i < jobs->len; i++)
        findings_as_suite(text, &((job_t *)jobs->pdata[i])->verdict, is_strict);
    g_string_append(text, "</testsuites>\n");
    output_write(text->str, text->len, report);
}

static int status_of(const GPtrArray *jobs, bool is_strict)
{
    int status = STATUS_GOOD;

    for (unsigned i = 0; i < jobs->len; i++) {
        const verdict_t *verdict = &((job_t *)jobs->pdata[i])->verdict;

        if (verdict->failure)
            return STATUS_FAILED;
        for (unsigned j = 0; j < verdict->findings->len; j++)
            if (finding_fails(verdict->findings->pdata[j], is_strict))
                status = STATUS_FOUND_FAULT;
    }
    return status;
}

int command_check(options_t *options, GError **error)
{
    bool is_strict = options->given & OPTION_STRICT;
    g_autoptr(GPtrArray) inputs = reading_inputs(options, error);

    if (inputs && inputs->len > 1 && options->given & OPTION_FOLLOW)
        fail(error, "--follow takes one file");

    output_t *output = !inputs || *error ? NULL : output_open(options->output, error);

    if (!output)
        return STATUS_FAILED;

    /* The findings are shown even if this cannot be written. */
    output_t *report = options->junit ? output_open(options->junit, error) : NULL;
    g_autoptr(GPtrArray) jobs = run_jobs(options, inputs, output);
    int status = status_of(jobs, is_strict);

    if (report) {
        write_junit(jobs, is_strict, report);
        output_close(report, true, error);
    }
    output_close(output, status != STATUS_FAILED || output_has_rows(output), error);
    return *error ? STATUS_FAILED : status;
}
