/* Links a message to its request.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/modbus/message.h"

#include "common/links/buses.h"
#include "common/links/exchange.h"
#include "common/links/losses.h"
#include "common/links/pass_state.h"
#include "plugins/modbus/stock.h"

#define LAST_ADDRESS 247

/* After this long, a frame like the request is the request again, and not its echo. */
#define ECHO_SECONDS 2
/* The longest that a reply is taken to be under way. */
#define REPLY_SECONDS 30

typedef struct {
    hydro_frame_t *frame;
    modbus_ids_t *ids;
    hydro_place_t at; /* of the address */
    tvbuff_t *tvb;
    const uint8_t *bytes;
    int length;
    const modbus_request_t *last;
} message_t;

static bool may_go(const message_t *message, hydro_direction_t direction)
{
    int length = modbus_length(message->bytes, message->length, direction);

    return length == message->length || length == MODBUS_ANY_LENGTH;
}

/* One in ASCII that lacks bytes can have the length of a request. Its side of the line tells, or its sense. */
static bool is_short_reply(const message_t *message)
{
    return !may_go(message, HYDRO_UP) &&
           modbus_due_direction(&message->frame->site, NULL, message->bytes, message->length) == HYDRO_UP &&
           modbus_may_answer(message->last, message->bytes) &&
           modbus_suits(message->last->head, message->bytes, message->length);
}

static hydro_direction_t direction_of(const message_t *message)
{
    const modbus_request_t *last = message->last;
    bool is_recent = last && hydro_is_within(message->frame->pinfo, &last->time, ECHO_SECONDS);

    if (may_go(message, HYDRO_UP) != may_go(message, HYDRO_DOWN) && !is_short_reply(message))
        return may_go(message, HYDRO_UP) ? HYDRO_UP : HYDRO_DOWN;
    return modbus_due_direction(&message->frame->site, is_recent ? last : NULL, message->bytes, message->length);
}

static void identify(const message_t *message)
{
    hydro_frame_t *frame = message->frame;
    hydro_place_t at = message->at;
    const uint8_t *bytes = message->bytes;
    const hydro_row_t *function = modbus_function(bytes[1]);

    hydro_frame_identify(
        frame, at.tree, at.tvb, at.offset, at.length, hydro_channel(frame, bytes[0]), direction_of(message),
        function ? function->label
                 : wmem_strdup_printf(frame->pinfo->pool, "Function %u", bytes[1] & ~MODBUS_EXCEPTION));
    hydro_join_bus(frame);
    frame->health.refuses = bytes[1] & MODBUS_EXCEPTION;
    if (frame->health.refuses && message->length > 2)
        hydro_frame_detail(frame, "exception %u", bytes[2]);
}

static uint64_t key_of(const message_t *message)
{
    return message->frame->bus << 8 | (message->bytes[1] & ~MODBUS_EXCEPTION);
}

/* Whether the reply to the last request, should it come late, would fit this one too. */
static bool has_rival(const message_t *message)
{
    const modbus_request_t *last = modbus_last_request_to(message->frame);

    return message->length >= MODBUS_HEAD && modbus_may_answer(last, message->bytes) &&
           modbus_bytes_asked(last->head) == modbus_bytes_asked(message->bytes) &&
           (last->has_rival || !modbus_repeats_read(last->head, message->bytes, message->length)) &&
           hydro_is_within(message->frame->pinfo, &last->time, REPLY_SECONDS);
}

/* A damaged request opens nothing, but the reply after it is not to the request before. */
static modbus_request_t learn_request(const message_t *message, bool open)
{
    const packet_info *pinfo = message->frame->pinfo;
    modbus_request_t request = {.time = pinfo->abs_ts,
                                .packet = pinfo->num,
                                .number = message->last ? message->last->number + 1 : 1,
                                .side = message->frame->side,
                                .open = open,
                                .has_rival = open && has_rival(message)};

    memcpy(request.head, message->bytes, (size_t)MIN(message->length, MODBUS_HEAD));
    modbus_learn_request(message->frame, &request);
    return request;
}

static void dissect_request(const message_t *message)
{
    const uint8_t *bytes = message->bytes;
    bool is_broadcast = bytes[0] == 0;
    modbus_request_t learned = learn_request(message, !is_broadcast);
    hydro_request_t request = {.key = key_of(message),
                               .digest = hydro_digest(bytes, message->length),
                               .tag = learned.number,
                               .role = modbus_writes(bytes[1]) ? HYDRO_COMMAND : HYDRO_QUERY};

    if (!is_broadcast)
        hydro_exchange_request(message->frame, message->at.tree, message->at.tvb, &request);
    hydro_bus_asked(message->frame);
    modbus_hand_over(message->frame, message->tvb, QUERY_PACKET, &learned);
}

/* A reply does not say which registers it has. */
static void doubt_request(hydro_frame_t *frame, const modbus_request_t *request)
{
    if (request->has_rival)
        hydro_frame_doubt(frame, "This may be a late reply to the request before, which read other registers");
    else if (!hydro_is_within(frame->pinfo, &request->time, REPLY_SECONDS) || hydro_is_near_lack(frame) ||
             hydro_bus_is_disturbed(frame, request->side))
        hydro_frame_doubt(frame, "The capture may lack the request of this reply, which may have read other registers");
}

/* What the reply should have had, or NULL. In ASCII the byte count does not say where it ends. */
static const char *find_misfit(const message_t *reply, const uint8_t *request)
{
    wmem_allocator_t *pool = reply->frame->pinfo->pool;
    unsigned asked = modbus_bytes_asked(request);

    if (!modbus_suits(request, reply->bytes, reply->length))
        return asked ? wmem_strdup_printf(pool, _("a byte count of %u"), asked) : _("its echo");
    if (reply->bytes[1] & MODBUS_EXCEPTION)
        return may_go(reply, HYDRO_UP) ? NULL : _("one exception code");
    if (asked && !may_go(reply, HYDRO_UP))
        return wmem_strdup_printf(pool, _("%u bytes of data"), asked);
    return NULL;
}

/* Without a request that it suits, its registers would be shown under wrong numbers. */
static void dissect_reply(const message_t *message)
{
    hydro_frame_t *frame = message->frame;
    proto_tree *tree = message->at.tree;

    if (!modbus_may_answer(message->last, message->bytes)) {
        hydro_expert(frame->pinfo, tree, &message->ids->no_request);
        frame->barren = modbus_reads_registers(message->bytes[1]) ? N_("without its request") : NULL;
        if (!message->last)
            learn_request(message, false); /* the link speaks Modbus */
        modbus_hand_over(message->frame, message->tvb, CANNOT_CLASSIFY, NULL);
        return;
    }

    modbus_request_t request = *message->last;

    request.open = false;
    modbus_learn_request(frame, &request);
    hydro_exchange_tagged_response(frame, tree, message->at.tvb, key_of(message), request.number);
    hydro_bus_answered(frame);

    const char *expected = find_misfit(message, request.head);

    if (expected) {
        hydro_frame_fault(frame, tree, &message->ids->misfit,
                          "The reply does not fit its request: expected %s (appendix B)", expected);
        if (message->length > 2)
            modbus_hand_over(message->frame, message->tvb, CANNOT_CLASSIFY, NULL);
        return;
    }

    doubt_request(frame, &request);
    modbus_add_readings(frame, &message->ids->fields, (hydro_place_t){tree, message->tvb, 0, message->length},
                        request.head);
    modbus_hand_over(message->frame, message->tvb, RESPONSE_PACKET, &request);
}

void modbus_dissect_message(hydro_frame_t *frame, modbus_ids_t *own, tvbuff_t *tvb, hydro_place_t address,
                            bool verified)
{
    int length = (int)tvb_captured_length(tvb);
    message_t message = {
        frame, own, address, tvb, tvb_get_ptr(tvb, 0, length), length, modbus_last_request(&frame->site)};

    identify(&message);
    message.last = modbus_last_request_on(frame->bus, &frame->site);
    if (!verified) { /* Wireshark would show its registers as good */
        if (frame->direction == HYDRO_DOWN && message.last)
            learn_request(&message, false);
        return;
    }
    if (message.bytes[0] > LAST_ADDRESS)
        hydro_expert(frame->pinfo, address.tree, &own->reserved);
    if (!modbus_function(message.bytes[1]))
        hydro_expert(frame->pinfo, address.tree, &own->unknown);
    modbus_learn_direction(frame);
    (frame->direction == HYDRO_UP ? dissect_reply : dissect_request)(&message);
}

void modbus_register_ids(const hydro_protocol_ids_t *ids, modbus_ids_t *own)
{
    ei_register_info items[] = {
        {&own->reserved,
         {"address.reserved", PI_PROTOCOL, PI_NOTE,
          "The address is reserved: expected 0 to 247 (table 3), though appendix B allows any", EXPFILL}},
        {&own->unknown,
         {"function.unknown", PI_UNDECODED, PI_NOTE, "The function is not a public one, so its data is bytes (table 4)",
          EXPFILL}},
        {&own->no_request,
         {"reply.no_request", PI_UNDECODED, PI_WARN,
          "A reply is read by its request, and the capture has none open before it (6.2.3.2 e)", EXPFILL}},
        {&own->misfit, {"reply.misfit", PI_PROTOCOL, PI_ERROR, "Reply does not fit its request", EXPFILL}},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(items); i++)
        items[i].eiinfo.name = hydro_own_name(ids, items[i].eiinfo.name);
    hydro_register_expert_array(ids, wmem_memdup(wmem_epan_scope(), items, sizeof items), G_N_ELEMENTS(items));
    modbus_register_readings(ids, &own->fields);
}
