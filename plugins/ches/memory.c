/* The commands of a link are a chain, and each instrument has its place in it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/ches/memory.h"

#include "tables/ches_functions.h"

#define MAX_WALK 64
/* After a longer pause, the host has given up the command before. The text sets no time. */
#define BURST_SECONDS 1.0
#define ONCE 0x0000
#define STORE_ONLY 0x1111

/* Numbers of commands. */
typedef struct {
    uint32_t answered;
    uint32_t answered_after; /* the link's last at that time */
    uint32_t sampled_before; /* the link's next at the last unasked sample, or 0 */
} progress_t;

static const char spoken_topic;
static const char command_topic;
static const char progress_topic;

bool ches_is_spoken(const hydro_site_t *site)
{
    return hydro_known(site, (hydro_subject_t){&spoken_topic, "", site->link}).value;
}

void ches_learn_spoken(const hydro_frame_t *frame)
{
    hydro_learn(frame->pinfo, &frame->site, (hydro_subject_t){&spoken_topic, "", frame->site.link}, "", 1);
}

static const ches_command_t *last_command(const hydro_site_t *site)
{
    return hydro_known(site, (hydro_subject_t){&command_topic, "", site->link}).value;
}

static uint32_t last_number(const hydro_site_t *site)
{
    const ches_command_t *last = last_command(site);

    return last ? last->number : 0;
}

void ches_learn_command(hydro_frame_t *frame, ches_command_t command)
{
    command.earlier = last_command(&frame->site);
    command.number = last_number(&frame->site) + 1;
    frame->teaches = true;
    hydro_learn(frame->pinfo, &frame->site, (hydro_subject_t){&command_topic, "", frame->site.link}, &command,
                sizeof command);
}

static hydro_subject_t progress_subject(const hydro_site_t *site, unsigned instrument)
{
    return (hydro_subject_t){&progress_topic, "", (uint64_t)site->link << 32 | instrument << 16};
}

bool ches_is_heard(const hydro_site_t *site, unsigned instrument)
{
    return hydro_known(site, progress_subject(site, instrument)).value;
}

static progress_t progress_of(const hydro_site_t *site, unsigned instrument)
{
    const progress_t *progress = hydro_known(site, progress_subject(site, instrument)).value;

    return progress ? *progress : (progress_t){0};
}

void ches_learn_answer(hydro_frame_t *frame, unsigned instrument, const ches_command_t *command)
{
    progress_t progress = progress_of(&frame->site, instrument);

    progress.answered = command->number;
    progress.answered_after = last_number(&frame->site);
    frame->teaches = true;
    hydro_learn(frame->pinfo, &frame->site, progress_subject(&frame->site, instrument), &progress, sizeof progress);
}

void ches_learn_sample(const hydro_frame_t *frame, unsigned instrument)
{
    progress_t progress = progress_of(&frame->site, instrument);

    progress.answered = progress.answered_after = last_number(&frame->site);
    progress.sampled_before = progress.answered + 1;
    hydro_learn(frame->pinfo, &frame->site, progress_subject(&frame->site, instrument), &progress, sizeof progress);
}

static bool addresses(const ches_command_t *command, unsigned instrument)
{
    /* The example of 7.6.4 asks all instruments for their identifiers under 0000. */
    return command->instrument == instrument || command->instrument >= CHES_FIRST_GROUP ||
           (command->function == CHES_IDENTIFIER_QUERY->code && command->instrument == 0) ||
           (command->function == CHES_SET_IDENTIFIER->code && command->parameter == instrument);
}

static bool changes_mode(const ches_command_t *command)
{
    return command->function == CHES_COMMAND_MODE->code || command->function == CHES_SLEEP_MODE->code;
}

/* Whether a command stays open when `next` follows it. Not one that may well have no reply (appendix C). */
static bool outlasts(const ches_command_t *command, const ches_command_t *next)
{
    const hydro_row_t *function = hydro_table_find(&ches_functions, command->function);
    bool is_repeated = command->function == next->function && command->parameter == next->parameter;

    return function && function->layout != CHES_FUNCTIONS_FREE && function != CHES_START && !changes_mode(command) &&
           !is_repeated && nstime_to_sec(&next->time) - nstime_to_sec(&command->time) <= BURST_SECONDS;
}

/* They are answered in turn. But those sent since the last reply go first, or one lost reply would shift all others. */
ches_open_t ches_open_commands(const hydro_site_t *site, unsigned instrument)
{
    const ches_command_t *command = last_command(site);
    const ches_command_t *next = NULL;
    progress_t progress = progress_of(site, instrument);
    ches_open_t open = {0};
    unsigned fresh = 0;

    for (int i = 0; i < MAX_WALK && open.count < CHES_MAX_OPEN; i++, command = command->earlier) {
        if (!command || command->damaged || command->number <= progress.answered)
            break;
        if (!addresses(command, instrument) || (next && !outlasts(command, next)))
            continue;

        unsigned place = command->number > progress.answered_after ? 0 : fresh;

        for (unsigned later = open.count++; later > place; later--)
            open.commands[later] = open.commands[later - 1];
        open.commands[place] = next = command;
        fresh += command->number > progress.answered_after;
    }
    return open;
}

ches_mode_t ches_mode_of(const hydro_site_t *site, unsigned instrument, const ches_command_t *asked)
{
    const ches_command_t *command = last_command(site);
    progress_t progress = progress_of(site, instrument);

    for (int i = 0; i < MAX_WALK && command && command->number >= progress.sampled_before;
         i++, command = command->earlier) {
        if (command->damaged || !addresses(command, instrument))
            continue;
        if (command->function == CHES_START->code)
            return (command->parameter == ONCE ? command->number > progress.answered : command->parameter != STORE_ONLY)
                       ? CHES_SAMPLING
                       : CHES_IDLE;
        if (command->number < asked->number && (command->function == CHES_STOP->code || changes_mode(command)))
            return CHES_IDLE;
    }
    return progress.sampled_before != 0 ? CHES_SAMPLING : progress.answered != 0 ? CHES_IDLE : CHES_UNSEEN;
}
