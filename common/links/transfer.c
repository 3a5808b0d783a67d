/* Joins the parts of a message that is sent in several frames.
 *
 * Wireshark's reassembly table holds the bytes. Parts carry no message number, so this file decides which transfer
 * a part belongs to, and numbers the transfers for the table.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/links/transfer.h"

#include "common/frame/limits.h"
#include "common/links/losses.h"
#include "common/links/pass_state.h"

#include <wsutil/crc32.h>

/* After this long a silence, a part starts a new transfer: it must not fill a gap in an older message. */
#define IDLE_SECONDS 240
/* The same for a part that comes after the last, and was not asked for. */
#define OVERTAKEN_SECONDS 10
/* Keeps a list of missing parts within a label. */
#define MAX_LIST_LENGTH 120

typedef struct transfer {
    uint32_t id;
    unsigned total;
    unsigned kind;
    bool counted; /* by the reports */
    bool counts_down;
    wmem_tree_t *parts;              /* index -> arrival_t of its first copy */
    const struct transfer *original; /* the finished transfer that this one repeats, or NULL */
    const struct arrival *latest;
    uint32_t first_in;
    nstime_t active;
    bool ended; /* by the sender, and no part was asked for since */
    bool closed;
    unsigned bytes;
    wmem_list_frame_t *place; /* in the list of open transfers, or NULL */
    hydro_limit_t *exceeds;   /* or NULL */
    fragment_head *whole;
} transfer_t;

/* What the first pass made of one part. */
typedef struct arrival {
    transfer_t *transfer;
    uint32_t packet;
    uint32_t digest;
    int length;
    uint32_t copy_of;
    bool is_news; /* no earlier part, of this transfer or of one that it repeats, had its bytes */
    bool starts;
    bool completes;
    bool dropped;                /* its transfer is past a limit */
    const char *missing;         /* when the sender said it was done */
    const transfer_t *abandoned; /* the unfinished transfer that this part put an end to */
} arrival_t;

static reassembly_table table;
static uint32_t transfer_count;
static wmem_list_t *open_transfers; /* the longest idle first */

static expert_field ei_duplicate;
static expert_field ei_gap;
static expert_field ei_abandoned;
static expert_field ei_incomplete;

/* From an index to the number that the part carries, and back. */
static unsigned renumber(const transfer_t *transfer, unsigned number)
{
    return transfer->counts_down ? transfer->total + 1 - number : number;
}

static const arrival_t *find_part(const transfer_t *transfer, unsigned index)
{
    return wmem_tree_lookup32(transfer->parts, index);
}

/* As "2, 5-7", or in a countdown by the numbers that were sent, as "DIVS 7-5, 2". */
static const char *list_missing(wmem_allocator_t *scope, const transfer_t *transfer)
{
    wmem_strbuf_t *list = wmem_strbuf_new(scope, "");

    for (unsigned first = 1; first <= transfer->total; first++) {
        if (find_part(transfer, first))
            continue;
        unsigned last = first;
        while (last < transfer->total && !find_part(transfer, last + 1))
            last++;
        wmem_strbuf_append(list, wmem_strbuf_get_len(list) > 0 ? ", " : transfer->counts_down ? "DIVS " : "");
        if (wmem_strbuf_get_len(list) > MAX_LIST_LENGTH) {
            wmem_strbuf_append(list, "…");
            break;
        }
        wmem_strbuf_append_printf(list, first == last ? "%u" : "%u-%u", renumber(transfer, first),
                                  renumber(transfer, last));
        first = last;
    }
    return wmem_strbuf_finalize(list);
}

/* A repeat of a message that arrived whole loses nothing by breaking off. */
static bool is_lost(const transfer_t *transfer)
{
    return !transfer->whole && !transfer->original && !transfer->exceeds;
}

static void leave_list(transfer_t *transfer)
{
    if (transfer->place)
        wmem_list_remove_frame(open_transfers, transfer->place);
    transfer->place = NULL;
}

/* No further part will be joined, so the table may let go of those that it has. */
static void give_up(const packet_info *pinfo, transfer_t *transfer)
{
    if (transfer->place)
        fragment_delete(&table, pinfo, transfer->id, NULL);
    leave_list(transfer);
}

/* Makes a transfer the most recent of the open ones, if the limits allow it a further part. */
static bool admit(const packet_info *pinfo, transfer_t *transfer, int length)
{
    for (wmem_list_frame_t *oldest; (oldest = wmem_list_head(open_transfers));) {
        transfer_t *idle = wmem_list_frame_data(oldest);

        if (hydro_is_within(pinfo, &idle->active, IDLE_SECONDS))
            break;
        give_up(pinfo, idle);
        idle->closed = true;
    }
    transfer->bytes += (unsigned)length;
    if (!transfer->exceeds && transfer->bytes > hydro_message_limit.most)
        transfer->exceeds = &hydro_message_limit;
    if (!transfer->exceeds && !transfer->place && wmem_list_count(open_transfers) >= hydro_transfer_limit.most)
        transfer->exceeds = &hydro_transfer_limit;
    if (transfer->exceeds) {
        give_up(pinfo, transfer);
        return false;
    }
    leave_list(transfer);
    wmem_list_append(open_transfers, transfer);
    transfer->place = wmem_list_tail(open_transfers);
    return true;
}

static void join_part(packet_info *pinfo, hydro_place_t at, unsigned index, arrival_t *arrival)
{
    transfer_t *transfer = arrival->transfer;

    wmem_tree_insert32(transfer->parts, index, arrival);
    arrival->dropped = !admit(pinfo, transfer, at.length);
    if (arrival->dropped)
        return;
    transfer->whole = fragment_add_seq(&table, at.tvb, at.offset, pinfo, transfer->id, NULL, index - 1,
                                       (uint32_t)at.length, index < transfer->total, 0);
    arrival->completes = transfer->whole != NULL;
    if (arrival->completes)
        leave_list(transfer);
}

static unsigned number_of(const hydro_part_t *part)
{
    return part->countdown ? part->countdown : part->index;
}

static transfer_t *start_transfer(hydro_frame_t *frame, const hydro_part_t *part, const transfer_t *original)
{
    transfer_t *transfer = wmem_new(wmem_file_scope(), transfer_t);

    *transfer = (transfer_t){
        .id = ++transfer_count,
        .total = original ? original->total : MAX(part->total, part->countdown),
        .counts_down = part->countdown > 0,
        .parts = wmem_tree_new(wmem_file_scope()),
        .original = original,
        .first_in = frame->pinfo->num,
        .active = frame->pinfo->abs_ts,
    };
    hydro_station_set(frame, HYDRO_STATE_TRANSFER, part->key, transfer);
    return transfer;
}

static bool may_belong(const hydro_frame_t *frame, const transfer_t *transfer, const hydro_part_t *part)
{
    bool overtaken = transfer->ended && !transfer->whole && !part->ends;

    if (part->kind != 0 && transfer->kind != 0 && part->kind != transfer->kind)
        return false;
    return (part->countdown ? part->countdown <= transfer->total : part->total == transfer->total) &&
           hydro_is_within(frame->pinfo, &transfer->active, overtaken ? OVERTAKEN_SECONDS : IDLE_SECONDS);
}

/* The transfer that a part goes on with or repeats, or NULL if it starts a new one. */
static transfer_t *continue_transfer(hydro_frame_t *frame, transfer_t *last, const hydro_part_t *part,
                                     arrival_t *arrival)
{
    unsigned index = renumber(last, number_of(part));
    const transfer_t *known = last->original ? last->original : last;
    const arrival_t *twin = find_part(known, index);
    bool open = !last->whole && !last->closed;

    if (twin && twin->digest != arrival->digest) {
        if (!open || !last->original || find_part(last, index) || !find_part(last, 1))
            return NULL;
        last->original = NULL; /* it only began like the message before */
        return last;
    }
    if (!open && !(twin && known->whole))
        return NULL;
    arrival->copy_of = twin ? twin->packet : 0;
    return open ? last : start_transfer(frame, part, known);
}

static transfer_t *choose_transfer(hydro_frame_t *frame, const hydro_part_t *part, arrival_t *arrival)
{
    transfer_t *last = hydro_station_get(frame, HYDRO_STATE_TRANSFER, part->key);
    transfer_t *transfer = last && may_belong(frame, last, part) ? continue_transfer(frame, last, part, arrival) : NULL;

    if (transfer)
        return transfer;
    if (last && last->latest && is_lost(last))
        arrival->abandoned = last;
    if (last)
        give_up(frame->pinfo, last);
    return start_transfer(frame, part, NULL);
}

static uint32_t digest_of(hydro_place_t at, const hydro_part_t *part)
{
    const uint8_t *bytes = tvb_get_ptr(at.tvb, at.offset, at.length);

    if (part->loose_end >= at.length)
        return crc32_ccitt(bytes, (unsigned)at.length);
    return crc32_ccitt_seed(bytes + part->loose_end, (unsigned)(at.length - part->loose_end),
                            crc32_ccitt(bytes, (unsigned)part->loose));
}

static arrival_t *receive(hydro_frame_t *frame, hydro_place_t at, const hydro_part_t *part)
{
    packet_info *pinfo = frame->pinfo;
    arrival_t *arrival = wmem_new0(wmem_file_scope(), arrival_t);

    arrival->packet = pinfo->num;
    arrival->digest = digest_of(at, part);

    transfer_t *transfer = choose_transfer(frame, part, arrival);

    unsigned index = renumber(transfer, number_of(part));

    arrival->length = at.length;
    arrival->transfer = transfer;
    arrival->is_news = !transfer->original && !find_part(transfer, index);
    arrival->starts = arrival->is_news && !transfer->counted;
    transfer->counted = transfer->counted || arrival->starts;
    transfer->latest = arrival;
    transfer->kind = part->kind;
    transfer->ended = transfer->ended || part->ends;
    transfer->active = pinfo->abs_ts;
    if (!find_part(transfer, index))
        join_part(pinfo, at, index, arrival);
    else if (transfer->place)
        admit(pinfo, transfer, 0);
    if (arrival->is_news && !part->stands_alone && !frame->payload.is_picture)
        hydro_count_loss(pinfo, HYDRO_UNENDED_MESSAGES, arrival->starts - arrival->completes);
    if (part->ends && is_lost(transfer))
        arrival->missing = list_missing(wmem_file_scope(), transfer);
    hydro_remember(pinfo, frame->site.index, HYDRO_STATE_TRANSFER, arrival);
    return arrival;
}

static void flag_arrival(hydro_frame_t *frame, proto_item *item, const arrival_t *arrival)
{
    packet_info *pinfo = frame->pinfo;
    const transfer_t *transfer = arrival->transfer;

    if (arrival->dropped)
        hydro_flag_limit(pinfo, item, transfer->exceeds);
    if (arrival->copy_of)
        hydro_expert_format(pinfo, item, &ei_duplicate, "This part was already sent in frame %u", arrival->copy_of);
    if (arrival->abandoned)
        hydro_expert_format(pinfo, item, &ei_abandoned,
                            "A new transfer starts, but the one begun in frame %u never ended; missing parts: %s",
                            arrival->abandoned->first_in, list_missing(pinfo->pool, arrival->abandoned));
    /* Only a later pass knows that no further part comes. */
    if (PINFO_FD_VISITED(pinfo) && transfer->latest == arrival && is_lost(transfer))
        hydro_frame_fault(frame, item, &ei_incomplete, "The transfer never ends; missing parts: %s (of %u)",
                          list_missing(pinfo->pool, transfer), transfer->total);
    else if (arrival->missing)
        hydro_expert_format(pinfo, item, &ei_gap, "The sender is done; missing parts: %s (of %u)", arrival->missing,
                            transfer->total);
}

hydro_whole_t hydro_transfer_add(hydro_frame_t *frame, hydro_place_t at, const hydro_part_t *part)
{
    packet_info *pinfo = frame->pinfo;
    const fragment_items *items = &frame->protocol->ids.fragments;
    const arrival_t *arrival = PINFO_FD_VISITED(pinfo) || frame->site.untracked
                                   ? hydro_recall(pinfo, frame->site.index, HYDRO_STATE_TRANSFER)
                                   : receive(frame, at, part);

    if (!arrival)
        return (hydro_whole_t){0};
    flag_arrival(frame, at.tree, arrival);
    if (arrival->is_news) {
        frame->payload.transfer = arrival->transfer->id;
        frame->payload.part = tvb_new_subset_length(at.tvb, at.offset, at.length);
        frame->payload.starts = arrival->starts;
        frame->payload.completes = arrival->completes;
    }
    frame->resent = frame->resent || !arrival->is_news;

    fragment_head *whole = arrival->transfer->whole;

    if (!whole)
        return (hydro_whole_t){0};
    if (!arrival->completes) {
        hydro_add_link(at.tree, at.tvb, *items->hf_reassembled_in, whole->reassembled_in);
        return (hydro_whole_t){0};
    }

    unsigned total = arrival->transfer->total;
    int *lengths = wmem_alloc_array(pinfo->pool, int, total);
    tvbuff_t *message = tvb_new_chain(at.tvb, whole->tvb_data);
    proto_item *list;

    add_new_data_source(pinfo, message, "Reassembled message");
    show_fragment_seq_tree(whole, items, at.tree, pinfo, message, &list);
    for (unsigned i = 0; i < total; i++)
        lengths[i] = find_part(arrival->transfer, i + 1)->length;
    return (hydro_whole_t){message, total, lengths};
}

void hydro_transfer_expect(hydro_frame_t *frame, uint64_t key, unsigned countdown)
{
    if (PINFO_FD_VISITED(frame->pinfo))
        return;

    const transfer_t *last = hydro_station_get(frame, HYDRO_STATE_TRANSFER, key);

    if (!last || last->whole || last->total < countdown || !hydro_is_within(frame->pinfo, &last->active, IDLE_SECONDS))
        start_transfer(frame, &(hydro_part_t){.key = key, .countdown = countdown}, NULL);
}

void hydro_transfer_keep_open(hydro_frame_t *frame, uint64_t key)
{
    transfer_t *transfer = PINFO_FD_VISITED(frame->pinfo) ? NULL : hydro_station_get(frame, HYDRO_STATE_TRANSFER, key);

    if (transfer)
        transfer->ended = false;
}

void hydro_transfer_close(hydro_frame_t *frame, uint64_t key)
{
    transfer_t *transfer = PINFO_FD_VISITED(frame->pinfo) ? NULL : hydro_station_get(frame, HYDRO_STATE_TRANSFER, key);

    if (transfer)
        transfer->closed = true;
}

/* A transfer's number is all of its key, so that any packet can end it. */
static void *key_of(const packet_info *pinfo _U_, uint32_t id, const void *data _U_)
{
    return GUINT_TO_POINTER(id);
}

static void keep_key(void *key _U_)
{
}

static void start_capture(void)
{
    open_transfers = wmem_list_new(wmem_file_scope());
}

void hydro_transfer_register(const hydro_protocol_ids_t *hydro)
{
    static const reassembly_table_functions by_number = {g_direct_hash, g_direct_equal, key_of,
                                                         key_of,        keep_key,       keep_key};
    static ei_register_info experts[] = {
        {&ei_duplicate, {"hydro.transfer.duplicate", PI_SEQUENCE, PI_NOTE, "Part sent again", EXPFILL}},
        {&ei_gap, {"hydro.transfer.gap", PI_SEQUENCE, PI_WARN, "Parts missing so far", EXPFILL}},
        {&ei_abandoned, {"hydro.transfer.abandoned", PI_SEQUENCE, PI_WARN, "Earlier transfer abandoned", EXPFILL}},
        {&ei_incomplete, {"hydro.transfer.incomplete", PI_REASSEMBLE, PI_ERROR, "Incomplete transfer", EXPFILL}},
    };

    hydro_register_experts(hydro, experts);
    reassembly_table_register(&table, &by_number);
    register_init_routine(start_capture);
}
