/* Opens logs as a type of file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/logs.h"

#include "common/codecs/language.h"
#include "common/codecs/magic.h"
#include "common/frame/frame.h"
#include "common/frame/system.h"
#include "plugins/logs/bundle.h"
#include "plugins/logs/frames.h"
#include "plugins/logs/pdus.h"

#include <stdio.h>

#define SEARCHED (64U << 20) /* bytes of a file that may not be a log at all */

enum {
    NEVER,
    DETECT,
    ALWAYS
};

typedef struct {
    log_reader_t *reader;
    log_bundle_t *bundle; /* that it is one of, or NULL */
    unsigned next;
    bool has_begun;
} log_file_t;

static int logs_preference = DETECT;
static int file_type;
static int proto_hydro;
static bool ends_stream; /* of the packet that was read last */

static expert_field ei_unread;

static int dissect_notice(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    int length = (int)tvb_captured_length(tvb);
    int english = (int)MIN((unsigned)tvb_strnlen(tvb, 0, (unsigned)length), (unsigned)length); /* -1 without a NUL */
    const char *words = tvb_format_text(pinfo->pool, tvb, 0, english);

    col_set_str(pinfo->cinfo, COL_PROTOCOL, "HYDRO");
    col_add_fstr(pinfo->cinfo, COL_INFO, "In the log: %s", words);
    if (hydro_is_chinese() && english + 1 < length)
        words = tvb_format_text(pinfo->pool, tvb, english + 1, length - english - 1);
    hydro_expert_format(pinfo, proto_tree_add_item(tree, proto_hydro, tvb, 0, length, ENC_NA), &ei_unread,
                        "In the log: %s", words);
    return length;
}

/* The window has the expert items instead. */
static void tell_warnings(const log_packets_t *packets)
{
    for (unsigned i = 0; i < packets->warnings->len; i++)
        (void)fprintf(stderr, "%s\n", (const char *)g_ptr_array_index(packets->warnings, i));
}

bool hydro_log_ends_stream(void)
{
    return ends_stream;
}

/* The first read takes in the whole file, since the rows of an export may be in any order. */
static hydro_bool_t read_next(wtap *wth, HYDRO_RECORD_AND_BUFFER, int *error, char **cause, int64_t *offset)
{
    log_file_t *file = wth->priv;
    const log_packets_t *packets = &file->reader->packets;

    if (!file->has_begun) {
        log_read_all(file->reader);
        tell_warnings(packets);
        if (!wth->random_fh)
            log_mark_ends(&file->reader->packets);
    }
    file->has_begun = true;
    if (file->next < packets->list->len) {
        const log_packet_t *packet = &g_array_index(packets->list, log_packet_t, file->next);

        *offset = file->next++;
        ends_stream = packet->ends_stream;
        log_fill_record(packet, NULL, record, HYDRO_BUFFER);
        return true;
    }
    *error = packets->failure ? WTAP_ERR_UNSUPPORTED : file_error(wth->fh, cause);
    if (packets->failure)
        *cause = g_strdup(packets->failure);
    return false;
}

/* Whether it may have frames, which are then lost. */
static bool is_foreign(const log_reader_t *reader)
{
    return reader->format && strstr(reader->format, HYDRO_UNREAD);
}

static char *refusal_of(const log_reader_t *reader)
{
    if (reader->format) {
        char *format = hydro_translate_joined(reader->format, HYDRO_UNREAD);
        char *refusal = g_strdup_printf(P_("it is %s"), format);

        g_free(format);
        return refusal;
    }
    if (reader->packets.failure)
        return g_strdup(reader->packets.failure);
    return g_strdup(reader->kind == LOG_IS_OTHER
                        ? P_("it is neither a capture nor text, and as a raw dump it has too few bytes in frames")
                        : P_("looked for hex, dumps, arrays, base64 and text, in lines, cells and the records of "
                             "debugging tools"));
}

/* Goes on to the next packets of a bundle. The command reads what is said here of a log. */
static bool read_bundle(log_file_t *file)
{
    if (!file->reader || file->reader->is_finished) {
        g_clear_pointer(&file->reader, log_reader_free);
        file->reader = log_bundle_next(file->bundle, hydro_zone);
    }
    if (!file->reader)
        return false;

    const log_packets_t *packets = &file->reader->packets;

    log_read_all(file->reader);
    file->next = packets->has_frame || file->bundle->count == 1 ? 0 : packets->list->len;
    tell_warnings(packets);
    if (packets->failure || (file->reader->is_finished && !packets->has_frame)) {
        char *cause = refusal_of(file->reader);

        (void)fprintf(stderr, "hydro: log %u %s: %s\n", file->bundle->begun - 1,
                      packets->failure           ? "failed"
                      : is_foreign(file->reader) ? "foreign"
                                                 : "barren",
                      cause);
        g_free(cause);
    }
    (void)fflush(stderr);
    return true;
}

static hydro_bool_t read_next_of_bundle(wtap *wth, HYDRO_RECORD_AND_BUFFER, int *error, char **cause, int64_t *offset)
{
    log_file_t *file = wth->priv;

    while (!file->reader || file->next == file->reader->packets.list->len)
        if (!read_bundle(file)) {
            *error = file_error(wth->fh, cause);
            return false;
        }

    const log_packets_t *packets = &file->reader->packets;

    *offset = file->next;
    log_fill_record(&g_array_index(packets->list, log_packet_t, file->next++),
                    file->bundle->count > 1 ? packets->name : NULL, record, HYDRO_BUFFER);
    record->presence_flags |= WTAP_HAS_INTERFACE_ID;
    record->rec_header.packet_header.interface_id = MIN(file->bundle->begun, file->bundle->count) - 1;
    return true;
}

static hydro_bool_t read_again(wtap *wth, int64_t offset, HYDRO_RECORD_AND_BUFFER, int *error _U_, char **cause _U_)
{
    const log_file_t *file = wth->priv;

    log_fill_record(&g_array_index(file->reader->packets.list, log_packet_t, offset), NULL, record, HYDRO_BUFFER);
    return true;
}

static void close_log(wtap *wth)
{
    log_file_t *file = wth->priv;

    g_clear_pointer(&file->reader, log_reader_free);
    g_free(file->bundle);
    ends_stream = false;
}

static int read_bytes(void *file, void *bytes, unsigned room)
{
    return file_read(bytes, room, file);
}

static wtap_open_return_val claim(wtap *wth, const log_file_t *file)
{
    wth->priv = g_memdup2(file, sizeof *file);
    wth->subtype_read = file->bundle ? read_next_of_bundle : read_next;
    wth->subtype_seek_read = read_again;
    wth->subtype_close = close_log;
    wth->file_type_subtype = file_type;
    wth->file_encap = WTAP_ENCAP_WIRESHARK_UPPER_PDU;
    wth->file_tsprec = WTAP_TSPREC_USEC;
    wth->snapshot_length = 0;
    for (unsigned i = 0; i < (file->bundle ? file->bundle->count : 1); i++)
        wtap_add_generated_idb(wth);
    return WTAP_OPEN_MINE;
}

static wtap_open_return_val open_log(wtap *wth, int *error, char **cause)
{
    if (logs_preference == NEVER)
        return WTAP_OPEN_NOT_MINE;

    log_bundle_t *bundle = logs_preference == ALWAYS && strcmp(wth->pathname, "-") == 0 && !wth->random_fh
                               ? log_bundle_open(wth->fh)
                               : NULL;

    if (bundle)
        return claim(wth, &(log_file_t){.bundle = bundle});

    int64_t modified = hydro_file_time(wth->pathname);
    log_reader_t *reader = log_reader_new(wth->pathname, read_bytes, wth->fh, hydro_zone, modified);
    bool is_ours = log_find_frame(reader, logs_preference == ALWAYS ? UINT64_MAX : SEARCHED);

    for (unsigned i = 0; logs_preference == ALWAYS && !is_ours && i < reader->packets.list->len; i++)
        is_ours = !g_array_index(reader->packets.list, log_packet_t, i).is_notice;
    if (!is_ours) {
        if (logs_preference == ALWAYS && (*error = file_error(wth->fh, cause)) == 0) {
            char *refusal = refusal_of(reader);

            tell_warnings(&reader->packets);
            *error = WTAP_ERR_UNSUPPORTED;
            /* The command shows what follows these words. */
            *cause = g_strconcat(is_foreign(reader) || reader->packets.failure ? "hydro: failed: " : "hydro: ", refusal,
                                 NULL);
            g_free(refusal);
        }
        log_reader_free(reader);
        return logs_preference == ALWAYS ? WTAP_OPEN_ERROR : WTAP_OPEN_NOT_MINE;
    }
    return claim(wth, &(log_file_t){.reader = reader});
}

/* Some readers of binary formats, such as Ixia's, take most long texts for their own. */
static wtap_open_return_val open_text(wtap *wth, int *error _U_, char **cause _U_)
{
    if (logs_preference == NEVER || wth->ispipe)
        return WTAP_OPEN_NOT_MINE;

    log_reader_t *reader =
        log_reader_new(wth->pathname, read_bytes, wth->fh, hydro_zone, hydro_file_time(wth->pathname));

    if (reader->kind == LOG_IS_TEXT &&
        hydro_magic_of(reader->source.text->str, reader->source.text->len) != MAGIC_CAPTURE &&
        log_find_frame(reader, SEARCHED))
        return claim(wth, &(log_file_t){.reader = reader});
    log_reader_free(reader);
    return WTAP_OPEN_NOT_MINE;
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
    /* Readers are tried in three turns: those with the file's extension, those with none, and those with another. */
    static struct open_info text_opener = {
        "Log of monitoring stations, if text", OPEN_INFO_HEURISTIC, open_text, NULL, NULL, NULL};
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
    register_dissector(LOG_NOTICES, dissect_notice, hydro->proto);
    prefs_register_enum_preference(
        preferences, "logs", "Open logs and raw dumps",
        "Captures, and files that a reader of Wireshark's takes by their extension, are left to it.", &logs_preference,
        choices, false);
    log_frames_register(protocols);
    log_layouts_register();
    file_type = wtap_register_file_type_subtype(&type);
    wtap_register_open_info(&text_opener, true);
    wtap_register_open_info(&opener, false);
}
