/* Chooses among the ways to read a body: by edition, byte order, width or dialect.
 *
 * 1. A standard's own reading that fits well wins over every departure, however odd a value is.
 * 2. Else what the station has proved decides. Only a frame that fits one way alone proves anything.
 * 3. If readings that differ are left, or a departure that nothing confirms, the frame's readings are suspect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/frame.h"

#define HYDRO_MAX_HYPOTHESES 16

typedef enum {
    HYDRO_STANDARD,
    HYDRO_OPTION, /* the text allows it, but it is so seldom used that it is tried only where a departure would be */
    HYDRO_DEPARTURE,
} hydro_standing_t;

typedef struct {
    const char *name; /* ends a sentence that starts "Read": "as SZY206-2016" */
    unsigned trait;   /* the bit by which a station is remembered to do so */
    hydro_standing_t standing;
} hydro_hypothesis_t;

/* How well a hypothesis fits the structure of a body: its lengths, identifiers and times. */
typedef enum {
    HYDRO_NO_FIT,
    HYDRO_POOR_FIT, /* the lengths do, but something else that every sound frame has right is wrong */
    HYDRO_RARE_FIT, /* all does, but as hardly any device sends it, or as chance might have it */
    HYDRO_GOOD_FIT,
    HYDRO_CONFIRMED_FIT, /* and something besides bears it out, such as the time of the capture */
} hydro_grade_t;

/* What reading under one hypothesis gives. */
typedef struct {
    hydro_grade_t grade;
    unsigned oddities;    /* values that are none, or unlikely. Of readings in doubt, that with the fewest is shown */
    uint32_t context;     /* tells apart readings that would give the same values other times or stations */
    bool is_compared;     /* with another. Else its values need not be given */
    uint32_t digest;      /* of all that it would show */
    wmem_array_t *values; /* kept only when there is a doubt to describe */
} hydro_trial_t;

/* The trial finds a value. `text` is empty if it is no number. */
void hydro_trial_value(hydro_trial_t *trial, const char *code, unsigned channel, const char *text);

/* It finds something else that would be shown, such as a setting. */
void hydro_trial_other(hydro_trial_t *trial, uint32_t digest);

typedef struct {
    const hydro_hypothesis_t *hypotheses; /* of two that tie, the earlier is shown */
    unsigned count;
    /* Reads the body under one of them. It shows nothing and changes nothing but the trial. */
    void (*read)(const void *body, unsigned hypothesis, hydro_trial_t *trial);
    const void *topic; /* that a station's traits are remembered under, or NULL */
    /* In a doubt among these traits alone, the readings on which all agree are spared. A trial's values must then be
     * the frame's next readings, in order. */
    unsigned row_by_row;
    expert_field *expert;   /* that tells of a doubt; NULL for hydro.guess */
    const char *preference; /* that decides */
} hydro_question_t;

typedef struct {
    unsigned traits; /* that the user's preference allows, and thereby confirms; 0 if it is not set */
    bool teaches;    /* the frame is sound, and speaks for its station */
} hydro_terms_t;

typedef struct {
    int hypothesis;  /* to show, or -1 if none fits */
    unsigned traits; /* of all that are left, with that one */
    hydro_grade_t grade;
} hydro_answer_t;

void hydro_hypotheses_register(const hydro_protocol_ids_t *hydro);

/* The traits that the frame's station may have, by its earlier frames; 0 if they have proved nothing. */
unsigned hydro_proved(const hydro_frame_t *frame, const void *topic);

/* A doubt gets its expert item, and marks the readings that the frame reports from now on. */
hydro_answer_t hydro_choose(hydro_frame_t *frame, const hydro_question_t *question, const void *body,
                            hydro_terms_t terms);
