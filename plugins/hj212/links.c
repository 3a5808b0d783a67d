/* The exchanges of 6.5: request, 9011, data, 9012; upload and 9014; notice and 9013.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/links.h"

#include "common/links/exchange.h"
#include "common/links/learned_facts.h"
#include "common/links/namesakes.h"
#include "common/links/pass_state.h"
#include "plugins/hj212/entries.h"
#include "tables/hj212_commands.h"
#include "tables/hj212_keys.h"

#define READY 1
#define WRONG_MN 4
#define EQUIPMENT_STATE 2021
#define DAILY_RUN_TIME 2041
#define HEARTBEAT 9015
#define OPERATION_SECONDS 600

/* What a key is of. */
typedef enum {
    REQUEST,
    UPLOAD,
    NOTICE,
    ORDER,
    OPEN_COMMAND
} topic_t;

typedef struct {
    uint64_t key;
    uint32_t request_in;
    uint32_t data_in;
    uint32_t result_in;
    nstime_t asked;
    hydro_time_t begin; /* of the period that it asks for; either may be HYDRO_NO_TIME */
    hydro_time_t end;
    bool accepted; /* and not sent again since */
    bool refused;
} operation_t;

static int hf_data_in;
static int hf_result_in;

static expert_field ei_no_result;

static uint64_t key_of(const hj212_packet_t *packet, topic_t topic)
{
    return hj212_exchange_number(packet) << 3 | topic;
}

/* The MN under which a QN was sent on this link, for an answer that has none or another. */
static hydro_subject_t mn_of(const hj212_packet_t *packet, topic_t topic)
{
    return (hydro_subject_t){&hj212_commands, "", key_of(packet, topic) + ((uint64_t)packet->frame->site.link << 40)};
}

static void learn_mn(const hj212_packet_t *packet, topic_t topic)
{
    hydro_learn(packet->frame->pinfo, &packet->frame->site, mn_of(packet, topic), packet->mn, strlen(packet->mn) + 1);
}

/* The 9014 of 2005 has no MN. */
const char *hj212_station(const hj212_packet_t *packet)
{
    const char *known = packet->cn == HJ212_DATA_ANSWER && !*packet->mn
                            ? hydro_known(&packet->frame->site, mn_of(packet, UPLOAD)).value
                            : NULL;

    return known ? known : packet->mn;
}

/* In 2005 all parts have one QN, and the answer names its part. */
static uint64_t upload_key(const hj212_packet_t *packet)
{
    const hj212_entry_t *inner = hj212_find_entry(packet, HJ212_CP_PNO);
    int part = inner                           ? hj212_integer(&packet->text, inner->pair.value)
               : packet->edition == HJ212_2005 ? packet->part
                                               : 0;

    return key_of(packet, UPLOAD) + ((uint64_t)MAX(part - 1, 0) << 48);
}

static void ask(const hj212_packet_t *packet, uint64_t key, hydro_role_t role)
{
    const hj212_shape_t *shape = &packet->shape;
    hydro_request_t request = {
        .key = key,
        .digest = hydro_digest((const uint8_t *)packet->text.bytes + shape->data, shape->data_end - shape->data),
        .numbered = true,
        .insists = packet->flags >= 0 && packet->flags & HJ212_WANTS_ANSWER,
    };

    request.role = request.insists || role != HYDRO_REPORT ? role : HYDRO_STEP;
    hydro_exchange_request(packet->frame, packet->tree, packet->text.tvb, &request);
}

static bool answer(const hj212_packet_t *packet, uint64_t key)
{
    return hydro_exchange_response(packet->frame, packet->tree, packet->text.tvb, key);
}

static void open_operation(const hj212_packet_t *packet)
{
    hydro_frame_t *frame = packet->frame;
    operation_t *operation = wmem_new(wmem_file_scope(), operation_t);
    operation_t *earlier = hydro_station_get(frame, HYDRO_STATE_OPERATION, key_of(packet, REQUEST));

    *operation = (operation_t){
        .key = key_of(packet, REQUEST),
        .request_in = frame->pinfo->num,
        .asked = frame->pinfo->abs_ts,
        .begin = hj212_find_time(packet, HJ212_BEGIN_TIME),
        .end = hj212_find_time(packet, HJ212_END_TIME),
    };
    if (earlier)
        earlier->accepted = false;
    hydro_station_set(frame, HYDRO_STATE_OPERATION, operation->key, operation);
    hydro_station_set(frame, HYDRO_STATE_OPERATION, (uint64_t)packet->cn << 3 | OPEN_COMMAND, operation);
    hydro_remember(frame->pinfo, frame->site.index, HYDRO_STATE_OPERATION, operation);
    learn_mn(packet, REQUEST);
}

static void link_request(const hj212_packet_t *packet)
{
    hydro_frame_t *frame = packet->frame;
    bool sets = hj212_kind(packet) != HJ212_COMMANDS_QUERY && hj212_kind(packet) != HJ212_COMMANDS_UPLOAD;

    if (!PINFO_FD_VISITED(frame->pinfo))
        open_operation(packet);

    const operation_t *operation = hydro_recall(frame->pinfo, frame->site.index, HYDRO_STATE_OPERATION);

    if (!operation)
        return;
    ask(packet, operation->key, sets ? HYDRO_COMMAND : HYDRO_QUERY);
    hydro_add_link(packet->tree, packet->text.tvb, hf_data_in, operation->data_in);
    hydro_add_link(packet->tree, packet->text.tvb, hf_result_in, operation->result_in);

    /* Real-time data goes on until it is stopped, so where it comes the request has not failed. */
    bool streams = operation->data_in && (packet->cn == HJ212_REAL_TIME_DATA || packet->cn == EQUIPMENT_STATE);

    if (operation->accepted && !operation->result_in && !streams)
        hydro_expert(frame->pinfo, packet->tree, &ei_no_result);
}

/* A record has the time of its start (table 4), which may lie before the start of the period. */
static bool is_in_period(const hj212_packet_t *packet, const operation_t *operation)
{
    hydro_time_t time = packet->data_time;
    hydro_time_t lasts = packet->cn == HJ212_DAILY_DATA || packet->cn == DAILY_RUN_TIME ? HYDRO_DAY : HYDRO_HOUR;

    return time == HYDRO_NO_TIME ||
           (time + lasts > operation->begin && (operation->end == HYDRO_NO_TIME || time <= operation->end));
}

/* Stored data has a QN of its own (C.20), so it is matched by its command and its time until the result comes. */
static operation_t *find_operation(const hj212_packet_t *packet, bool is_data)
{
    const hydro_frame_t *frame = packet->frame;
    uint64_t key = key_of(packet, REQUEST);
    operation_t *operation = key != REQUEST ? hydro_station_get(frame, HYDRO_STATE_OPERATION, key) : NULL;

    if (!operation && is_data) {
        operation = hydro_station_get(frame, HYDRO_STATE_OPERATION, (uint64_t)packet->cn << 3 | OPEN_COMMAND);
        if (operation && (operation->refused || !is_in_period(packet, operation)))
            return NULL;
    }
    if (!operation || operation->result_in)
        return NULL;
    /* A calibration or an analysis may take hours. */
    return packet->cn == HJ212_RESULT || hydro_is_within(frame->pinfo, &operation->asked, OPERATION_SECONDS) ? operation
                                                                                                             : NULL;
}

/* QnRtn, or -1. */
static int verdict_of(const hj212_packet_t *packet)
{
    const hj212_entry_t *entry = packet->cn == HJ212_REQUEST_ANSWER ? hj212_find_entry(packet, HJ212_QN_RTN) : NULL;

    return entry ? hj212_integer(&packet->text, entry->pair.value) : -1;
}

static operation_t *advance(const hj212_packet_t *packet)
{
    hydro_frame_t *frame = packet->frame;
    bool is_data = hj212_kind(packet) != HJ212_COMMANDS_ANSWER;
    operation_t *operation = find_operation(packet, is_data);

    if (!operation)
        return NULL;
    if (is_data && !operation->data_in)
        operation->data_in = frame->pinfo->num;
    if (packet->cn == HJ212_RESULT)
        operation->result_in = frame->pinfo->num;
    if (verdict_of(packet) >= 0) {
        operation->accepted = verdict_of(packet) == READY;
        operation->refused = !operation->accepted;
    }
    hydro_remember(frame->pinfo, frame->site.index, HYDRO_STATE_OPERATION, operation);
    return operation;
}

static bool link_reply(const hj212_packet_t *packet)
{
    hydro_frame_t *frame = packet->frame;
    const operation_t *operation = PINFO_FD_VISITED(frame->pinfo)
                                       ? hydro_recall(frame->pinfo, frame->site.index, HYDRO_STATE_OPERATION)
                                       : advance(packet);

    if (operation && !answer(packet, operation->key))
        hydro_exchange_follow(frame, packet->tree, packet->text.tvb, operation->request_in, &operation->asked);
    frame->health.defers = operation && verdict_of(packet) == READY;
    frame->health.concludes = operation && packet->cn == HJ212_RESULT;
    return operation;
}

/* A station that refuses a wrong MN answers under its own, and the request is filed under the wrong one. */
static void link_answer(const hj212_packet_t *packet)
{
    hydro_frame_t *frame = packet->frame;
    const char *station = frame->station;
    const char *asked = verdict_of(packet) == WRONG_MN ? hydro_known(&frame->site, mn_of(packet, REQUEST)).value : NULL;

    frame->station = asked ? asked : station;
    if (!answer(packet, key_of(packet, ORDER)))
        link_reply(packet);
    frame->station = station;
}

static void link_notice(const hj212_packet_t *packet)
{
    bool up = packet->frame->direction == HYDRO_UP;

    if (hj212_exchange_number(packet) != 0)
        ask(packet, key_of(packet, up ? NOTICE : ORDER), up ? HYDRO_REPORT : HYDRO_COMMAND);
}

/* Of an upload that nobody asked for. Without a QN, only real-time data tells the clock. */
static void note_health(const hj212_packet_t *packet)
{
    hydro_health_t *health = &packet->frame->health;
    int cn = packet->cn;

    if (hj212_read_time(&packet->text, packet->values[HJ212_QN], &health->clock) && cn == HJ212_REAL_TIME_DATA)
        health->clock = packet->data_time;
    if (packet->part <= 1 &&
        (cn == HJ212_REAL_TIME_DATA || cn == HJ212_DAILY_DATA || cn == HJ212_MINUTE_DATA || cn == HJ212_HOURLY_DATA)) {
        health->schedule = packet->command->name;
        health->due = packet->data_time;
    }
}

static void link_upload(const hj212_packet_t *packet)
{
    hydro_frame_t *frame = packet->frame;

    if (!link_reply(packet) && frame->readings)
        note_health(packet);
    if (hj212_length(packet->values[HJ212_QN]) == 0 || hj212_kind(packet) == HJ212_COMMANDS_QUERY)
        return;
    if (packet->edition == HJ212_2005)
        learn_mn(packet, UPLOAD);
    ask(packet, upload_key(packet), HYDRO_REPORT);
}

void hj212_link(hj212_packet_t *packet)
{
    bool up = packet->frame->direction == HYDRO_UP;
    int kind = hj212_kind(packet);

    hydro_find_namesake(packet->frame, packet->tree);
    packet->frame->health.is_keep_alive = packet->cn == HEARTBEAT;
    if (kind == HJ212_COMMANDS_ANSWER && up) {
        link_answer(packet);
    } else if (kind == HJ212_COMMANDS_ANSWER) { /* centres mix up 9013 and 9014 */
        if (!answer(packet, key_of(packet, NOTICE)))
            answer(packet, upload_key(packet));
    } else if (kind == (up ? HJ212_COMMANDS_NOTICE : HJ212_COMMANDS_ORDER)) {
        link_notice(packet);
    } else if (up) {
        link_upload(packet);
    } else if (hj212_length(packet->values[HJ212_QN]) > 0) {
        link_request(packet);
    }
}

void hj212_register_links(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_data_in, {"First data in", "hj212.data_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_result_in, {"Result in", "hj212.result_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_no_result,
         {"hj212.no_result", PI_SEQUENCE, PI_WARN,
          "The request is accepted, but no result follows on this connection: expected 9012 (6.2.2)", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
