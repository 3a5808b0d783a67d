/* Tree items that every protocol needs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/codecs/number.h"
#include "common/frame/frame.h"
#include "common/tables/table.h"

/* Where an item goes: its tree, and its bytes. */
typedef struct {
    proto_tree *tree;
    tvbuff_t *tvb;
    int offset;
    int length;
} hydro_place_t;

/* The first `length` bytes. Never NULL, which tvb_get_ptr may give for a message whose parts are all empty. */
const uint8_t *hydro_bytes_of(tvbuff_t *tvb, int length);

extern const unit_name_string hydro_units_minutes;
extern const unit_name_string hydro_units_seconds;

void hydro_items_register(const hydro_protocol_ids_t *hydro);

/* Items whose value is given, because the bytes spell it in BCD or in text. */
proto_item *hydro_add_uint(hydro_place_t at, int hf, uint32_t value);
proto_item *hydro_add_string(hydro_place_t at, int hf, const char *value);
proto_item *hydro_add_number(hydro_place_t at, int hf, const hydro_decimal_t *number, const char *unit);
proto_item *hydro_add_time(hydro_place_t at, int hf, hydro_time_t time);

/* Gives the item of a sample its own time, if that is known. */
void hydro_add_sample_time(hydro_place_t at, proto_item *sample, hydro_time_t time);

/* One flag for each row of a table of bits. */
void hydro_add_bits(hydro_place_t at, const hydro_table_t *bits, uint32_t value);

/* Tells the frame of the alarms in a word: the bits that are set, and whose rows have the layout `alarm`. */
void hydro_add_alarms(hydro_frame_t *frame, const hydro_table_t *bits, int alarm, uint32_t value);

/* The same place, under an item. */
hydro_place_t hydro_under(hydro_place_t at, proto_item *item, int ett);

/* A generated link to a packet, unless its number is 0. */
void hydro_add_link(proto_tree *tree, tvbuff_t *tvb, int hf, uint32_t packet);

/* Bytes that we cannot explain. The caller adds the expert item that says why. */
proto_item *hydro_add_undecoded(hydro_place_t at);

/* A value that the device marks as absent. */
proto_item *hydro_add_missing(hydro_place_t at, const char *code, const char *label);

/* A value that is no number. `expected` is what it should be, as "BCD digits (7.3.2.3.4)". */
proto_item *hydro_add_bad_value(hydro_frame_t *frame, hydro_place_t at, const char *label, const char *expected);

/* The same for a reading, which gets its item, its flag and its remark. */
void hydro_add_bad_reading(hydro_frame_t *frame, hydro_place_t at, const char *label, const char *expected,
                           hydro_reading_t *reading);

/* The same as hydro_add_time, with a note if the station's clock was never set. */
proto_item *hydro_add_station_time(hydro_frame_t *frame, hydro_place_t at, int hf, hydro_time_t time);

/* Bytes that should be the time `hf`. `fault` is as hydro_clock_fault gives it. */
void hydro_add_bad_time(hydro_frame_t *frame, hydro_place_t at, int hf, const char *fault, const char *clause);

/* Adds a clock that is given as BCD in the order YYMMDD[hh[mm[ss]]], or says what is wrong with it. */
hydro_time_t hydro_add_clock(hydro_frame_t *frame, hydro_place_t at, int hf, const uint8_t *bcd, size_t length,
                             const char *clause);

/* Upper-case hex digits that last as long as the packet. */
const char *hydro_hex_digits(hydro_frame_t *frame, const uint8_t *bytes, size_t count);

/* The number of a meter or an input, as the channel of a reading. */
const char *hydro_channel(hydro_frame_t *frame, unsigned number);

/* Text in UTF-8 or, failing that, GB 18030, without the NULs that pad it. */
const char *hydro_get_text(hydro_frame_t *frame, hydro_place_t at);

/* The start of a text from the wire, with its control characters escaped: for a message, or in the summary line. */
const char *hydro_printable(hydro_frame_t *frame, const char *text);
void hydro_frame_quote(hydro_frame_t *frame, const char *text);

/* These set the frame's checksum status. The second is for a code that the caller has read, as from hex digits. */
proto_item *hydro_add_checksum(hydro_frame_t *frame, hydro_place_t at, int hf, uint32_t computed);
proto_item *hydro_add_read_checksum(hydro_frame_t *frame, hydro_place_t at, int hf, uint32_t sent, uint32_t computed);

/* Says of the item of a check code that it is correct, or what the `right` one is. */
void hydro_judge_checksum(hydro_frame_t *frame, hydro_place_t at, proto_item *item, const char *right);
void hydro_add_checksum_status(hydro_frame_t *frame, hydro_place_t at, proto_checksum_enum_e status);
void hydro_add_unchecked(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb); /* it has no check code, by design */
void hydro_add_unverified(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb);

/* Says that a frame has `length` bytes where its header declares more. */
void hydro_flag_truncated(hydro_frame_t *frame, proto_item *item, int length, int declared, const char *clause);
