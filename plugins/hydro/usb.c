/* USB serial adapters in USBPcap and usbmon captures. All but FTDI's pass the line's bytes on as they are.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hydro/usb.h"

#include "common/links/learned_facts.h"
#include "common/stream/deframer.h"
#include "common/stream/flows.h"
#include "plugins/hydro/protocols.h"

#define FTDI_STATUS 2
#define FTDI_FULL_SPEED 0x01 /* in the first status byte; 02 is high speed */
#define FTDI_IDLE 0x60       /* in the second: the transmitter is empty */
#define FROM_ADAPTER 1
#define USBPCAP_TRANSFER 22 /* the offset of the type of a transfer in a record */
#define USBMON_TRANSFER 9
#define BULK 3

/* The products that Wireshark's FTDI dissector takes, and which it has no way to hand on. */
static const uint32_t ftdi_products[] = {0x04036001, 0x04036010, 0x04036011, 0x04036014, 0x04036015};

static dissector_handle_t ftdi_handle;
static int proto_hydro;
static int proto_adapter;

static const char claim_topic;
static const char ftdi_topic;

static bool starts_with_status(tvbuff_t *tvb)
{
    unsigned speed = tvb_captured_length(tvb) < FTDI_STATUS ? 0 : tvb_get_uint8(tvb, 0) & 0x0F;

    return (speed == 1 || speed == 2) && (tvb_get_uint8(tvb, 1) & 0xE1) == FTDI_IDLE;
}

/* Each USB packet of a transfer starts with the status. */
static tvbuff_t *without_status(tvbuff_t *tvb, packet_info *pinfo)
{
    int length = (int)tvb_captured_length(tvb);
    int packet_size = tvb_get_uint8(tvb, 0) & FTDI_FULL_SPEED ? 64 : 512;

    if (length <= packet_size)
        return tvb_new_subset_remaining(tvb, MIN(length, FTDI_STATUS));

    uint8_t *bytes = wmem_alloc(pinfo->pool, (size_t)length);
    int count = 0;

    for (int offset = FTDI_STATUS; offset < length; offset += packet_size) {
        int part = MIN(length - offset, packet_size - FTDI_STATUS);

        tvb_memcpy(tvb, bytes + count, offset, (size_t)part);
        count += part;
    }

    tvbuff_t *serial = tvb_new_child_real_data(tvb, bytes, (unsigned)count, count);

    add_new_data_source(pinfo, serial, "Serial bytes");
    return serial;
}

/* A capture that began after the adapter was plugged in does not name it. Its first read tells. */
static bool is_ftdi(tvbuff_t *tvb, packet_info *pinfo, hydro_flow_t flow)
{
    hydro_subject_t subject = {&ftdi_topic, "", flow.side};
    hydro_site_t site = {.packet = pinfo->num};
    const bool *known = hydro_known(&site, subject).value;
    bool ftdi = known ? *known : starts_with_status(tvb);

    hydro_learn(pinfo, &site, subject, &ftdi, sizeof ftdi);
    return ftdi;
}

/* Control transfers and the notifications of an interrupt endpoint are no bytes of the line. What Wireshark passes on
 * about a transfer differs between versions, so its record is read. */
static bool is_bulk(const packet_info *pinfo)
{
    tvbuff_t *record = get_data_source_tvb(pinfo->data_src->data);
    int encapsulation = pinfo->rec->rec_header.packet_header.pkt_encap;
    int offset = encapsulation == WTAP_ENCAP_USBPCAP ? USBPCAP_TRANSFER : USBMON_TRANSFER;

    if (encapsulation != WTAP_ENCAP_USBPCAP && encapsulation != WTAP_ENCAP_USB_LINUX &&
        encapsulation != WTAP_ENCAP_USB_LINUX_MMAPPED)
        return pinfo->srcport != 0 && pinfo->destport != 0;
    return tvb_get_uint8(record, offset) == BULK;
}

/* The bytes of the line in a transfer. */
static bool input_of(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, bool named_ftdi,
                     hydro_input_t *input)
{
    if (!is_bulk(pinfo) || !hydro_input_of(choice, tvb, pinfo, proto_tree_get_root(tree), false, input))
        return false;
    if (input->flow.side & FROM_ADAPTER && (named_ftdi || is_ftdi(tvb, pinfo, input->flow)))
        input->tvb = without_status(tvb, pinfo);
    return tvb_captured_length(input->tvb) > 0;
}

static bool dissect_transfer(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, bool named_ftdi)
{
    hydro_input_t input;

    if (!input_of(&hydro_on_lines, tvb, pinfo, tree, named_ftdi, &input))
        return false;

    hydro_subject_t port = {&claim_topic, "", input.flow.side >> 1};

    if (!hydro_known(&(hydro_site_t){.packet = pinfo->num + 1}, port).value) {
        if (PINFO_FD_VISITED(pinfo) || !hydro_stream_detect(&input))
            return false;
        hydro_learn(pinfo, &(hydro_site_t){.packet = pinfo->num}, port, "", 1);
    }
    hydro_stream_dissect(&input);
    return true;
}

int hydro_usb_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    hydro_input_t input;

    if (!input_of(choice, tvb, pinfo, tree, false, &input))
        return 0;
    hydro_stream_dissect(&input);
    return (int)tvb_captured_length(tvb);
}

static hydro_bool_t dissect_bulk_heur(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    return dissect_transfer(tvb, pinfo, tree, false);
}

static int dissect_ftdi(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    int taken = ftdi_handle ? call_dissector_only(ftdi_handle, tvb, pinfo, tree, data) : 0;

    if (proto_is_protocol_enabled(find_protocol_by_id(proto_hydro)) && dissect_transfer(tvb, pinfo, tree, true))
        return (int)tvb_captured_length(tvb);
    return taken;
}

void hydro_usb_register(const hydro_protocol_ids_t *hydro)
{
    proto_hydro = hydro->proto;
    proto_adapter =
        proto_register_protocol_in_name_only("Monitoring stations on an FTDI adapter (FTDI 转换器上的监测站)",
                                             "HYDRO FTDI", "hydro.ftdi", hydro->proto, FT_BYTES);
}

void hydro_usb_handoff(const hydro_protocol_ids_t *hydro)
{
    dissector_handle_t handle = create_dissector_handle(dissect_ftdi, proto_adapter);

    heur_dissector_add("usb.bulk", dissect_bulk_heur, "Monitoring stations on a USB serial adapter", "hydro_usb",
                       hydro->proto, HEURISTIC_ENABLE);
    ftdi_handle = dissector_get_uint_handle(find_dissector_table("usb.product"), ftdi_products[0]);
    for (size_t i = 0; i < G_N_ELEMENTS(ftdi_products); i++)
        dissector_add_uint("usb.product", ftdi_products[i], handle);
    dissector_add_for_decode_as("usb.device", find_dissector("hydro"));
}
