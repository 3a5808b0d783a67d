/* One direction of one link, and the bytes that it holds back.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/flows.h"

#include "common/codecs/bundle.h"
#include "common/frame/sources.h"
#include "common/links/buses.h"

#include <epan/conversation.h>
#include <epan/dissectors/packet-usb.h>

#define USB_HOST UINT32_MAX
#define FIRST_MODEM (HYDRO_PORT_NAMES << 8)
#define USB_PORTS 8

static wmem_map_t *states;
static wmem_map_t *modems;    /* their numbers, by address */
static wmem_map_t *endpoints; /* by the side of an adapter's first port: those that its ports have, in turn */

/* A log gives the line of a serial port as the source port, and a modem without a port as the destination. */
static uint32_t named_line(const packet_info *pinfo)
{
    if (pinfo->dst.type != AT_IPv4 || pinfo->src.type != AT_NONE)
        return pinfo->srcport % FIRST_MODEM;

    uint32_t modem;

    memcpy(&modem, pinfo->dst.data, sizeof modem);
    if (!wmem_map_contains(modems, GUINT_TO_POINTER(modem)))
        wmem_map_insert(modems, GUINT_TO_POINTER(modem), GUINT_TO_POINTER(wmem_map_size(modems)));
    return FIRST_MODEM +
           GPOINTER_TO_UINT(wmem_map_lookup(modems, GUINT_TO_POINTER(modem))) % (HYDRO_NAMED_LINES - FIRST_MODEM);
}

/* Each capture interface is a line of its own, with a direction where the capture records one. */
static uint32_t serial_side(const packet_info *pinfo)
{
    return named_line(pinfo) << HYDRO_COM_SHIFT | hydro_interface_of(pinfo) << 1 |
           (pinfo->p2p_dir == P2P_DIR_SENT   ? 0
            : pinfo->p2p_dir == P2P_DIR_RECV ? 1
                                             : HYDRO_BOTH_SIDES);
}

/* The lines of one capture may be the two wires of one bus. Those of files that were read together are not. */
static uint32_t serial_link(const packet_info *pinfo)
{
    uint32_t line = hydro_interface_of(pinfo);
    const char *description = line > 0 ? hydro_interface_description(pinfo, line) : NULL;

    if (!description || !g_str_has_prefix(description, HYDRO_BUS_DESCRIPTION))
        return 0;
    return HYDRO_FIRST_BUS +
           (uint32_t)(g_ascii_strtoull(description + strlen(HYDRO_BUS_DESCRIPTION), NULL, 10) % HYDRO_MOST_BUSES);
}

/* An adapter's two directions are different endpoints, and so different conversations. Each further endpoint of a
 * direction is a further port. */
static uint32_t usb_side(const packet_info *pinfo)
{
    const usb_address_t *source = pinfo->src.data;
    bool from_host = source->device == USB_HOST;
    const usb_address_t *adapter = from_host ? pinfo->dst.data : source;
    uint32_t side = HYDRO_USB_SIDE | (GUINT16_FROM_LE(adapter->bus_id) & 0xFFFU) << HYDRO_USB_BUS_SHIFT |
                    (GUINT32_FROM_LE(adapter->device) & 0xFF) << HYDRO_USB_DEVICE_SHIFT | !from_host;
    uint8_t endpoint = (uint8_t)(GUINT32_FROM_LE(adapter->endpoint) | 0x80);
    uint8_t *ports = wmem_map_lookup(endpoints, GUINT_TO_POINTER(side));
    uint32_t port = 0;

    if (!ports)
        wmem_map_insert(endpoints, GUINT_TO_POINTER(side), ports = wmem_alloc0(wmem_file_scope(), USB_PORTS));
    while (port + 1 < USB_PORTS && ports[port] != 0 && ports[port] != endpoint)
        port++;
    ports[port] = endpoint;
    return side | port << 1;
}

uint32_t hydro_side_of(const packet_info *pinfo)
{
    return pinfo->srcport != pinfo->destport ? pinfo->srcport > pinfo->destport
                                             : cmp_address(&pinfo->src, &pinfo->dst) > 0;
}

bool hydro_flow_of(packet_info *pinfo, bool create, hydro_flow_t *flow)
{
    if (pinfo->ptype == PT_USB && pinfo->src.len == sizeof(usb_address_t) && pinfo->dst.len == sizeof(usb_address_t)) {
        *flow = (hydro_flow_t){.link = serial_link(pinfo), .side = usb_side(pinfo)};
        return true;
    }
    if (pinfo->ptype == PT_NONE) {
        *flow = (hydro_flow_t){.link = serial_link(pinfo), .side = serial_side(pinfo)};
        return true;
    }

    const conversation_t *conversation =
        create ? find_or_create_conversation(pinfo) : find_conversation_pinfo(pinfo, 0);

    if (!conversation)
        return false;
    *flow = (hydro_flow_t){.link = conversation->conv_index + 1, .side = hydro_side_of(pinfo)};
    return true;
}

static unsigned hash_flow(const void *pointer)
{
    const hydro_flow_t *flow = pointer;

    return flow->link * 2 + flow->side + flow->lane;
}

static gboolean equal_flows(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(hydro_flow_t)) == 0;
}

hydro_flow_state_t hydro_flow_get(hydro_flow_t flow)
{
    const hydro_flow_state_t *state = wmem_map_lookup(states, &flow);

    return state ? *state : (hydro_flow_state_t){0};
}

void hydro_flow_set(hydro_flow_t flow, hydro_flow_state_t state)
{
    hydro_flow_state_t *kept = wmem_map_lookup(states, &flow);

    if (kept)
        *kept = state;
    else if (state.held || state.spare || state.adrift)
        wmem_map_insert(states, wmem_memdup(wmem_file_scope(), &flow, sizeof flow),
                        wmem_memdup(wmem_file_scope(), &state, sizeof state));
}

hydro_hold_t *hydro_hold_from(hydro_hold_t *earlier, const packet_info *pinfo, const uint8_t *bytes, int length,
                              int offset)
{
    hydro_hold_t *hold = earlier;

    if (offset >= length)
        return NULL;
    if (offset > 0 || !earlier) {
        hold = wmem_new0(wmem_file_scope(), hydro_hold_t);
        hold->first_in = pinfo->num;
        hold->starts_packet = offset == hydro_hold_length(earlier);
        if (earlier && offset < earlier->length) {
            hold->buffer = earlier->buffer;
            hold->start = earlier->start + offset;
            hold->length = earlier->length - offset;
            hold->packets = earlier->packets;
        } else {
            hold->buffer = wmem_array_sized_new(wmem_file_scope(), 1, (unsigned)(length - offset));
            hold->packets = wmem_array_new(wmem_file_scope(), sizeof pinfo->num);
        }
    }
    wmem_array_append(hold->buffer, bytes + offset + hold->length, (unsigned)(length - offset - hold->length));
    wmem_array_append_one(hold->packets, pinfo->num);
    hold->length = length - offset;
    hold->last_in = pinfo->num;
    return hold;
}

const uint8_t *hydro_hold_bytes(const hydro_hold_t *hold)
{
    return wmem_array_index(hold->buffer, (unsigned)hold->start);
}

int hydro_hold_length(const hydro_hold_t *hold)
{
    return hold ? hold->length : 0;
}

void hydro_flows_register(void)
{
    endpoints = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), g_direct_hash, g_direct_equal);
    modems = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), g_direct_hash, g_direct_equal);
    states = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), hash_flow, equal_flows);
}
