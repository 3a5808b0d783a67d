/* Every difference between Wireshark's versions. Code elsewhere uses the newest names.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <wireshark.h>

#include <epan/expert.h>
#include <epan/packet.h>
#include <epan/strutil.h>
#include <epan/tfs.h>
#include <epan/unit_strings.h>
#include <wiretap/wtap.h>
#include <wsutil/filesystem.h>
#include <wsutil/str_util.h>
#include <wsutil/wslog.h>

#define HYDRO_WIRESHARK (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR)

/* The captured bytes from an offset on. The count is unsigned from 5.0. */
static inline int hydro_captured_from(const tvbuff_t *tvb, int offset)
{
    return (int)tvb_captured_length_remaining(tvb, offset);
}

/* The result of a callback of a user's table. */
#if HYDRO_WIRESHARK >= 402
typedef bool hydro_uat_bool_t;
#else
typedef gboolean hydro_uat_bool_t;
#endif

/* What plugin_describe returns. Before 4.4 nothing asks. */
#if HYDRO_WIRESHARK >= 404
#include <wsutil/plugins.h>
#define HYDRO_PLUGIN_KINDS (WS_PLUGIN_DESC_DISSECTOR | WS_PLUGIN_DESC_TAP_LISTENER)
#else
#define HYDRO_PLUGIN_KINDS 0
#endif

/* The type of a heuristic's result and of a boolean preference. The two differ in size. */
#if HYDRO_WIRESHARK >= 404
typedef bool hydro_bool_t;
#else
typedef gboolean hydro_bool_t;
#define tvb_get_uint8 tvb_get_guint8
#endif

/* The result of the function that starts a -z report. */
#if HYDRO_WIRESHARK >= 406
typedef bool hydro_report_start_t;
#define HYDRO_REPORT_STARTED true
#else
typedef void hydro_report_start_t;
#define HYDRO_REPORT_STARTED
#endif

/* For a program that starts libwireshark itself. */
#if HYDRO_WIRESHARK >= 406
#define hydro_dissect_record(dissection, record, bytes, length, frame, columns)                                        \
    (wtap_setup_packet_rec(record, (record)->rec_header.packet_header.pkt_encap),                                      \
     (record)->data = (Buffer){.data = (bytes), .allocated = (length), .first_free = (length)},                        \
     epan_dissect_run_with_taps(dissection, WTAP_FILE_TYPE_SUBTYPE_UNKNOWN, record, frame, columns))
#else
#define hydro_dissect_record(dissection, record, bytes, length, frame, columns)                                        \
    epan_dissect_run_with_taps(dissection, WTAP_FILE_TYPE_SUBTYPE_UNKNOWN, record,                                     \
                               tvb_new_real_data(bytes, length, (int)(length)), frame, columns)
#define ws_log_init(report) ws_log_init("hydrowire", report)
#define configuration_init(program) configuration_init(program, NULL)
#define proto_item_fill_label(field, label, value_offset) proto_item_fill_label(field, label)
#endif

/* What Wireshark's Modbus dissector is given, and the start of what its CoAP dissector leaves with a packet.
 * 5.0 no longer installs their headers. */
#if HYDRO_WIRESHARK >= 500
#define QUERY_PACKET 0
#define RESPONSE_PACKET 1
#define CANNOT_CLASSIFY 2
typedef struct {
    int packet_type;
    uint16_t mbtcp_transid;
    uint8_t unit_id;
} modbus_data_t;
typedef struct {
    const char *ctype_str;
    unsigned ctype_value;
    unsigned block_option;
    unsigned block_number;
    unsigned block_mflag;
    wmem_strbuf_t *uri_host_strbuf;
    wmem_strbuf_t *uri_path_strbuf;
} coap_info;
#else
#include <epan/conversation.h>
#include <epan/dissectors/packet-coap.h>
#include <epan/dissectors/packet-mbtcp.h>
#define uri_path_strbuf uri_str_strbuf /* which may have a host before the path */
#endif

#if HYDRO_WIRESHARK >= 404
#define hydro_interface_description(pinfo, interface)                                                                  \
    epan_get_interface_description(                                                                                    \
        (pinfo)->epan, interface,                                                                                      \
        (pinfo)->rec->presence_flags &WTAP_HAS_SECTION_NUMBER ? (pinfo)->rec->section_number : 0)
#else
#define hydro_interface_description(pinfo, interface) epan_get_interface_description((pinfo)->epan, interface)
#endif

/* So that a file of the displayed packets keeps those that began their frames. */
#if HYDRO_WIRESHARK >= 402
#define hydro_depend_on(pinfo, packet) mark_frame_as_depended_upon((pinfo)->fd, packet)
#else
#define hydro_depend_on(pinfo, packet) mark_frame_as_depended_upon(pinfo, packet)
#endif

/* What a reader of files needs. Before 4.6 the header of `struct wtap` is not installed, but its start no longer
 * changes; and a record's bytes have a buffer of their own. */
#if HYDRO_WIRESHARK >= 406
#include <wiretap/file_wrappers.h>
#include <wiretap/wtap_module.h>
#define HYDRO_RECORD_AND_BUFFER wtap_rec *record
#define HYDRO_BUFFER (&record->data)
#define hydro_setup_packet wtap_setup_packet_rec
#else
#define HYDRO_RECORD_AND_BUFFER wtap_rec *record, Buffer *buffer
#define HYDRO_BUFFER buffer
#define hydro_setup_packet(record, encapsulation)                                                                      \
    ((record)->rec_type = REC_TYPE_PACKET, (record)->rec_header.packet_header.pkt_encap = (encapsulation))
struct wtap {
    FILE_T fh;
    FILE_T random_fh;
    hydro_bool_t ispipe;
    int file_type_subtype;
    unsigned snapshot_length;
    GArray *sections[HYDRO_WIRESHARK >= 404 ? 2 : 1];
    GArray *interface_data;
    unsigned next_interface_data;
    GArray *blocks[HYDRO_WIRESHARK >= 402 ? 3 : 2];
    char *pathname;
    void *priv;
    void *wslua_data;
    hydro_bool_t (*subtype_read)(wtap *, wtap_rec *, Buffer *, int *, char **, int64_t *);
    hydro_bool_t (*subtype_seek_read)(wtap *, int64_t, wtap_rec *, Buffer *, int *, char **);
    void (*subtype_sequential_close)(wtap *);
    void (*subtype_close)(wtap *);
    int file_encap;
    int file_tsprec;
};
WS_DLL_PUBLIC int file_read(void *bytes, unsigned count, FILE_T file);
WS_DLL_PUBLIC int64_t file_seek(FILE_T file, int64_t offset, int whence, int *error);
WS_DLL_PUBLIC int file_error(FILE_T file, char **cause);
WS_DLL_PUBLIC void wtap_add_generated_idb(wtap *wth);
#endif

#ifdef __GNUC__
#define HYDRO_PREFETCH(address) __builtin_prefetch(address)
#else
#define HYDRO_PREFETCH(address) (void)(address)
#endif
