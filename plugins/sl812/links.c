/* Which message answers which.
 *
 * A command has no serial number, so its reply is known by the function. Whatever a station sends, report or reply,
 * is acknowledged with its serial number. An acknowledgement of parts may come before that number is known.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/links.h"

#include "common/links/exchange.h"
#include "common/links/losses.h"
#include "common/links/namesakes.h"
#include "common/links/pass_state.h"
#include "plugins/sl812/operations.h"

#define ACKNOWLEDGEMENT_SECONDS 30
#define TIMED_REPORT 0x32
#define HOURLY_REPORT 0x34

/* Beyond every serial number. */
#define COMMAND 0x10000
#define PARTS 0x10001

/* A station's serial numbers on one link. */
typedef struct {
    int last;
    unsigned taken; /* by keep-alives, since one last repeated the number before it */
    bool is_told;
    unsigned function; /* of the last report, until it is acknowledged; or 0 */
    int of_report;
    nstime_t reported;
} serials_t;

static expert_field ei_keep_alive;
static expert_field ei_own_serial;
static expert_field ei_echo;

static uint64_t key_of(const sl812_message_t *message, int serial)
{
    return (uint64_t)message->function << 32 | (uint32_t)serial;
}

uint64_t sl812_transfer_key(unsigned function, hydro_direction_t direction)
{
    return (uint64_t)function << 1 | direction;
}

/* A keep-alive has the number of the last message (G.3.2). One that has the next may follow a lost report. */
static void follow_serial(hydro_frame_t *frame, const sl812_message_t *message)
{
    serials_t *serials = hydro_station_get(frame, HYDRO_STATE_SERIAL, 0);

    if (!serials) {
        serials = wmem_memdup(wmem_file_scope(), &(serials_t){.last = message->serial}, sizeof *serials);
        hydro_station_set(frame, HYDRO_STATE_SERIAL, 0, serials);
    }
    if (message->function != SL812_KEEP_ALIVE) {
        /* Of two that are open, a foreign number could mean either. */
        bool is_burst = serials->function == message->function && serials->of_report != message->serial &&
                        hydro_is_within(frame->pinfo, &serials->reported, ACKNOWLEDGEMENT_SECONDS);

        serials->function = message->in_parts || is_burst ? 0 : message->function;
        serials->of_report = message->serial;
        serials->reported = frame->pinfo->abs_ts;
    } else {
        serials->taken = message->serial == serials->last + 1 ? serials->taken + 1 : 0;
    }
    if (serials->taken > 1 && !serials->is_told) {
        serials->is_told = true;
        hydro_remember(frame->pinfo, frame->site.index, HYDRO_STATE_SERIAL, serials);
    }
    serials->last = message->serial;
}

static void check_keep_alive(hydro_frame_t *frame, proto_tree *tree, const sl812_message_t *message)
{
    if (message->serial >= 0 && !PINFO_FD_VISITED(frame->pinfo) && !frame->site.untracked)
        follow_serial(frame, message);
    if (message->function == SL812_KEEP_ALIVE && hydro_recall(frame->pinfo, frame->site.index, HYDRO_STATE_SERIAL))
        hydro_expert(frame->pinfo, tree, &ei_keep_alive);
}

/* One of other length lists other things, and proves nothing. */
static void check_echo(hydro_frame_t *frame, proto_tree *tree, const sl812_message_t *message)
{
    if (frame->wish == message->wish || frame->wish >> 16 != message->wish >> 16)
        return;
    frame->health.refuses = true;
    hydro_frame_detail(frame, "not done");
    hydro_expert(frame->pinfo, tree, &ei_echo);
}

/* Some centres number their acknowledgements themselves. Such a one is for the report just before it. */
static void link_acknowledgement(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const sl812_message_t *message)
{
    packet_info *pinfo = frame->pinfo;
    serials_t *serials = PINFO_FD_VISITED(pinfo) ? NULL : hydro_station_get(frame, HYDRO_STATE_SERIAL, 0);
    bool is_linked =
        (!message->in_parts && hydro_exchange_response(frame, tree, tvb, key_of(message, message->serial))) ||
        hydro_exchange_response(frame, tree, tvb, key_of(message, PARTS));

    if (serials && serials->function == message->function && (!is_linked || message->serial == serials->of_report)) {
        if (!is_linked && !message->in_parts && message->serial >= 0 &&
            hydro_is_within(pinfo, &serials->reported, ACKNOWLEDGEMENT_SECONDS) &&
            !hydro_station_get(frame, HYDRO_STATE_REQUEST, key_of(message, message->serial)) &&
            !hydro_is_near_lack(frame))
            hydro_remember(pinfo, frame->site.index, HYDRO_STATE_SERIAL, GINT_TO_POINTER(serials->of_report + 1));
        serials->function = 0;
    }

    int expected = is_linked ? -1 : GPOINTER_TO_INT(hydro_recall(pinfo, frame->site.index, HYDRO_STATE_SERIAL)) - 1;

    if (expected >= 0 && hydro_exchange_response(frame, tree, tvb, key_of(message, expected)))
        hydro_expert_format(pinfo, tree, &ei_own_serial,
                            "The acknowledgement has serial number %d: expected %d, that of the report (7.3.3.3.1)",
                            message->serial, expected);
}

static void link_from_station(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const sl812_message_t *message)
{
    hydro_request_t request = {.key = key_of(message, message->serial), .digest = message->digest, .numbered = true};

    request.role = hydro_exchange_response(frame, tree, tvb, key_of(message, COMMAND)) ? HYDRO_STEP : HYDRO_REPORT;
    check_keep_alive(frame, tree, message);
    if (request.role == HYDRO_STEP)
        check_echo(frame, tree, message);
    if (message->in_parts) /* the transfer marks its own repeats */
        request = (hydro_request_t){.key = key_of(message, PARTS), .role = HYDRO_PART};
    else if (message->serial < 0)
        return;
    if (message->awaits_answer && message->function != SL812_KEEP_ALIVE)
        hydro_exchange_request(frame, tree, tvb, &request);
}

static void note_health(hydro_health_t *health, const sl812_message_t *message)
{
    health->clock = message->in_parts ? HYDRO_NO_TIME : message->sent;
    health->serial = message->serial;
    health->is_keep_alive = message->function == SL812_KEEP_ALIVE;
    health->refuses = message->order.refused;
    if (message->serial >= 0 && (message->function == TIMED_REPORT || message->function == HOURLY_REPORT))
        health->schedule = message->function == TIMED_REPORT ? SL812_TIMED_REPORTS : "hourly reports";
}

void sl812_link(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const sl812_message_t *message)
{
    hydro_request_t command = {
        .key = key_of(message, COMMAND), .digest = message->digest, .wish = message->wish, .role = message->role};

    hydro_find_namesake(frame, tree);
    if (frame->direction == HYDRO_UP)
        note_health(&frame->health, message);
    if (message->order.cause != 0 && message->order.count > 0)
        sl812_link_operation(frame, tree, tvb, message);
    else if (frame->direction == HYDRO_UP)
        link_from_station(frame, tree, tvb, message);
    else if (!message->acknowledges)
        hydro_exchange_request(frame, tree, tvb, &command);
    else
        link_acknowledgement(frame, tree, tvb, message);
}

void sl812_register_links(const hydro_protocol_ids_t *ids)
{
    static ei_register_info experts[] = {
        {&ei_keep_alive,
         {"sl812.serial.keep_alive", PI_PROTOCOL, PI_NOTE,
          "Keep-alives take serial numbers: expected that of the last message (G.3.2)", EXPFILL}},
        {&ei_own_serial,
         {"sl812.serial.acknowledgement", PI_PROTOCOL, PI_WARN, "Acknowledgement with another serial number", EXPFILL}},
        {&ei_echo,
         {"sl812.echo.differs", PI_RESPONSE_CODE, PI_WARN,
          "The reply differs from the command: expected the same data if it is carried out (G.3)", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
}
