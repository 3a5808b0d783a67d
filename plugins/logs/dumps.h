/* The rows of hexdump, xxd, od, Wireshark, Netty and their kin: perhaps an offset, hex, and perhaps the same as text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/hex.h"

#define LOG_LONGEST_ROW 64

/* Tells an offset from data by its place in the count. Starts zeroed. */
typedef struct {
    uint32_t position; /* the offset of the next row, or 0 outside a dump */
    bool is_octal;
    bool repeats; /* the line before was "*" */
    uint8_t row[LOG_LONGEST_ROW];
    int row_length;
    uint32_t repeated; /* the bytes that this stood for. They are copies of `copied` */
    uint8_t copied[LOG_LONGEST_ROW];
    int copied_length;
} log_dump_t;

/* If the run is a row, it loses its offset and its text, and ends with the record. */
bool log_read_row(log_dump_t *dump, const log_record_t *record, log_run_t *run, const log_gaps_t *gaps);

/* Whether the record is a "*" or the last offset, which hold no bytes of their own. */
bool log_read_dump_mark(log_dump_t *dump, const log_record_t *record);
