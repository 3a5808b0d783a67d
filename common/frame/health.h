/* What a frame tells of its station's health, for the reports. Protocols fill in what they know.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/codecs/clock.h"

#include <epan/packet.h>

/* A setting of how often a station reports. */
typedef struct {
    const char *schedule;
    int seconds;
} hydro_interval_t;

/* Names of schedules must be static. Other texts need to last as long as the packet. */
typedef struct {
    const char *edition;
    hydro_time_t clock;      /* of the station as it sent the frame */
    int serial;              /* that counts the station's messages up to 65535, or -1 */
    const char *schedule;    /* of the timed reports that this is one of */
    hydro_time_t due;        /* the time that the report is for */
    wmem_array_t *intervals; /* of hydro_interval_t */
    const char *voltage;
    const char *alarms; /* with commas between; "" if the frame says that there is none */
    const char *alarms_zh;
    bool is_keep_alive;
    bool refuses;      /* to do what it was asked */
    bool defers;       /* it accepts a command, and tells the result later */
    bool concludes;    /* it is that result */
    bool has_namesake; /* two connections use its address at once */
    bool is_namesake;  /* it is from the second of them */
} hydro_health_t;

/* A picture, or a part of a longer message. */
typedef struct {
    bool is_picture;
    hydro_time_t time;
    tvbuff_t *whole;
    bool intact; /* it has its start and its end */

    uint32_t transfer; /* that the part belongs to; 0 if it is none, or repeats what has arrived */
    tvbuff_t *part;
    bool starts;
    bool completes;
} hydro_payload_t;
