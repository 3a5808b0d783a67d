/* Links a message to its request, and hands it to Wireshark's Modbus dissector.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/modbus/message.h"

#include "common/links/exchange.h"
#include "common/links/pass_state.h"

#define LAST_ADDRESS 247

/* After this long, a frame like the request is the request again, and not its echo. */
#define ECHO_SECONDS 2

typedef struct {
    hydro_frame_t *frame;
    modbus_experts_t *experts;
    hydro_place_t at; /* of the address */
    tvbuff_t *tvb;
    const uint8_t *bytes;
    int length;
    const modbus_request_t *last;
} message_t;

static dissector_handle_t modbus_handle;

static bool may_go(const message_t *message, hydro_direction_t direction)
{
    int length = modbus_length(message->bytes, message->length, direction);

    return length == message->length || length == MODBUS_ANY_LENGTH;
}

static hydro_direction_t direction_of(const message_t *message)
{
    const modbus_request_t *last = message->last;
    bool is_recent = last && hydro_is_within(message->frame->pinfo, &last->time, ECHO_SECONDS);

    if (may_go(message, HYDRO_UP) != may_go(message, HYDRO_DOWN))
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
    frame->health.refuses = bytes[1] & MODBUS_EXCEPTION;
    if (frame->health.refuses && message->length > 2)
        hydro_frame_detail(frame, "exception %u", bytes[2]);
}

/* Wireshark numbers a reply's registers by the request of the same transaction. */
static void hand_over(const message_t *message, int type, uint32_t transaction)
{
    modbus_data_t context = {.packet_type = type, .mbtcp_transid = (uint16_t)transaction, .unit_id = message->bytes[0]};
    packet_info *pinfo = message->frame->pinfo;
    packet_info ends = *pinfo;

    if (!modbus_handle)
        return;
    /* It looks for that in the packet's conversation, and on USB each endpoint has its own. */
    if (pinfo->ptype == PT_USB) {
        clear_address(&pinfo->src);
        clear_address(&pinfo->dst);
    }
    if (hydro_is_serial(message->frame->site.link)) /* and buses have no addresses to tell them apart */
        pinfo->srcport = pinfo->destport = message->frame->site.link % HYDRO_MOST_BUSES;
    hydro_frame_hand_over(message->frame, modbus_handle, tvb_new_subset_remaining(message->tvb, 1), &context);
    pinfo->src = ends.src;
    pinfo->dst = ends.dst;
    pinfo->srcport = ends.srcport;
    pinfo->destport = ends.destport;
}

/* A damaged request opens nothing, but the reply after it is not to the request before. */
static modbus_request_t learn_request(const message_t *message, bool open)
{
    const packet_info *pinfo = message->frame->pinfo;
    modbus_request_t request = {.time = pinfo->abs_ts,
                                .packet = pinfo->num,
                                .number = message->last ? message->last->number + 1 : 1,
                                .open = open};

    memcpy(request.head, message->bytes, (size_t)MIN(message->length, MODBUS_HEAD));
    modbus_learn_request(message->frame, &request);
    return request;
}

static void dissect_request(const message_t *message)
{
    const uint8_t *bytes = message->bytes;
    bool is_broadcast = bytes[0] == 0;
    uint32_t number = learn_request(message, !is_broadcast).number;
    hydro_request_t request = {.key = bytes[1],
                               .digest = hydro_digest(bytes, message->length),
                               .tag = number,
                               .role = modbus_writes(bytes[1]) ? HYDRO_COMMAND : HYDRO_QUERY};

    if (!is_broadcast)
        hydro_exchange_request(message->frame, message->at.tree, message->at.tvb, &request);
    hand_over(message, QUERY_PACKET, number);
}

/* Without a request that it suits, its registers would be shown under wrong numbers. */
static void dissect_reply(const message_t *message)
{
    hydro_frame_t *frame = message->frame;
    proto_tree *tree = message->at.tree;

    if (!modbus_may_answer(message->last, message->bytes)) {
        hydro_expert(frame->pinfo, tree, &message->experts->no_request);
        if (!message->last)
            learn_request(message, false); /* the link speaks Modbus */
        hand_over(message, CANNOT_CLASSIFY, 0);
        return;
    }

    modbus_request_t request = *message->last;

    request.open = false;
    modbus_learn_request(frame, &request);
    hydro_exchange_tagged_response(frame, tree, message->at.tvb, request.head[1], request.number);
    if (!modbus_suits(request.head, message->bytes, message->length)) {
        unsigned asked = modbus_bytes_asked(request.head);

        hydro_frame_fault(
            frame, tree, &message->experts->misfit, "The reply does not fit its request: expected %s (appendix B)",
            asked ? wmem_strdup_printf(frame->pinfo->pool, _("a byte count of %u"), asked) : _("its echo"));
        hand_over(message, CANNOT_CLASSIFY, 0);
        return;
    }

    /* Wireshark looks for the request in earlier packets only. */
    uint32_t packet = frame->pinfo->num;

    frame->pinfo->num = MAX(packet, request.packet + 1);
    hand_over(message, RESPONSE_PACKET, request.number);
    frame->pinfo->num = packet;
}

void modbus_dissect_message(hydro_frame_t *frame, modbus_experts_t *experts, tvbuff_t *tvb, hydro_place_t address,
                            bool verified)
{
    int length = (int)tvb_captured_length(tvb);
    message_t message = {
        frame, experts, address, tvb, tvb_get_ptr(tvb, 0, length), length, modbus_last_request(&frame->site)};

    identify(&message);
    if (!verified) { /* Wireshark would show its registers as good */
        if (frame->direction == HYDRO_DOWN && message.last)
            learn_request(&message, false);
        return;
    }
    if (message.bytes[0] > LAST_ADDRESS)
        hydro_expert(frame->pinfo, address.tree, &experts->reserved);
    if (!modbus_function(message.bytes[1]))
        hydro_expert(frame->pinfo, address.tree, &experts->unknown);
    modbus_learn_direction(frame);
    (frame->direction == HYDRO_UP ? dissect_reply : dissect_request)(&message);
}

void modbus_register_experts(const hydro_protocol_ids_t *ids, modbus_experts_t *experts)
{
    ei_register_info items[] = {
        {&experts->reserved,
         {"address.reserved", PI_PROTOCOL, PI_NOTE,
          "The address is reserved: expected 0 to 247 (table 3), though appendix B allows any", EXPFILL}},
        {&experts->unknown,
         {"function.unknown", PI_UNDECODED, PI_NOTE, "The function is not a public one, so its data is bytes (table 4)",
          EXPFILL}},
        {&experts->no_request,
         {"reply.no_request", PI_UNDECODED, PI_WARN,
          "A reply is read by its request, and the capture has none open before it (6.2.3.2 e)", EXPFILL}},
        {&experts->misfit, {"reply.misfit", PI_PROTOCOL, PI_ERROR, "Reply does not fit its request", EXPFILL}},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(items); i++)
        items[i].eiinfo.name = wmem_strdup_printf(wmem_epan_scope(), "%s.%s",
                                                  proto_get_protocol_filter_name(ids->proto), items[i].eiinfo.name);
    hydro_register_expert_array(ids, wmem_memdup(wmem_epan_scope(), items, sizeof items), G_N_ELEMENTS(items));
}

void modbus_handoff(const hydro_protocol_ids_t *ids)
{
    modbus_handle = find_dissector_add_dependency("modbus", ids->proto);
}
