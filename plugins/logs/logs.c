/* Opens logs as a type of file. Their packets are exported PDUs, each with its line as its comment.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/logs.h"

#include "common/frame/frame.h"
#include "plugins/logs/frames.h"
#include "plugins/logs/reader.h"

#include <stdio.h>

#include <glib/gstdio.h>
#include <wsutil/exported_pdu_tlvs.h>

#define MICROSECONDS 1000000
#define SEARCHED (64U << 20) /* bytes of a file that may not be a log at all */
#define NOTICES "hydro.log"

enum {
    NEVER,
    DETECT,
    ALWAYS
};

typedef struct {
    log_reader_t *reader;
    unsigned next;
    bool has_begun;
} log_file_t;

static int logs_preference = DETECT;
static int file_type;
static int proto_hydro;

static expert_field ei_unread;

static int dissect_notice(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    int length = (int)tvb_captured_length(tvb);
    const char *words = tvb_format_text(pinfo->pool, tvb, 0, length);

    col_set_str(pinfo->cinfo, COL_PROTOCOL, "HYDRO");
    col_add_fstr(pinfo->cinfo, COL_INFO, "In the log: %s", words);
    expert_add_info_format(pinfo, proto_tree_add_item(tree, proto_hydro, tvb, 0, length, ENC_NA), &ei_unread,
                           "In the log: %s", words);
    return length;
}

static void put_tag(Buffer *record, unsigned tag, const void *value, size_t length)
{
    size_t padded = (length + 3) / 4 * 4;
    uint8_t bytes[4 + sizeof(log_peer_t)] = {0, (uint8_t)tag, 0, (uint8_t)padded};

    memcpy(bytes + 4, value, length);
    ws_buffer_append(record, bytes, 4 + padded);
}

static void put_number(Buffer *record, unsigned tag, uint32_t number)
{
    number = g_htonl(number);
    put_tag(record, tag, &number, sizeof number);
}

/* What makes each peer a conversation of its own. Logs do not give their own address. */
static void put_ends(Buffer *record, const log_origin_t *origin)
{
    static const log_peer_t here;
    const log_peer_t *source = origin->direction == P2P_DIR_SENT ? &here : &origin->peer;
    const log_peer_t *destination = origin->direction == P2P_DIR_SENT ? &origin->peer : &here;
    bool is_v4 = origin->peer.size == 4;

    put_tag(record, is_v4 ? EXP_PDU_TAG_IPV4_SRC : EXP_PDU_TAG_IPV6_SRC, source->address, origin->peer.size);
    put_tag(record, is_v4 ? EXP_PDU_TAG_IPV4_DST : EXP_PDU_TAG_IPV6_DST, destination->address, origin->peer.size);
    put_number(record, EXP_PDU_TAG_PORT_TYPE, EXP_PDU_PT_TCP);
    put_number(record, EXP_PDU_TAG_SRC_PORT, source->port);
    put_number(record, EXP_PDU_TAG_DST_PORT, destination->port);
}

static void fill(const log_packet_t *packet, wtap_rec *record, Buffer *buffer)
{
    const log_origin_t *origin = &packet->origin;
    const char *dissector = packet->is_notice ? NOTICES : "hydro";

    ws_buffer_clean(buffer);
    put_tag(buffer, EXP_PDU_TAG_DISSECTOR_NAME, dissector, strlen(dissector));
    if (origin->direction != P2P_DIR_UNKNOWN)
        put_number(buffer, EXP_PDU_TAG_P2P_DIRECTION, (uint32_t)origin->direction);
    if (origin->peer.size > 0)
        put_ends(buffer, origin);
    put_tag(buffer, EXP_PDU_TAG_END_OF_OPT, "", 0);
    ws_buffer_append(buffer, (uint8_t *)packet->bytes, packet->length);

    hydro_setup_packet(record, WTAP_ENCAP_WIRESHARK_UPPER_PDU);
    record->block = wtap_block_create(WTAP_BLOCK_PACKET);
    record->presence_flags = WTAP_HAS_TS;
    record->tsprec = WTAP_TSPREC_USEC;
    record->ts = (nstime_t){(time_t)(origin->time / MICROSECONDS), (int)(origin->time % MICROSECONDS) * 1000};
    record->rec_header.packet_header.caplen = record->rec_header.packet_header.len = (uint32_t)ws_buffer_length(buffer);
    if (origin->line > 0)
        wtap_block_add_string_option_format(record->block, OPT_COMMENT, HYDRO_LINE "%u", origin->line);
}

/* The window has the expert items instead. */
static void tell_warnings(const log_packets_t *packets)
{
    for (unsigned i = 0; i < packets->warnings->len; i++)
        (void)fprintf(stderr, "%s\n", (const char *)g_ptr_array_index(packets->warnings, i));
}

/* The first read takes in the whole file, since the rows of an export may be in any order. */
static hydro_bool_t read_next(wtap *wth, HYDRO_RECORD_AND_BUFFER, int *error, char **cause, int64_t *offset)
{
    log_file_t *file = wth->priv;
    const log_packets_t *packets = &file->reader->packets;

    if (!file->has_begun) {
        log_read_all(file->reader);
        tell_warnings(packets);
    }
    file->has_begun = true;
    if (file->next < packets->list->len) {
        *offset = file->next;
        fill(&g_array_index(packets->list, log_packet_t, file->next++), record, HYDRO_BUFFER);
        return true;
    }
    *error = packets->failure ? WTAP_ERR_UNSUPPORTED : file_error(wth->fh, cause);
    if (packets->failure)
        *cause = g_strdup(packets->failure);
    return false;
}

static hydro_bool_t read_again(wtap *wth, int64_t offset, HYDRO_RECORD_AND_BUFFER, int *error _U_, char **cause _U_)
{
    const log_file_t *file = wth->priv;

    fill(&g_array_index(file->reader->packets.list, log_packet_t, offset), record, HYDRO_BUFFER);
    return true;
}

static void close_log(wtap *wth)
{
    log_reader_free(((log_file_t *)wth->priv)->reader);
}

static int read_bytes(void *file, void *bytes, unsigned room)
{
    return file_read(bytes, room, file);
}

/* The command shows what follows "hydro: ". */
static char *refusal_of(const log_reader_t *reader)
{
    if (reader->format)
        return g_strdup_printf("hydro: it is %s, which is not read: unpack it, or save it as text", reader->format);
    if (reader->packets.failure)
        return g_strdup_printf("hydro: %s", reader->packets.failure);
    return g_strdup(reader->kind == LOG_IS_OTHER
                        ? "hydro: it is neither a capture nor text, and as a raw dump it has too few bytes in frames"
                        : "hydro: looked for hex, dumps, arrays, base64 and text, in lines, cells and the records of "
                          "debugging tools");
}

static wtap_open_return_val open_log(wtap *wth, int *error, char **cause)
{
    GStatBuf status;

    if (logs_preference == NEVER)
        return WTAP_OPEN_NOT_MINE;

    int64_t modified = g_stat(wth->pathname, &status) == 0 ? status.st_mtime : g_get_real_time() / MICROSECONDS;
    log_reader_t *reader = log_reader_new(wth->pathname, read_bytes, wth->fh, hydro_zone, modified);
    bool is_ours = log_find_frame(reader, logs_preference == ALWAYS ? UINT64_MAX : SEARCHED);

    for (unsigned i = 0; logs_preference == ALWAYS && !is_ours && i < reader->packets.list->len; i++)
        is_ours = !g_array_index(reader->packets.list, log_packet_t, i).is_notice;
    if (!is_ours) {
        if (logs_preference == ALWAYS && (*error = file_error(wth->fh, cause)) == 0) {
            tell_warnings(&reader->packets);
            *error = WTAP_ERR_UNSUPPORTED;
            *cause = refusal_of(reader);
        }
        log_reader_free(reader);
        return logs_preference == ALWAYS ? WTAP_OPEN_ERROR : WTAP_OPEN_NOT_MINE;
    }
    wth->priv = g_memdup2(&(log_file_t){.reader = reader}, sizeof(log_file_t));
    wth->subtype_read = read_next;
    wth->subtype_seek_read = read_again;
    wth->subtype_close = close_log;
    wth->file_type_subtype = file_type;
    wth->file_encap = WTAP_ENCAP_WIRESHARK_UPPER_PDU;
    wth->file_tsprec = WTAP_TSPREC_USEC;
    wth->snapshot_length = 0;
    wtap_add_generated_idb(wth);
    return WTAP_OPEN_MINE;
}

void hydro_logs_register(const hydro_protocol_ids_t *hydro, module_t *preferences, hydro_protocol_t *const *protocols)
{
    static const struct supported_option_type options[] = {{OPT_COMMENT, MULTIPLE_OPTIONS_SUPPORTED}};
    static const struct supported_block_type blocks[] = {
        {WTAP_BLOCK_PACKET, MULTIPLE_BLOCKS_SUPPORTED, G_N_ELEMENTS(options), options}};
    static const struct file_type_subtype_info type = {.description = "Log of monitoring stations",
                                                       .name = "hydro_log",
                                                       .num_supported_blocks = G_N_ELEMENTS(blocks),
                                                       .supported_blocks = blocks};
    /* A reader without an extension is tried before those whose extension is another than the file's. */
    static struct open_info opener = {
        "Log of monitoring stations", OPEN_INFO_HEURISTIC, open_log, "hydrolog", NULL, NULL};
    static const enum_val_t choices[] = {
        {"never", "Never", NEVER},
        {"detect", "If one has a frame in its first 64 MiB", DETECT},
        {"always", "Search all of any file, and say why it is none", ALWAYS},
        {NULL, NULL, 0},
    };
    static ei_register_info experts[] = {
        {&ei_unread, {"hydro.log.unread", PI_UNDECODED, PI_ERROR, "Data in the log is not read", EXPFILL}},
    };

    proto_hydro = hydro->proto;
    hydro_register_experts(hydro, experts);
    register_dissector(NOTICES, dissect_notice, hydro->proto);
    prefs_register_enum_preference(preferences, "logs", "Open logs and raw dumps",
                                   "Only files that none of Wireshark's own readers takes are looked at.",
                                   &logs_preference, choices, false);
    log_frames_register(protocols);
    log_layouts_register();
    file_type = wtap_register_file_type_subtype(&type);
    wtap_register_open_info(&opener, false);
}
