/* One direction of one link, and the bytes that it holds back.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/held_bytes.h"

#include <epan/conversation.h>
#include <epan/dissectors/packet-usb.h>

#define USB_HOST UINT32_MAX
#define USB_LINES 0x20000000U

static wmem_map_t *holds;

/* Each capture interface is a line of its own, with a direction where the capture records one. */
static uint32_t serial_side(const packet_info *pinfo)
{
    const wtap_rec *record = pinfo->rec;
    uint32_t line = record->presence_flags & WTAP_HAS_INTERFACE_ID ? record->rec_header.packet_header.interface_id : 0;

    return line << 1 | (pinfo->p2p_dir == P2P_DIR_SENT ? 0 : pinfo->p2p_dir == P2P_DIR_RECV ? 1 : HYDRO_BOTH_SIDES);
}

/* An adapter's two directions are different endpoints, and so different conversations. */
static uint32_t usb_side(const packet_info *pinfo)
{
    const usb_address_t *source = pinfo->src.data;
    bool from_host = source->device == USB_HOST;
    const usb_address_t *adapter = from_host ? pinfo->dst.data : source;

    return USB_LINES | (GUINT16_FROM_LE(adapter->bus_id) & 0xFFFU) << 9 |
           (GUINT32_FROM_LE(adapter->device) & 0xFF) << 1 | !from_host;
}

bool hydro_flow_of(packet_info *pinfo, bool create, hydro_flow_t *flow)
{
    if (pinfo->ptype == PT_USB && pinfo->src.len == sizeof(usb_address_t) && pinfo->dst.len == sizeof(usb_address_t)) {
        *flow = (hydro_flow_t){0, usb_side(pinfo)};
        return true;
    }
    if (pinfo->ptype == PT_NONE) {
        *flow = (hydro_flow_t){0, serial_side(pinfo)};
        return true;
    }

    const conversation_t *conversation =
        create ? find_or_create_conversation(pinfo) : find_conversation_pinfo(pinfo, 0);

    if (!conversation)
        return false;
    flow->link = conversation->conv_index + 1;
    flow->side = pinfo->srcport != pinfo->destport ? pinfo->srcport > pinfo->destport
                                                   : cmp_address(&pinfo->src, &pinfo->dst) > 0;
    return true;
}

static unsigned hash_flow(const void *pointer)
{
    const hydro_flow_t *flow = pointer;

    return flow->link * 2 + flow->side;
}

static gboolean equal_flows(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(hydro_flow_t)) == 0;
}

hydro_hold_t *hydro_flow_get(hydro_flow_t flow)
{
    return wmem_map_lookup(holds, &flow);
}

void hydro_flow_set(hydro_flow_t flow, hydro_hold_t *hold)
{
    if (wmem_map_contains(holds, &flow))
        wmem_map_insert(holds, &flow, hold); /* a map keeps the key that it has */
    else if (hold)
        wmem_map_insert(holds, wmem_memdup(wmem_file_scope(), &flow, sizeof flow), hold);
}

hydro_hold_t *hydro_hold_append(hydro_hold_t *hold, const packet_info *pinfo, const uint8_t *bytes, int length)
{
    if (!hold) {
        hold = wmem_new0(wmem_file_scope(), hydro_hold_t);
        hold->buffer = wmem_array_sized_new(wmem_file_scope(), 1, (unsigned)length);
        hold->first_in = pinfo->num;
    }
    wmem_array_append(hold->buffer, bytes, (unsigned)length);
    hold->length += length;
    hold->last_in = pinfo->num;
    return hold;
}

hydro_hold_t *hydro_hold_rest(const hydro_hold_t *hold, const packet_info *pinfo, int offset)
{
    hydro_hold_t rest = {
        .buffer = hold->buffer, .start = hold->start + offset, .length = hold->length - offset, .first_in = pinfo->num};

    return wmem_memdup(wmem_file_scope(), &rest, sizeof rest);
}

const uint8_t *hydro_hold_bytes(const hydro_hold_t *hold)
{
    return wmem_array_index(hold->buffer, (unsigned)hold->start);
}

int hydro_hold_length(const hydro_hold_t *hold)
{
    return hold ? hold->length : 0;
}

void hydro_flow_register(void)
{
    holds = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), hash_flow, equal_flows);
}
