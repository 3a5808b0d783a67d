/* Walks a data field. A trial walk has no frame and no tree, and only finds out how well a layout fits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"
#include "common/links/hypotheses.h"

/* Bits, since a frame may suit several. */
typedef enum {
    SL427_2008 = 1,
    SL427_2012 = 2,
    SL427_2016 = 4,
    SL427_2021 = 8,
} sl427_edition_t;

#define SL427_SZY (SL427_2012 | SL427_2016)
#define SL427_EDITIONS (SL427_SZY | SL427_2021)

typedef struct {
    hydro_frame_t *frame;
    const hydro_frame_t *origin; /* the same in a trial too, but NULL in a probe */
    hydro_trial_t *trial;        /* NULL unless it is one */
    proto_tree *tree;
    tvbuff_t *tvb;
    const uint8_t *bytes; /* all of tvb */
    int offset;
    int end;

    const hydro_row_t *function;
    unsigned type;
    hydro_direction_t direction;
    sl427_edition_t edition;
    unsigned editions; /* that are left, with that one */
    unsigned known;    /* the editions that the station may be of, by its earlier frames */
    bool by_selector;  /* a stored series is of the kind of its selector, not of its type code */
    unsigned parts;    /* that it was joined from, or 0 */
    bool verified;     /* the check code holds */

    /* Of the values that follow. */
    hydro_time_t observed;
    bool in_series;
    const char *channel;
    unsigned meter; /* the same as a number */
    const char *statistic;
    const char *remark; /* that makes them suspect */
    int hf_limit;       /* they are limits under this field, and no readings; or 0 */

    const char *flow_note; /* once it is said how a flow meter is read */
    bool misfit;
    unsigned faults; /* values that are none */
} sl427_cursor_t;

typedef void sl427_layout_t(sl427_cursor_t *cursor);

void sl427_register_cursor(const hydro_protocol_ids_t *ids);

int sl427_left(const sl427_cursor_t *cursor);
hydro_place_t sl427_rest(const sl427_cursor_t *cursor);

/* Whether a repeated item goes on. Its first is due even where nothing is left. */
bool sl427_has_item(const sl427_cursor_t *cursor, unsigned number);

/* The next bytes, or NULL and a misfit. */
const uint8_t *sl427_take(sl427_cursor_t *cursor, int count, hydro_place_t *at);

/* Takes a binary number, low byte first, and adds it as `hf`. Gives 0 on a misfit. `at` may be NULL; else it becomes
 * the place of the number, with the new item as its tree. */
uint32_t sl427_take_uint(sl427_cursor_t *cursor, int count, int hf, hydro_place_t *at);

/* Takes a byte that should be a code of `table`, and names it in the summary. */
void sl427_take_code(sl427_cursor_t *cursor, int hf, const hydro_table_t *table);

/* Says that `code` is not what the function's clause allows. */
void sl427_flag_code(sl427_cursor_t *cursor, const char *name, unsigned code, const char *expected);

/* Adds a clock that is given as YYMMDD[hh[mm[ss]]]. */
hydro_time_t sl427_add_clock(sl427_cursor_t *cursor, hydro_place_t at, int hf, const uint8_t *bcd, size_t length);

/* The trial fits no better than that. */
void sl427_strain(const sl427_cursor_t *cursor, hydro_grade_t grade);

/* These two do nothing in a trial. The first gives its message, or NULL. */
const char *sl427_expert(const sl427_cursor_t *cursor, proto_item *item, expert_field *expert, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
#define sl427_detail(cursor, ...) ((cursor)->frame ? hydro_frame_detail((cursor)->frame, __VA_ARGS__) : (void)0)
