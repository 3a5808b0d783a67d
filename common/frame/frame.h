/* One frame while it is dissected: its summary line, its faults and its readings.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/health.h"
#include "common/frame/messages.h"
#include "common/frame/protocol.h"
#include "common/frame/sources.h"
#include "common/tables/table.h"

/* The tap on which every frame is queued, as a hydro_frame_t. */
#define HYDRO_TAP "hydro"

/* The tap of Export Objects, on which frames with pictures are queued too. */
extern int hydro_picture_tap;

typedef enum {
    HYDRO_UP, /* from the station */
    HYDRO_DOWN,
} hydro_direction_t;

/* What a frame that awaits an answer is. */
typedef enum {
    HYDRO_NO_REQUEST,
    HYDRO_REPORT,
    HYDRO_QUERY,
    HYDRO_COMMAND, /* it sets or controls something */
    HYDRO_PART,    /* of a longer message, which need not be acknowledged part by part */
    HYDRO_STEP,    /* an answer which a further frame may follow */
} hydro_role_t;

/* How the comment of a log's packet starts. */
#define HYDRO_LINE "Line "

/* The one flag that casts no doubt on a value. */
#define HYDRO_NORMAL "N"
/* The flags that have a remark. */
#define HYDRO_SUSPECT "suspect"
#define HYDRO_INVALID "invalid"

/* A measured value. Texts may be NULL, and must last as long as the packet. */
typedef struct {
    const char *station;
    hydro_time_t observed;
    unsigned milliseconds; /* after that */
    const char *code;
    const char *channel;
    const char *statistic;
    const char *value; /* NULL where there is no number */
    const char *unit;
    const char *flag;
    const char *remark; /* why it is in doubt, which makes a number suspect; or why it is invalid */
    proto_item *item;   /* that shows it, or NULL */
    const char *name;
    const char *name_zh;
    hydro_nature_t nature;
    bool is_supply; /* the voltage that the station runs on */
    bool code_has_channel;
    bool unit_is_final; /* the protocol has asked the user's table of units itself */
} hydro_reading_t;

/* The samples of a series share their very texts. */
static inline bool hydro_is_of_series(const hydro_reading_t *a, const hydro_reading_t *b)
{
    return a->code == b->code && a->station == b->station && a->channel == b->channel && a->statistic == b->statistic &&
           a->unit == b->unit;
}

/* What stands in for the header of a body that has no frame. */
typedef struct {
    const char *path; /* the topic or path; NULL for a frame */
    bool is_response; /* to a request of that path, as in CoAP */
} hydro_route_t;

/* A reason to doubt the readings that a frame reports from some point on. */
typedef struct hydro_doubt {
    const char *remark;
    bool *spared; /* for each of the next `count` readings: whether the doubt leaves it alone */
    unsigned count;
    unsigned passed; /* readings since */
    struct hydro_doubt *earlier;
} hydro_doubt_t;

struct hydro_frame {
    /* Set by the stream layer. */
    const hydro_protocol_t *protocol;
    packet_info *pinfo;
    proto_tree *root;
    tvbuff_t *tvb;
    const hydro_choice_t *choice;
    hydro_site_t site;
    hydro_route_t route; /* of a bare body */
    bool sure;           /* noise would hardly match so */
    uint32_t side;       /* of its link, as hydro_site_t has it */
    bool is_damaged;     /* its length or its check code is wrong */
    bool snapped;        /* the capture, not the sender, cut it short */
    bool reversed;       /* it is from the packet's destination, and was kept until that packet came */
    bool is_in_message;  /* of MQTT or CoAP, whose clients may connect anew for each */
    bool out_of_turn;    /* frames before it in its stream are still to come, or frames after it have been shown */

    const char *station;
    hydro_direction_t direction;
    hydro_source_t *source;
    port_type port_type; /* these three are of the station's end. A later layer may change the packet's own */
    address peer;
    uint32_t peer_port;
    address centre; /* the other end, if the input has it */
    uint32_t centre_port;
    uint64_t bus;          /* within which a sensor's address holds; 0 for a station, and on the first line */
    const char *line_name; /* of a serial bus but that one */
    proto_checksum_enum_e checksum;
    const char *line;   /* of a faulty frame in its log, as "12" or "12 of a.log"; or NULL */
    bool may_go_on;     /* it ends its datagram, and a later one may show that it was only the start of a frame */
    uint32_t mends;     /* the datagram that had its start, or 0 */
    bool adds_only_end; /* that start lacked no more than an end mark */
    bool is_truncated;
    bool unchecked; /* it has no check code, and needs none to give readings */
    bool teaches;   /* it may change where the frames after it end */
    bool resent;
    hydro_role_t asks;
    hydro_role_t answers;
    uint32_t wish; /* of the request that it answers */
    nstime_t response_time;
    const char *title;
    proto_tree *tree;
    hydro_health_t health;
    hydro_payload_t payload;
    wmem_array_t *readings;  /* of hydro_reading_t; NULL while no report wants them */
    hydro_doubt_t *doubts;   /* the last, or NULL. To end a doubt, put back what was here before it */
    const char *barren;      /* a static text on why it may give no readings, where that is no fault; or NULL */
    bool is_carrier;         /* of a frame that tells of its own readings */
    const char *last_remark; /* in the tree */

    /* Of the summary line. */
    unsigned values_shown;
    hydro_reading_t last_shown;
    unsigned repeats;    /* further samples of it */
    bool hides_suspect;  /* a value that had no room is suspect */
    expert_field *fault; /* the first error */
};

/* Whether its values may be used, as far as its check code goes. */
static inline bool hydro_frame_is_trusted(const hydro_frame_t *frame)
{
    return frame->checksum == PROTO_CHECKSUM_E_GOOD || frame->unchecked;
}

/* The offset of station clocks from UTC, in seconds. */
extern int hydro_zone;

void hydro_frame_register(const hydro_protocol_ids_t *hydro);

/* From now on, frames keep their readings while a report listens; in a first pass only if it is to be `always`. */
void hydro_want_readings(bool always);

/* HYDRO_NO_TIME for a packet without a date, as one of a bare hex dump is. */
hydro_time_t hydro_capture_time(const packet_info *pinfo);

/* The address and port of the station's end, or a sensor's line, or NULL. */
const char *hydro_peer_of(const hydro_frame_t *frame);

/* A dissector whose `data` is the frame. */
int hydro_frame_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data);

/* Names the station and the direction, and starts the summary with them and `title`. Once a frame. */
void hydro_frame_identify(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, int offset, int length,
                          const char *station, hydro_direction_t direction, const char *title);

/* Adds to the summary line. Only the first few details and readings fit. */
void hydro_frame_detail(hydro_frame_t *frame, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Whether a detail or a reading would be used, for a caller that has work to do in making one. */
bool hydro_frame_wants_details(const hydro_frame_t *frame);
bool hydro_frame_wants_readings(const hydro_frame_t *frame);

/* `row` may be NULL. Else it gives the names, and the code and the unit where the reading has none. */
void hydro_frame_reading(hydro_frame_t *frame, const hydro_row_t *row, hydro_reading_t *reading);

/* Adds an expert item, and gives its message, to serve as a remark. */
const char *hydro_remark(hydro_frame_t *frame, proto_item *item, expert_field *expert, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Makes the readings that follow suspect. */
hydro_doubt_t *hydro_frame_doubt(hydro_frame_t *frame, const char *remark);

/* The frame says which alarms are active. `name` is one that is, or NULL. */
void hydro_frame_alarm(hydro_frame_t *frame, const char *name, const char *name_zh);

/* The frame sets or reads back the seconds between the reports of a schedule. */
void hydro_frame_interval(hydro_frame_t *frame, const char *schedule, int64_t seconds);

/* Calls another protocol's dissector. Its faults do not cost the frames after this one. */
void hydro_frame_pass_on(hydro_frame_t *frame, dissector_handle_t handle, tvbuff_t *tvb, void *data);

/* The same, and the summary line stays ours. */
void hydro_frame_hand_over(hydro_frame_t *frame, dissector_handle_t handle, tvbuff_t *tvb, void *data);

/* Adds an expert item for an error, which the summary line names too. Lesser items need only hydro_expert_format. */
void hydro_frame_fault(hydro_frame_t *frame, proto_item *item, expert_field *expert, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
