/* Reads fields in either encoding, so that a layout is written once for both (7.3.3.1.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"

typedef struct {
    hydro_frame_t *frame;
    proto_tree *tree;
    tvbuff_t *tvb;
    const uint8_t *bytes; /* all of tvb */
    int offset;
    int end;
    bool ascii;
    bool low_first;          /* format II (7.3.4.3.1) */
    bool definition_first;   /* so are its identifiers */
    bool addresses_reversed; /* the body has the station's own address the other way round than the header */
    bool not_sl651;          /* the frame is of a kind that only SL/T 812.1 has */
    hydro_time_t sent;       /* once it is read */
    bool failed;             /* it met a fault, said so, and gave up the rest */
} sl812_reader_t;

/* A field as HEX/BCD has it in format I. In ASCII its place includes the spaces around it. */
typedef struct {
    hydro_place_t at;
    const uint8_t *bytes;
    int count;
} sl812_field_t;

void sl812_register_reader(const hydro_protocol_ids_t *ids);

sl812_reader_t sl812_reader(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, int offset, int end, bool ascii);

/* A reader of all of other bytes, in the same encoding. */
sl812_reader_t sl812_reader_in(const sl812_reader_t *reader, tvbuff_t *tvb);

/* A reader of a part of the same bytes. */
sl812_reader_t sl812_reader_of(const sl812_reader_t *reader, proto_tree *tree, int offset, int end);

hydro_place_t sl812_place(const sl812_reader_t *reader, int offset, int end);

/* The first offset from `offset` on that holds no ASCII separator, and the first that holds one. */
int sl812_skip_spaces(const sl812_reader_t *reader, int offset);
int sl812_skip_word(const sl812_reader_t *reader, int offset);

bool sl812_at_end(const sl812_reader_t *reader);

/* How many bytes of HEX/BCD the rest stands for. */
int sl812_remaining(const sl812_reader_t *reader);

/* Reads a field of `count` bytes, if it is there. */
bool sl812_try_take(sl812_reader_t *reader, int count, sl812_field_t *field);

/* The same, but its absence is a fault. `what` is as "the send time". */
bool sl812_take(sl812_reader_t *reader, int count, const char *what, sl812_field_t *field);

/* Takes a binary number and adds it as `hf`. Gives -1 on a fault. */
int sl812_take_uint(sl812_reader_t *reader, int count, int hf, proto_item **item);

/* Takes a BCD time and adds it as `hf`. */
hydro_time_t sl812_take_time(sl812_reader_t *reader, int count, int hf, const char *clause);

/* It is a fault if nothing is left for `what`. */
bool sl812_expect(sl812_reader_t *reader, const char *what);

/* Gives up the rest, which is too short for the `count` bytes of `what`. */
void sl812_fail_short(sl812_reader_t *reader, const char *what, int count);

/* Notes ASCII groups whose last word ends with the body. */
void sl812_check_final_space(const sl812_reader_t *reader);

/* Shows what is left after `what` as a fault. */
void sl812_finish(sl812_reader_t *reader, const char *what);
