/* -z hydro,check: our expert items, grouped by station and kind.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/check.h"

#include "common/links/losses.h"
#include "common/tables/user_names.h"
#include "plugins/reports/repeats.h"
#include "plugins/reports/sheet.h"

#define UNFINISHED "hydro.unfinished"

typedef struct {
    char *station;
    const char *protocol;
    int kind; /* the field of the expert item */
    int severity;
    int group;
    unsigned count;
    uint32_t first;
    const char *clause; /* for a message that has none */
    char *message;      /* of the first */
} finding_t;

typedef struct {
    GHashTable *findings;
    GArray *waiting; /* of finding_t, until their frame tells their station */
    hydro_memory_t *memory;
    bool has_unfinished;
} check_t;

static const hydro_column_t columns[] = {
    {"station", "Station", false},   {"name", "Name", false},     {"protocol", "Protocol", false},
    {"severity", "Severity", false}, {"kind", "Kind", false},     {"count", "Count", true},
    {"first_frame", "First", true},  {"clause", "Clause", false}, {"message", "Message", false},
};

static unsigned hash_finding(const void *pointer)
{
    const finding_t *finding = pointer;

    return g_str_hash(finding->station) * 31 + (unsigned)finding->kind;
}

static gboolean equal_findings(const void *first, const void *second)
{
    const finding_t *a = first;
    const finding_t *b = second;

    return a->kind == b->kind && a->protocol == b->protocol && strcmp(a->station, b->station) == 0;
}

static void start(hydro_run_t *run)
{
    check_t *check = run->state = g_new(check_t, 1);

    *check = (check_t){g_hash_table_new(hash_finding, equal_findings), g_array_new(false, false, sizeof(finding_t)),
                       hydro_memory_new(), false};
}

static void file(check_t *check, finding_t *finding, const hydro_protocol_t *protocol, const char *station)
{
    const char *kind = proto_registrar_get_abbrev(finding->kind);

    finding->protocol = protocol ? protocol->filter : NULL;
    if (protocol && (g_str_has_suffix(kind, ".checksum.bad") || g_str_has_prefix(kind, "hydro.transfer.")))
        finding->clause = g_str_has_prefix(kind, "hydro.") ? protocol->parts_clause : protocol->checksum_clause;
    finding->station = (char *)station;
    check->has_unfinished = check->has_unfinished || strcmp(kind, UNFINISHED) == 0;

    finding_t *known = g_hash_table_lookup(check->findings, finding);

    if (known) {
        known->count++;
        g_free(finding->message);
    } else {
        finding->station = g_strdup(station);
        g_hash_table_add(check->findings, g_memdup2(finding, sizeof *finding));
    }
}

/* What the capture did is filed under no station. `frame` is NULL for what belongs to none. */
static void file_waiting(check_t *check, const hydro_frame_t *frame)
{
    for (unsigned i = 0; i < check->waiting->len; i++) {
        finding_t *finding = &g_array_index(check->waiting, finding_t, i);
        const char *kind = proto_registrar_get_abbrev(finding->kind);

        if (!frame || g_str_has_prefix(kind, "hydro.capture.") || strcmp(kind, "hydro.snapped") == 0) {
            file(check, finding, NULL, "");
        } else if (frame->snapped) {
            g_free(finding->message);
        } else if ((finding->group == PI_SEQUENCE || finding->group == PI_REASSEMBLE || frame->is_truncated ||
                    g_str_has_prefix(kind, "hydro.picture.")) &&
                   hydro_is_near_lack(frame)) {
            finding->severity = PI_NOTE; /* what is missing may be in the hole */
            file(check, finding, frame->protocol, "");
        } else {
            file(check, finding, frame->protocol, frame->station && !frame->site.untracked ? frame->station : "");
        }
    }
    g_array_set_size(check->waiting, 0);
}

/* What was waiting from an earlier packet belongs to no frame. */
static void enter_packet(check_t *check, const packet_info *pinfo)
{
    if (check->waiting->len > 0 && g_array_index(check->waiting, finding_t, 0).first != pinfo->num)
        file_waiting(check, NULL);
}

static void add_expert(hydro_run_t *run, const packet_info *pinfo, const expert_info_t *expert)
{
    check_t *check = run->state;
    /* A resend, or a reading that rests on an assumption, departs from no standard. */
    bool remark = expert->severity <= PI_NOTE && (expert->group == PI_SEQUENCE || expert->group == PI_ASSUMPTION);

    if (expert->hf_index <= 0 || remark || !hydro_is_ours(proto_registrar_get_parent(expert->hf_index)))
        return;
    enter_packet(check, pinfo);
    g_array_append_vals(check->waiting,
                        &(finding_t){.kind = expert->hf_index,
                                     .severity = expert->severity,
                                     .group = expert->group,
                                     .count = 1,
                                     .first = pinfo->num,
                                     .message = g_strdup(expert->summary)},
                        1);
}

static void add_frame(hydro_run_t *run, const hydro_frame_t *frame)
{
    check_t *check = run->state;

    enter_packet(check, frame->pinfo);
    /* A copy departs as its original did, so only frames with findings need be known. */
    if (check->waiting->len > 0 && hydro_copy_of(check->memory, frame, false)) {
        for (unsigned i = 0; i < check->waiting->len; i++)
            g_free(g_array_index(check->waiting, finding_t, i).message);
        g_array_set_size(check->waiting, 0);
    }
    file_waiting(check, frame);
}

static int compare_findings(const void *first, const void *second)
{
    const finding_t *a = first;
    const finding_t *b = second;
    int by_station = strcmp(a->station, b->station);

    return by_station                   ? by_station
           : a->severity != b->severity ? b->severity - a->severity
           : a->first != b->first       ? (a->first > b->first) - (a->first < b->first)
                                        : a->kind - b->kind;
}

/* A message ends with its clause in brackets. Those that all protocols share have none. */
static void add_row(hydro_sheet_t *sheet, const finding_t *finding)
{
    const char *message = finding->message;
    const char *open = g_str_has_suffix(message, ")") ? g_strrstr(message, " (") : NULL;
    bool has_clause = open && !g_str_has_prefix(open, " (of ");
    char *clause = has_clause ? g_strndup(open + 2, strlen(open) - 3) : NULL;
    char *words = g_strndup(message, has_clause ? (size_t)(open - message) : strlen(message));

    hydro_sheet_text(sheet, finding->station);
    hydro_sheet_text(sheet, hydro_station_name(finding->station));
    hydro_sheet_text(sheet, finding->protocol);
    hydro_sheet_text(sheet, finding->severity >= PI_ERROR  ? "error"
                            : finding->severity >= PI_WARN ? "warning"
                                                           : "note");
    hydro_sheet_text(sheet, proto_registrar_get_abbrev(finding->kind));
    hydro_sheet_number(sheet, finding->count, 0);
    hydro_sheet_number(sheet, finding->first, 0);
    hydro_sheet_text(sheet, clause ? clause : finding->clause);
    hydro_sheet_text(sheet, words);
    g_free(clause);
    g_free(words);
}

static void finish(hydro_run_t *run)
{
    check_t *check = run->state;
    hydro_sheet_t sheet = hydro_sheet_new(columns, G_N_ELEMENTS(columns));
    hydro_loss_count_t unended = hydro_loss_count(HYDRO_UNENDED_FRAMES);

    file_waiting(check, NULL);
    /* With one pass, no packet has the expert item. */
    if (!check->has_unfinished && unended.count > 0 && !run->is_filtered)
        file(check,
             &(finding_t){.kind = proto_registrar_get_id_byname(UNFINISHED),
                          .severity = PI_ERROR,
                          .count = (unsigned)unended.count,
                          .first = unended.first_in,
                          .message = g_strdup("The capture ends within a frame")},
             NULL, "");

    GList *findings = g_list_sort(g_hash_table_get_keys(check->findings), compare_findings);

    for (const GList *link = findings; link; link = link->next)
        add_row(&sheet, link->data);
    g_list_free(findings);
    hydro_sheet_finish(&sheet, run->json);
}

const hydro_report_t hydro_check_report = {
    .option = "hydro,check", .start = start, .frame = add_frame, .expert = add_expert, .finish = finish};
