/* Which message answers which.
 *
 * A command has no serial number, so its reply is known by the function. Whatever a station sends, report or reply,
 * is acknowledged with its serial number. An acknowledgement of parts may come before that number is known.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/links.h"

#include "common/links/exchange.h"
#include "plugins/sl812/operations.h"

#define TIMED_REPORT 0x32
#define HOURLY_REPORT 0x34

/* Beyond every serial number. */
#define COMMAND 0x10000
#define PARTS 0x10001

static uint64_t key_of(const sl812_message_t *message, int serial)
{
    return (uint64_t)message->function << 32 | (uint32_t)serial;
}

uint64_t sl812_transfer_key(unsigned function, hydro_direction_t direction)
{
    return (uint64_t)function << 1 | direction;
}

static void link_from_station(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const sl812_message_t *message)
{
    hydro_request_t request = {.key = key_of(message, message->serial), .digest = message->digest, .numbered = true};

    request.role = hydro_exchange_response(frame, tree, tvb, key_of(message, COMMAND)) ? HYDRO_STEP : HYDRO_REPORT;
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
    health->serial = message->function == SL812_KEEP_ALIVE ? -1 : message->serial;
    health->refuses = message->order.refused;
    if (message->serial >= 0 && (message->function == TIMED_REPORT || message->function == HOURLY_REPORT))
        health->schedule = message->function == TIMED_REPORT ? SL812_TIMED_REPORTS : "hourly reports";
}

void sl812_link(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const sl812_message_t *message)
{
    hydro_request_t command = {.key = key_of(message, COMMAND), .digest = message->digest, .role = message->role};

    if (frame->direction == HYDRO_UP)
        note_health(&frame->health, message);
    if (message->order.cause != 0 && message->order.count > 0)
        sl812_link_operation(frame, tree, tvb, message);
    else if (frame->direction == HYDRO_UP)
        link_from_station(frame, tree, tvb, message);
    else if (!message->acknowledges)
        hydro_exchange_request(frame, tree, tvb, &command);
    else if (message->in_parts || !hydro_exchange_response(frame, tree, tvb, key_of(message, message->serial)))
        hydro_exchange_response(frame, tree, tvb, key_of(message, PARTS));
}
