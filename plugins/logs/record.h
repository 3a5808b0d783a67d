/* What the steps of the log reader pass on: a record, where it came from, and the runs of bytes that it spells.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

#define LOG_NO_TIME INT64_MIN
#define LOG_LONGEST_FRAME 66000

typedef struct {
    uint8_t size; /* of the address; 0 if there is none */
    uint8_t address[16];
    uint16_t port; /* without an address, the line of a serial port; else 0 if the log gives none */
} log_peer_t;

/* What a log says about some bytes. */
typedef struct {
    int64_t time;  /* microseconds since 1970, or LOG_NO_TIME */
    uint32_t line; /* 0 in a raw dump */
    uint32_t row;  /* counts the records */
    log_peer_t peer;
    int8_t direction; /* a P2P_DIR_ value */
    bool is_dated;    /* by its own record */
} log_origin_t;

/* A line, a row of a table, or an object. A NUL stands at `end`, so that no decoder runs past it. */
typedef struct {
    char *start;
    char *end;
    char line_end[3]; /* as it was */
    uint32_t line;
    bool is_row; /* it was put together from several lines */
} log_record_t;

typedef enum {
    LOG_HEX,
    LOG_DECIMAL,
    LOG_BASE64,
    LOG_LITERAL, /* Python's bytes */
    LOG_TEXT,    /* the bytes themselves, perhaps with escapes */
} log_spelling_t;

/* What the probes make of some bytes. */
typedef struct {
    int first; /* where the first frame starts, and the last ends */
    int last;
    int open;          /* where an unfinished one starts, or the length */
    bool is_sound;     /* a frame verifies that chance would not make */
    bool is_sure;      /* one has a start that is unmistakable */
    bool is_plausible; /* the bytes start as a frame does */
} log_frames_t;

/* A stretch of a record, and the bytes that it spells. */
typedef struct {
    const char *start;
    const char *end;
    uint8_t *bytes;
    int length;
    log_spelling_t spelling;
    log_frames_t frames;
    uint32_t lead; /* a digest of its place: its column, or the word before it */
    unsigned column;
    int first_group; /* the bytes in its first and its last group of digits */
    int last_group;
    int groups;
    int depth;      /* in the objects of JSON */
    int escapes;    /* how often its text was escaped */
    char half;      /* a digit that is left over at its end, or 0 */
    bool is_alone;  /* its record has nothing else but a remark, or it is a row of a dump */
    bool is_closed; /* no word follows it */
    bool is_cell;   /* it fills a cell or a string */
    bool is_aside;  /* it stands in round brackets, as the notes on a frame do */
    bool is_taken;
} log_run_t;

static inline bool log_has_frame(const log_frames_t *frames)
{
    return frames->is_sure || frames->is_sound;
}

static inline int log_hex_value(char digit)
{
    return (digit & 0x0F) + (digit > '9' ? 9 : 0);
}

static inline const char *log_skip_spaces(const char *text)
{
    while (*text == ' ' || *text == '\t')
        text++;
    return text;
}

static inline int log_count_digits(const char *text)
{
    int count = 0;

    while (g_ascii_isdigit(text[count]))
        count++;
    return count;
}

/* Of so many decimal digits, 18 at most. */
static inline int64_t log_number(const char *text, int digits)
{
    int64_t number = 0;

    for (int i = 0; i < digits; i++)
        number = number * 10 + (text[i] - '0');
    return number;
}

static inline bool log_take(const char **text, char wanted)
{
    bool found = **text == wanted;

    *text += found;
    return found;
}

/* A number of `least` to `most` digits. */
static inline bool log_take_number(const char **text, int least, int most, int *number)
{
    int count = log_count_digits(*text);

    if (count < least || count > most)
        return false;
    *number = (int)log_number(*text, count);
    *text += count;
    return true;
}
