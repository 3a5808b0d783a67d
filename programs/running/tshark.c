/* One run of tshark with our settings, and what its words on standard error mean.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/running/tshark.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/running/scratch.h"
#include "programs/running/stop.h"
#include "programs/running/terminal.h"
#include "programs/running/wireshark.h"

#define OWN "tshark: "
#define OURS OWN "hydro: "
#define FAILED OURS "failed: "
#define PROGRESS "hydro: progress "
#define OF_LOG "hydro: log "
#define REFUSAL "^tshark: .*\n\\(hydro: (?:failed: )?(.*)\\)"
#define NO_PLUGIN                                                                                                      \
    "Unknown protocol -- \"hydro\"|"                                                                                   \
    "Invalid -z argument \"hydro,|unknown preference.*hydro\\.(logs|take|lang)|hydro\\.(logs|take|lang).*unknown pref"
#define CHATTER "^(tshark: )?$|^Running as user|^ \\*\\* \\(tshark.* MESSAGE]"
#define BROKEN "cut short|damaged or corrupt"
#define EXTCAP_FAILED "Error (by|from) extcap"
#define LONGEST_CAUSE 6 /* lines; more are a list of all that tshark would have taken */

typedef struct {
    const tshark_input_t *input;
    tshark_outcome_t *outcome;
    GString *held; /* a complaint of tshark's own, and what follows it */
    bool has_two_passes;
} run_t;

static bool has_word(const GPtrArray *words, const char *pattern)
{
    for (unsigned i = 0; i < words->len; i++)
        if (text_matches(pattern, words->pdata[i]))
            return true;
    return false;
}

static GPtrArray *arguments_of(const tshark_input_t *input, const GPtrArray *options, bool dissects)
{
    GPtrArray *words = text_list();

    /* Stock dissectors own ports that stations really use, and serial bytes mean nothing until they are told to. */
    text_add(words, "-o", "tcp.try_heuristic_first:TRUE", "-o", "udp.try_heuristic_first:TRUE", "-d",
             "rtacser.data,hydro", NULL);
    if (!has_word(options, "^uat:user_dlts:.*=147"))
        text_add(words, "-o", "uat:user_dlts:\"User 0 (DLT=147)\",\"hydro\",\"0\",\"\",\"0\",\"\"", "-o",
                 "hydro.take_user0:TRUE", NULL);
    if (dissects)
        text_add(words, "-z", "hydro,presence", NULL);
    if (input->is_log)
        text_add(words, WIRESHARK_AS_LOG, "-o", "hydro.logs:always", NULL);
    if (input->is_endless)
        text_add(words, "-l", NULL);
    else if (!input->is_quiet && terminal_shows_progress())
        text_add(words, "-z", "hydro,progress", NULL);
    if (input->path)
        text_add(words, "-r", input->path, NULL);
    text_add_all(words, options);
    return words;
}

static void show_progress(const run_t *run, const char *numbers)
{
    char *next;
    int64_t pass = g_ascii_strtoll(numbers, &next, 10);
    int64_t packets = g_ascii_strtoll(next, &next, 10);
    int64_t offset = g_ascii_strtoll(next, NULL, 10);
    const tshark_input_t *input = run->input;
    g_autoptr(GString) state = g_string_new("");

    if (input->size > 0 && input->is_log == (pass == 0))
        g_string_printf(state, "%d%%, ", (int)(MIN(offset, input->size) * 100 / input->size));
    if (pass == 0)
        g_string_append_printf(state, _("%d MB read"), (int)(offset / 1000000));
    else
        g_string_append_printf(state, _("%u packets%s"), (unsigned)packets,
                               !run->has_two_passes ? ""
                               : pass == 1          ? _(", pass 1 of 2")
                                                    : _(", pass 2 of 2"));
    terminal_progress(input->name, "%s", state->str);
}

static void take_word_on_log(const run_t *run, const char *words)
{
    char *kind;
    uint64_t index = g_ascii_strtoull(words, &kind, 10);
    const char *cause = strstr(kind, ": ");

    if (cause && run->input->on_log)
        run->input->on_log(run->input->data, (unsigned)index,
                           g_str_has_prefix(kind, " barren")    ? TSHARK_BARREN_LOG
                           : g_str_has_prefix(kind, " foreign") ? TSHARK_FOREIGN_LOG
                                                                : TSHARK_FAILED_LOG,
                           cause + 2);
}

static void take_error_line(const char *line, void *data)
{
    run_t *run = data;
    const tshark_input_t *input = run->input;
    g_autoptr(GString) text = g_string_append_c(g_string_new(line), '\n');

    if (input->is_temporary)
        g_string_replace(text, input->path, input->name, 0);
    if (strcmp(line, OURS "no frame found") == 0)
        run->outcome->has_frame = false;
    else if (g_str_has_prefix(line, PROGRESS))
        show_progress(run, line + strlen(PROGRESS));
    else if (g_str_has_prefix(line, OF_LOG))
        take_word_on_log(run, line + strlen(OF_LOG));
    else if (g_str_has_prefix(line, OURS) && !g_str_has_prefix(line, FAILED))
        terminal_tell("%s: %s", input->name, line + strlen(OURS));
    else if (text_matches(CHATTER, line))
        return;
    else if (run->held->len > 0 || g_str_has_prefix(line, OWN))
        g_string_append(run->held, text->str);
    else
        terminal_write(SYSTEM_ERRORS, text->str, text->len);
}

static bool fail_for(const run_t *run, int status, GError **error)
{
    const char *held = run->held->str;
    g_autofree char *refusal = text_captured(REFUSAL, held, 1);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(run->held->str), "\n", 0);

    if (text_matches(NO_PLUGIN, held))
        return fail(error, "tshark does not load the plugin; `hydrowire doctor` says why");
    if (refusal) {
        run->outcome->is_barren = !text_matches("\\(hydro: failed: ", held);
        return fail(error, "no frame of a monitoring station in %s: %s", run->input->name, refusal);
    }
    if (g_str_has_prefix(held, FAILED))
        return fail(error, "%s", held + strlen(FAILED));
    if (!*held)
        return fail(error, "tshark failed on %s: exit status %d", run->input->name, status);
    run->outcome->is_broken = text_matches(BROKEN, held);
    return fail(error, "tshark failed on %s: %s", run->input->name,
                (g_strv_length(lines) > LONGEST_CAUSE ? lines[0] : held) + strlen(OWN));
}

static bool judge(const run_t *run, int status, GError **error)
{
    const tshark_input_t *input = run->input;
    /* A pipe that we close may be in the middle of a packet. */
    bool was_stopped = input->is_endless && stop_is_asked() && text_matches("cut short", run->held->str);

    if (status == PROCESS_CUT_SHORT)
        return true;
    if (!was_stopped && (status != 0 || text_matches(EXTCAP_FAILED, run->held->str)))
        return fail_for(run, status, error);
    if (!was_stopped)
        terminal_write(SYSTEM_ERRORS, run->held->str, run->held->len);
    run->outcome->is_barren = !run->outcome->has_frame && input->is_log;
    return run->outcome->has_frame ||
           fail(error, "no frame of a monitoring station in %s: looked %s", input->name,
                input->is_log ? _("in the bytes that it spells") : _("on TCP, UDP, serial and USB links"));
}

static bool run_program(run_t *run, wireshark_t *tshark, process_setup_t *setup, GError **error)
{
    const tshark_input_t *input = run->input;
    g_autofree char *folder = setup->is_live ? scratch_folder(error) : NULL;

    if (setup->is_live && !folder)
        return false;
    if (folder) { /* dumpcap keeps what it captures there */
        tshark->environment = g_environ_setenv(tshark->environment, "TMPDIR", folder, true);
        tshark->environment = g_environ_setenv(tshark->environment, "TEMP", folder, true);
    }

    process_t *process = process_start(tshark->words, tshark->environment, setup, error);

    if (!process)
        return false;
    if (setup->is_live)
        stop_gently(true);

    bool is_fed = !input->feed || input->feed(input->data, process, error);

    return judge(run, process_finish(process), error) && is_fed;
}

bool tshark_run(const tshark_input_t *input, const GPtrArray *options, const tshark_output_t *output,
                tshark_outcome_t *outcome, GError **error)
{
    g_autoptr(GPtrArray) arguments = arguments_of(input, options, !output->is_capture);
    g_auto(wireshark_t) tshark = {0};
    g_autoptr(GString) held = g_string_new("");
    tshark_outcome_t unwanted;
    run_t run = {input, outcome ? outcome : &unwanted, held, has_word(options, "^-2$")};
    process_setup_t setup = {output->take, output->data, take_error_line, &run, input->feed, .is_live = !input->path};

    *run.outcome = (tshark_outcome_t){.has_frame = true};
    return wireshark_prepare(&tshark, "tshark", arguments, error) && run_program(&run, &tshark, &setup, error);
}
