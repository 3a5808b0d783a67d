/* One packet, as the parts of the dissector see it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/hj212/framing.h"
#include "plugins/hj212/syntax.h"

#define HJ212_WANTS_ANSWER 1
#define HJ212_SPLIT 2
#define HJ212_VERSION_2025 2

/* The system whose factors are meters, and whose suffixes are quantities. */
#define HJ212_POWER_USE 80

/* The uploads that come at set times. */
enum {
    HJ212_REAL_TIME_DATA = 2011,
    HJ212_DAILY_DATA = 2031,
    HJ212_MINUTE_DATA = 2051,
    HJ212_HOURLY_DATA = 2061,
};

enum {
    HJ212_REQUEST_ANSWER = 9011,
    HJ212_RESULT = 9012,
    HJ212_NOTICE_ANSWER = 9013,
    HJ212_DATA_ANSWER = 9014,
};

typedef enum {
    HJ212_2005 = 2005,
    HJ212_2017 = 2017,
    HJ212_2025 = 2025,
} hj212_edition_t;

/* The keys of the header, in the order of table 3. */
typedef enum {
    HJ212_QN,
    HJ212_ST,
    HJ212_CN,
    HJ212_PW,
    HJ212_MN,
    HJ212_FLAGS,
    HJ212_PNUM,
    HJ212_PNO,
    HJ212_RF,
    HJ212_HEADER_KEYS,
} hj212_header_key_t;

/* A pair of the data area. */
typedef struct hj212_entry {
    hj212_pair_t pair;
    hj212_span_t code; /* of its factor; empty for a key without a hyphen */
    hj212_span_t suffix;
    const hydro_row_t *row;              /* of its key or its statistic, or NULL */
    const struct hj212_entry *bare_flag; /* the Flag without a factor that holds for it, or NULL */
} hj212_entry_t;

typedef struct {
    hydro_frame_t *frame;
    proto_tree *tree;
    hj212_shape_t shape;
    hj212_text_t text; /* the packet; once it is decrypted, its plain text */
    hj212_crc_t crc;

    /* From the header. Numbers are -1 where they are absent or invalid. */
    hj212_span_t header[2]; /* before CP, and after it */
    hj212_span_t cp;        /* from CP= on; without CP, the closing && if there is one */
    hj212_span_t area;      /* between its marks */
    hj212_span_t values[HJ212_HEADER_KEYS];
    unsigned present; /* a bit for each key */
    int system;
    int cn;
    int flags;
    int part;
    int parts;
    const char *mn;
    hj212_edition_t edition;
    const hydro_row_t *command;

    /* From the data area. */
    hj212_span_t printed;        /* the data segment as it came, if its ciphertext was written out */
    bool encrypted;              /* and no key fits */
    bool garbled;                /* a key fits, but a block does not decrypt to text */
    const struct hj212_key *key; /* the learned one that fits, or NULL */
    hj212_entry_t *entries;
    unsigned count;
    bool has_flags;   /* of a factor */
    bool hides_flags; /* a value runs into the key of a flag, and cannot be parted from it */
    hydro_time_t data_time;
    bool time_is_guessed; /* it is that of an earlier part, which may be of another message */
} hj212_packet_t;

/* The layout of its command, or 0. */
static inline int hj212_kind(const hj212_packet_t *packet)
{
    return packet->command ? packet->command->layout : 0;
}
