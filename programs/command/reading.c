/* What the commands that read have in common: from their options to a source, and on to an output.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/reading.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/text.h"

GPtrArray *reading_inputs(const options_t *options, GError **error)
{
    const char *outputs[] = {options->output, options->junit};

    if (options->interfaces->len > 0 && options->words->len > 0)
        fail(error, "%s reads an interface or an INPUT, but not both", options->command);
    if (options->interfaces->len == 0 && options->words->len == 0)
        fail(error, "%s needs an INPUT: a capture, a log, a folder, hex, or - for standard input", options->command);
    if (*error)
        return NULL;

    g_autoptr(GPtrArray) inputs = inputs_gather(options->words);

    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        if (inputs_have(inputs, outputs[i])) {
            fail(error, "%s is an input, and would be overwritten", outputs[i]);
            return NULL;
        }
    /* A name that is mistyped must not cost the file of an earlier run. */
    for (unsigned i = 0; i < inputs->len && options->output; i++) {
        const input_t *input = inputs->pdata[i];

        if (input->fault && input->is_named && input->path && !g_file_test(input->path, G_FILE_TEST_EXISTS)) {
            fail(error, "%s", input->fault->message);
            return NULL;
        }
    }
    return g_steal_pointer(&inputs);
}

bool reading_open(source_t *source, const options_t *options, GPtrArray *inputs, source_wishes_t wishes, GError **error)
{
    wishes.settings = options->settings;
    wishes.follows = options->given & OPTION_FOLLOW;
    wishes.rereads = wishes.rereads || options->rereads;
    if (inputs->len > 0)
        return source_open(source, inputs, &wishes, error);

    g_autofree char *names = text_join(options->interfaces, _(" and "));

    source_open_live(source, names);
    return true;
}

void reading_show_as_it_comes(const source_t *source, output_t *output)
{
    if (source->stream)
        stream_set_output(source->stream, output);
    else if (source->input.is_endless)
        output_go_live(output);
}

int reading_close(const source_t *source, output_t *output, GError **error)
{
    /* A run that gives no row must not cost the file of an earlier one. */
    output_close(output, !*error || output_has_rows(output), error);
    return *error || source_has_loss(source) ? STATUS_FAILED : STATUS_GOOD;
}
