/* hydrowire gui and hydrowire tshark: Wireshark's own programs, with the plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/launch.h"

#include "programs/base/child.h"
#include "programs/base/failure.h"
#include "programs/base/text.h"
#include "programs/command/places.h"
#include "programs/command/profile.h"
#include "programs/command/reading.h"
#include "programs/running/wireshark.h"

static bool add_source(GPtrArray *words, source_t *source, const options_t *options, GError **error)
{
    g_autoptr(GPtrArray) inputs = reading_inputs(options, error);

    if (!inputs || !reading_open(source, options, inputs, (source_wishes_t){.rereads = true}, error))
        return false;
    if (source_is_file(source))
        text_add(words, "-r", source->input.path, NULL);
    else
        text_add(words, "-k", "-i", source->input.path, NULL);
    if (source->input.is_log)
        text_add(words, WIRESHARK_AS_LOG, NULL);
    return true;
}

int command_gui(options_t *options, GError **error)
{
    g_autofree char *prefix = places_prefix();
    g_autofree char *path = wireshark_find("wireshark", error);
    g_autoptr(GPtrArray) words = text_list();
    g_auto(source_t) source = {0};
    g_auto(wireshark_t) wireshark = {0};

    text_add(words, "-C", PROFILE_NAME, NULL);
    if (!path || !profile_install(prefix, error) ||
        (options->words->len > 0 && !add_source(words, &source, options, error)))
        return STATUS_FAILED;
    text_add_all(words, options->tshark);

    process_t *process = wireshark_prepare(&wireshark, "wireshark", words, error)
                             ? process_start(wireshark.words, wireshark.environment,
                                             &(process_setup_t){.is_fed = source.input.feed}, error)
                             : NULL;

    if (process && source.input.feed)
        source.input.feed(source.input.data, process, error);
    return process ? process_finish(process) : STATUS_FAILED;
}

int command_tshark(char **words, GError **error)
{
    g_autoptr(GPtrArray) arguments = text_list();
    g_auto(wireshark_t) tshark = {0};

    for (; *words; words++)
        text_add(arguments, *words, NULL);
    if (wireshark_prepare(&tshark, "tshark", arguments, error)) {
        g_ptr_array_add(tshark.words, NULL);
        child_hand_over((char **)tshark.words->pdata, tshark.environment);
        fail_to(error, "run", tshark.words->pdata[0]);
    }
    return STATUS_FAILED;
}
