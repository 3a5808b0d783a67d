/* A group of a body: an identifier and its data (7.3.2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/reader.h"
#include "tables/sl812_elements.h"

/* Ways to read a body. */
enum {
    SL812_SECONDS = 1,      /* observation times have a sixth byte (7.3.3.3.7 b) */
    SL812_MILLISECONDS = 2, /* and two more */
    SL812_DIGITS = 4,       /* definition bytes count digits, as the examples of G.4.2 do */
    SL812_SERIES = 8,       /* a time step is followed by one identifier and many values */
    SL812_TAIL = 16,        /* single elements follow a series */
    SL812_PAIR = 32,        /* a series has two identifiers */
};

typedef struct {
    const hydro_table_t *table;
    unsigned dialect;
    bool no_data;    /* a query: identifiers alone */
    bool with_class; /* a station address is followed by the station's class */
    bool after_step; /* kept by sl812_read_group */
    bool saw_step;
} sl812_grammar_t;

typedef enum {
    SL812_WHOLE,
    SL812_CUT,           /* the body ends before `wanted` bytes */
    SL812_NO_IDENTIFIER, /* no group starts here */
    SL812_NO_WIDTH,      /* a maker's identifier that does not give its length */
    SL812_NO_ORDER,      /* a series of two elements, whose samples may go by time or by element */
} sl812_group_state_t;

typedef struct {
    sl812_group_state_t state;
    const hydro_row_t *row; /* NULL for an identifier that the table lacks */
    int layout;             /* the row's, for a row of the element table */
    unsigned code;          /* FFxx if extended; 0 for an unknown ASCII name */
    int offset;
    int name_length; /* ASCII: the identifier without its separator */
    int data_offset;
    int data_end;
    int class_offset; /* 0 if there is no class */
    int end;
    int wanted;
    unsigned definition; /* HEX/BCD only (table 12) */
    unsigned decimals;
    int width;      /* the bytes of one sample, where the data has several of one size */
    bool is_series; /* HEX/BCD only */
    bool has_tail;  /* the series ends where single elements seem to start */
} sl812_group_t;

/* How a definition byte suits the format of its element. A misread body seldom has many that do. */
typedef enum {
    SL812_UNLIKELY,
    SL812_LIKELY, /* it has fewer decimals, or another width */
    SL812_AS_PRINTED,
} sl812_suitability_t;

#define SL812_SLOTS 12 /* in an hour's array */

/* The bytes of one sample of DRP or DRZ, else 0. */
static inline int sl812_slot_bytes(int layout)
{
    return layout == SL812_ELEMENTS_RAIN_SLOTS ? 1 : layout == SL812_ELEMENTS_LEVEL_SLOTS ? 2 : 0;
}
