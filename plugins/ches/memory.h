/* Which commands of a link an instrument may still answer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"
#include "common/links/learned_facts.h"

#define CHES_FIRST_GROUP 0xFF00
#define CHES_MAX_OPEN 8

typedef struct ches_command {
    nstime_t time;
    uint32_t side;
    uint32_t packet;
    uint32_t instrument;
    uint32_t function;
    uint32_t parameter;
    bool damaged;
    /* Filled in by ches_learn_command. */
    uint32_t number; /* on its link, from 1 */
    const struct ches_command *earlier;
} ches_command_t;

/* The likeliest to be answered next comes first. */
typedef struct {
    const ches_command_t *commands[CHES_MAX_OPEN];
    unsigned count;
} ches_open_t;

/* Whether the link has had a frame of CHES, and one of that instrument. */
bool ches_is_spoken(const hydro_site_t *site);
bool ches_is_heard(const hydro_site_t *site, unsigned instrument);
void ches_learn_spoken(const hydro_frame_t *frame);

void ches_learn_command(hydro_frame_t *frame, ches_command_t command);
ches_open_t ches_open_commands(const hydro_site_t *site, unsigned instrument);

/* The instrument answers a command, which closes those before it too. */
void ches_learn_answer(hydro_frame_t *frame, unsigned instrument, const ches_command_t *command);

/* The instrument sends a sample while no command is open. */
void ches_learn_sample(const hydro_frame_t *frame, unsigned instrument);

typedef enum {
    CHES_UNSEEN,
    CHES_IDLE,
    CHES_SAMPLING,
} ches_mode_t;

/* Whether samples are to be expected from the instrument while `asked` is open. */
ches_mode_t ches_mode_of(const hydro_site_t *site, unsigned instrument, const ches_command_t *asked);
