/* What the frames of each station show of its health.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/overview.h"
#include "plugins/reports/repeats.h"
#include "plugins/reports/schedule.h"
#include "plugins/reports/serials.h"
#include "plugins/reports/trends.h"

/* How a frame was counted that a later datagram may go on with. */
typedef struct {
    uint32_t packet;
    bool is_faulty;
    bool is_bad;
} hydro_frame_start_t;

/* What the capture lacks of the link that a station last spoke on. */
typedef struct {
    uint32_t link;
    uint32_t side;     /* the station's */
    int64_t known[2];  /* bytes that are accounted for, by direction */
    int64_t bytes;     /* of the station's, on all links */
    int64_t at_serial; /* that count, when the last serial number came */
    int64_t at_frame;  /* and when its last frame came */
    unsigned excused_transfers;
    bool in_transfer;
} hydro_watch_t;

typedef struct {
    const char *protocol;
    char *address;
    uint64_t bus;
    char *edition;
    char *peer;
    uint64_t route; /* of its last connection */
    const hydro_source_t *source;
    hydro_time_t first_seen;
    hydro_time_t last_seen;
    hydro_time_t last_data; /* of a frame that is no keep-alive */
    unsigned keep_alives;   /* since then */
    unsigned frames[2];     /* by direction */
    unsigned bad_checksums;
    unsigned faulty;
    hydro_frame_start_t starts[2]; /* by direction */
    unsigned resends;
    unsigned repeats;  /* of those, reports whose data came before under another number */
    unsigned asked[2]; /* by the direction of the request */
    unsigned answered[2];
    unsigned missed_before;     /* reports without an acknowledgement, when the last one came */
    hydro_time_t open_since[2]; /* of the last request, until an answer comes */
    bool open_command;
    double response_sum; /* of the station's own answers */
    double response_max;
    unsigned commands;
    unsigned completed;
    bool last_completed;   /* a later refusal takes it back */
    hydro_time_t accepted; /* when it took on a command whose result is still to come; or 0 */
    double clock_offset;
    hydro_serials_t serials;
    bool has_namesake;
    uint32_t link;
    uint32_t replaced_link;
    hydro_watch_t watch;
    unsigned reconnects;
    unsigned open_transfers;
    char *voltage;
    char *alarms;
    char *alarms_zh;
    hydro_trends_t trends;
    GArray *schedules; /* of hydro_schedule_t */
    GArray *pending;   /* of hydro_interval_t: set by a command that is not answered yet */
} hydro_station_t;

typedef struct {
    GHashTable *stations;
    hydro_memory_t *memory;
    hydro_overview_t *overview;
} hydro_network_t;

/* It takes over the overview. */
hydro_network_t *hydro_network_new(hydro_overview_t *overview);
void hydro_network_free(hydro_network_t *network);

/* Gives the frame's station, or NULL if it has none. */
hydro_station_t *hydro_network_add(hydro_network_t *network, const hydro_frame_t *frame);

/* Takes the holes of the capture up to a packet into account. Changes no more than the struct itself. */
void hydro_station_excuse(hydro_station_t *station, uint32_t packet);
