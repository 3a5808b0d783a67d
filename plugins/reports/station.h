/* The health of each station, which the table and the statistics tree both show.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/repeats.h"
#include "plugins/reports/schedule.h"
#include "plugins/reports/sheet.h"

/* What the capture lacks of the link that a station last spoke on. */
typedef struct {
    uint32_t link;
    uint32_t side;     /* the station's */
    int64_t known[2];  /* bytes that are accounted for, by direction */
    int64_t bytes;     /* of the station's, on all links */
    int64_t at_serial; /* that count, when the last serial number came */
    unsigned excused_transfers;
    bool in_transfer;
} hydro_watch_t;

typedef struct {
    const char *protocol;
    char *address;
    char *edition;
    hydro_time_t first_seen;
    hydro_time_t last_seen;
    unsigned frames[2]; /* by direction */
    unsigned bad_checksums;
    unsigned faulty;
    unsigned resends;
    unsigned asked[2]; /* by the direction of the request */
    unsigned answered[2];
    hydro_time_t open_since[2]; /* of the last request, until an answer comes */
    bool open_command;
    double response_sum; /* of the station's own answers */
    double response_max;
    unsigned commands;
    unsigned completed;
    bool last_completed; /* a later refusal takes it back */
    double clock_offset;
    int serial;
    int stray_serial;
    unsigned serial_gaps;
    uint32_t link;
    uint32_t replaced_link;
    hydro_watch_t watch;
    unsigned reconnects;
    unsigned open_transfers;
    char *voltage;
    char *alarms;
    GArray *schedules; /* of hydro_schedule_t */
    GArray *pending;   /* of hydro_interval_t: set by a command that is not answered yet */
    int node;          /* in the statistics tree */
} hydro_station_t;

typedef struct {
    GHashTable *stations;
    hydro_memory_t *memory;
    hydro_time_t start;
    hydro_time_t end;
} hydro_network_t;

hydro_network_t *hydro_network_new(void);
void hydro_network_free(hydro_network_t *network);

/* Gives the frame's station, or NULL if it has none. */
hydro_station_t *hydro_network_add(hydro_network_t *network, const hydro_frame_t *frame);

/* What follows from the counts, with the capture as it stands. Rates are NaN where nothing was due. */
typedef struct {
    unsigned unanswered[2];
    unsigned incomplete_transfers;
    unsigned commands;
    double completion;
    hydro_turnout_t turnout; /* of all schedules, with the interval of the one that has most reports */
    const char *interval_source;
    double availability;
    double response_mean;
} hydro_rates_t;

hydro_rates_t hydro_station_rates(const hydro_network_t *network, const hydro_station_t *as_last_seen);
