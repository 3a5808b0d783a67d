/* The envelope that SL/T 427 (6.3.3) and format II of SL/T 812.1 (7.3.4.3) share: 68 L 68 C [DIVS] A AFN.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/ft12.h"
#include "common/links/transfer.h"

#include <epan/prefs.h>

#define HYDRO_ADDRESS_BYTES 5

typedef struct {
    hydro_ft12_t shape;
    const uint8_t *bytes;
    unsigned stated; /* L */
    hydro_direction_t direction;
    bool divided;
    unsigned code; /* the low bits of C */
    unsigned divs;
    int address; /* offsets */
    int data;
    unsigned function;

    /* Once its length is known. */
    int length;
    int data_end;
} hydro_envelope_t;

typedef enum {
    HYDRO_ENVELOPE_DETECT,
    HYDRO_ENVELOPE_SL427,
    HYDRO_ENVELOPE_SL812,
} hydro_envelope_owner_t;

/* What a protocol makes of the envelope. */
typedef struct {
    hydro_envelope_owner_t owner;
    bool long_length; /* L may have two bytes */
    const char *clause;
    /* Whether the function is one of the protocol's, in a frame of that control field and length. */
    bool (*knows)(const hydro_envelope_t *envelope);
    /* Whether the data of such a frame parses whole. */
    bool (*fits)(const hydro_envelope_t *envelope);
    /* Whether a frame whose function it does not know is one of its own all the same. May be NULL. */
    bool (*fits_maker)(const hydro_envelope_t *envelope);

    hydro_ft12_fields_t ft12;
    int hf_control;
    int hf_code;
    int hf_dir;
    int hf_div;
    int hf_fcb;
    int hf_divs;
    int hf_part;
} hydro_dialect_t;

void hydro_envelope_register(const hydro_protocol_ids_t *hydro, module_t *preferences);
void hydro_envelope_register_fields(const hydro_protocol_ids_t *ids, hydro_dialect_t *dialect);

/* HYDRO_VERIFIED if the bytes start with an envelope up to its AFN. */
hydro_verdict_t hydro_envelope_read(const hydro_dialect_t *dialect, const uint8_t *bytes, int length, int header,
                                    hydro_envelope_t *envelope);
hydro_match_t hydro_envelope_match(const hydro_dialect_t *dialect, hydro_envelope_t *envelope, int length, bool final);

/* A probe, for frames whose length is L. */
hydro_match_t hydro_envelope_probe(const hydro_dialect_t *dialect, const uint8_t *bytes, int length, bool final);

/* The envelope of a frame that the probe matched. */
hydro_envelope_t hydro_envelope_of(const hydro_dialect_t *dialect, tvbuff_t *tvb);
void hydro_envelope_set_length(hydro_envelope_t *envelope, int length);

/* Adds what comes before the address. `at` is the frame. */
void hydro_envelope_add_header(hydro_frame_t *frame, hydro_place_t at, const hydro_dialect_t *dialect,
                               const hydro_envelope_t *envelope);

/* Adds `data` as a part of a divided message. Gives the message if it is now whole. */
hydro_whole_t hydro_envelope_add_part(hydro_frame_t *frame, hydro_place_t data, const hydro_dialect_t *dialect,
                                      const hydro_envelope_t *envelope);

/* Links a part and its acknowledgement. */
void hydro_envelope_link_part(hydro_frame_t *frame, hydro_place_t at, const hydro_envelope_t *envelope,
                              bool acknowledges);

/* Links an undivided frame to the last part of the message that it answers. */
void hydro_envelope_answer_parts(hydro_frame_t *frame, hydro_place_t at);

/* A countdown has no total, so only the content shows that `count` parts are not all. Gives the message. */
const char *hydro_envelope_flag_headless(hydro_frame_t *frame, proto_item *item, unsigned count, const char *clause);

/* Notes a frame that was captured more than `allowed` minutes from its time. */
void hydro_envelope_check_delay(hydro_frame_t *frame, proto_item *item, hydro_time_t sent, unsigned allowed,
                                const char *clause);
