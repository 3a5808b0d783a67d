/* The columns of a table, as its first row or a statement of SQL names them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

typedef struct {
    GPtrArray *names;
    uint64_t timestamps; /* the columns of that type, a bit each */
    bool is_defining;    /* within CREATE TABLE */
    bool dumps_utc;      /* mysqldump has said that it writes such columns in UTC */
} log_columns_t;

/* `may_be_header`: the record is near the start, and has no data. */
void log_read_columns(log_columns_t *columns, const log_record_t *record, bool may_be_header);

/* Empty if it has none. */
const char *log_column_name(const log_columns_t *columns, unsigned column);

bool log_column_is_utc(const log_columns_t *columns, unsigned column);
