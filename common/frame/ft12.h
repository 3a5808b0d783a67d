/* Frames of the form 68 L 68 ... CS 16, which three protocols derive from FT1.2 of IEC 60870-5-1.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"

#define HYDRO_FT12_START 0x68
#define HYDRO_FT12_END 0x16
#define HYDRO_FT12_TRAILER 2

typedef struct {
    int header;   /* up to and with the second 68 */
    int declared; /* the length of the frame, by its header */
    int shortest;
    int longest;
    /* The check code, continued from that of the bytes before. It starts at 0. */
    uint8_t (*check)(uint8_t code, const uint8_t *bytes, size_t length);
    const char *clause;
} hydro_ft12_t;

typedef struct {
    int start;
    int length;
    int checksum;
    int end;
} hydro_ft12_fields_t;

void hydro_ft12_register(const hydro_protocol_ids_t *hydro);
void hydro_ft12_register_fields(const hydro_protocol_ids_t *ids, hydro_ft12_fields_t *fields);

/* Whether the bytes start with 68 L L 68 and are a frame of IEC 60870-5-101, whose two L look like one of two bytes. */
bool hydro_ft12_is_iec(const uint8_t *bytes, int length);

/* The verdict and the length. Only a frame whose start is `plausible` is taken in spite of a wrong length. */
hydro_match_t hydro_ft12_match(const hydro_ft12_t *shape, const uint8_t *bytes, int length, bool final, bool plausible);

/* For a frame as it was matched: whether it has its trailer, and whether its check code holds. */
bool hydro_ft12_is_whole(const hydro_ft12_t *shape, const uint8_t *bytes, int length);
bool hydro_ft12_verifies(const hydro_ft12_t *shape, const uint8_t *bytes, int length);

/* `at` is the frame. `stated` is the number in its length field. */
void hydro_ft12_add_header(hydro_frame_t *frame, hydro_place_t at, const hydro_ft12_t *shape,
                           const hydro_ft12_fields_t *fields, unsigned stated);
void hydro_ft12_add_trailer(hydro_frame_t *frame, hydro_place_t at, const hydro_ft12_t *shape,
                            const hydro_ft12_fields_t *fields);
