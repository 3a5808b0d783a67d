/* The stream layer: decides which bytes a packet shows, and which it holds back for the next.
 *
 * - TCP holds them for us, by desegmentation.
 * - On a serial line, and where TCP cannot, as before the conversation is ours, the flow holds them.
 * - A UDP datagram is shown as it is, since it may well be all there is. Its tail is held too, and used only if
 *   later datagrams make a frame of it that verifies.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/deframer.h"

#include "common/frame/limits.h"
#include "common/links/pass_state.h"
#include "common/stream/held_bytes.h"
#include "common/stream/show_pieces.h"

/* How far into a packet the first frame of a conversation may start. */
#define DETECTION_WINDOW 128

/* What the first pass did with a packet, where that depended on other packets. */
typedef struct {
    hydro_hold_t *in; /* whose first `carried` bytes go before the packet's own */
    int carried;
    int held; /* as many, or those that TCP put before them */
    uint32_t held_from;
    uint32_t held_to;
    hydro_hold_t *out; /* which took the packet's last bytes */
    bool overflows;    /* they were too many to hold */
} passage_t;

/* Bytes, cut into pieces. */
typedef struct {
    const uint8_t *bytes;
    int length;
    wmem_array_t *pieces;
    int open; /* where the unfinished frame starts, or `length` */
} run_t;

typedef struct {
    const hydro_choice_t *choice;
    tvbuff_t *tvb;
    packet_info *pinfo;
    hydro_flow_t flow;
    hydro_site_t site;
    bool datagram;
    bool snapped;
} packet_t;

/* The packet's bytes, behind the first `carried` bytes of a hold. */
static run_t join(tvbuff_t *tvb, packet_info *pinfo, const hydro_hold_t *hold, int carried)
{
    int length = (int)tvb_captured_length(tvb);

    if (carried == 0)
        return (run_t){.bytes = tvb_get_ptr(tvb, 0, length), .length = length};

    uint8_t *bytes = wmem_alloc(pinfo->pool, (size_t)carried + (size_t)length);

    memcpy(bytes, hydro_hold_bytes(hold), (size_t)carried);
    tvb_memcpy(tvb, bytes + carried, 0, (size_t)length);
    return (run_t){.bytes = bytes, .length = carried + length};
}

static run_t cut(const packet_t *packet, const passage_t *passage, bool final)
{
    run_t run = join(packet->tvb, packet->pinfo, passage->in, passage->carried);
    hydro_scan_t scan = {.scanner = &packet->choice->scanner,
                         .bytes = run.bytes,
                         .length = run.length,
                         .final = final || packet->snapped,
                         .site = packet->site,
                         .held = passage->held};
    hydro_piece_t piece;

    scan.site.side = packet->flow.side;
    scan.site.held_from = passage->held_from;
    scan.site.held_to = passage->held_to;
    run.pieces = wmem_array_new(packet->pinfo->pool, sizeof piece);
    run.open = run.length;
    while (hydro_scan_next(&scan, &piece)) {
        wmem_array_append_one(run.pieces, piece);
        if (piece.match.verdict == HYDRO_NEED_MORE)
            run.open = piece.offset;
    }
    return run;
}

/* Holds the run's unfinished frame: in the hold that the run began with, if it is all of the run. */
static hydro_hold_t *hold_rest(const packet_t *packet, const run_t *run, hydro_hold_t *earlier)
{
    hydro_hold_t *hold = NULL;

    if (run->open < run->length) {
        if (run->open < hydro_hold_length(earlier))
            hold = run->open == 0 ? earlier : hydro_hold_rest(earlier, packet->pinfo, run->open);
        int known = run->open + hydro_hold_length(hold);
        hold = hydro_hold_append(hold, packet->pinfo, run->bytes + known, run->length - known);
    }
    hydro_flow_set(packet->flow, hold);
    return hold;
}

static run_t advance_datagram(const packet_t *packet, passage_t *passage)
{
    hydro_hold_t *earlier = hydro_flow_get(packet->flow);

    *passage = (passage_t){.in = earlier, .carried = hydro_hold_length(earlier)};
    run_t run = cut(packet, passage, false);
    const hydro_piece_t *first = wmem_array_index(run.pieces, 0);

    if (earlier && first->match.verdict == HYDRO_VERIFIED) {
        earlier->released_in = packet->pinfo->num;
    } else if (earlier) {
        *passage = (passage_t){0};
        if (run.open > 0) {
            earlier = NULL;
            run = cut(packet, passage, false);
        }
    }
    passage->out = hold_rest(packet, &run, earlier);
    return passage->out ? cut(packet, passage, true) : run;
}

static bool starts_with(tvbuff_t *tvb, const hydro_hold_t *hold)
{
    return tvb_memeql(tvb, 0, hydro_hold_bytes(hold), (size_t)hydro_hold_length(hold)) == 0;
}

static run_t advance_stream(const packet_t *packet, passage_t *passage)
{
    hydro_hold_t *earlier = hydro_flow_get(packet->flow);

    if (earlier && !earlier->by_carrier)
        *passage = (passage_t){.in = earlier, .carried = hydro_hold_length(earlier)};
    else if (earlier && !starts_with(packet->tvb, earlier))
        earlier = NULL; /* a segment was lost */
    passage->held = hydro_hold_length(earlier);
    passage->held_from = earlier ? earlier->first_in : 0;
    passage->held_to = earlier ? earlier->last_in : 0;

    run_t run = cut(packet, passage, false);

    passage->overflows = (unsigned)(run.length - run.open) > hydro_held_limit.most;
    if (passage->overflows)
        run = cut(packet, passage, true);
    passage->out = hold_rest(packet, &run, earlier);
    if (earlier && earlier != passage->out)
        earlier->released_in = packet->pinfo->num;
    if (!passage->out)
        return run;

    /* TCP cannot let go of a part of what it has joined, and would give us those bytes again: the flow takes over. */
    if (earlier && earlier->by_carrier)
        passage->out->by_carrier = run.open == 0;
    else
        passage->out->by_carrier = packet->pinfo->can_desegment > 0 && run.open >= passage->carried;
    if (passage->out == earlier && earlier->by_carrier)
        run.pieces = NULL; /* after the first pass, TCP keeps this segment from us: nothing need be kept for it */
    return run;
}

/* When a packet is dissected again, the first pass has recorded what became of the bytes that it held. */
static run_t revisit(const packet_t *packet, passage_t *passage)
{
    const hydro_hold_t *out = passage->out;

    if (!out)
        return cut(packet, passage, passage->overflows);
    if (!packet->datagram)
        return cut(packet, passage, !out->by_carrier && !out->released_in && out->last_in == packet->pinfo->num);
    if (out->released_in && out->first_in != packet->pinfo->num) {
        run_t run = join(packet->tvb, packet->pinfo, NULL, 0);
        hydro_piece_t middle = {.match.verdict = HYDRO_NEED_MORE, .length = run.length};

        run.pieces = wmem_array_new(packet->pinfo->pool, sizeof middle);
        wmem_array_append_one(run.pieces, middle);
        return run;
    }
    return cut(packet, passage, !out->released_in);
}

static run_t pass_through(const packet_t *packet, uint32_t index, passage_t *passage)
{
    packet_info *pinfo = packet->pinfo;

    if (PINFO_FD_VISITED(pinfo)) {
        const passage_t *known = hydro_recall(pinfo, index, HYDRO_STATE_STREAM);

        if (known)
            *passage = *known;
        return revisit(packet, passage);
    }

    run_t run = packet->datagram ? advance_datagram(packet, passage) : advance_stream(packet, passage);

    if (passage->held > 0 || passage->in || passage->out || passage->overflows)
        hydro_remember(pinfo, index, HYDRO_STATE_STREAM, wmem_memdup(wmem_file_scope(), passage, sizeof *passage));
    return run;
}

static int dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, uint32_t layer)
{
    int length = (int)tvb_captured_length(tvb);
    packet_t packet = {
        choice, tvb, pinfo, {0}, {0}, pinfo->ptype == PT_UDP, tvb_reported_length(tvb) > (unsigned)length};
    passage_t passage = {0};

    /* An ICMP error quotes a packet that was dissected already. */
    if (length == 0 || pinfo->flags.in_error_pkt)
        return 0;
    hydro_flow_of(pinfo, true, &packet.flow);
    packet.flow.side |= layer;

    hydro_tally_t *tally = hydro_tally_of(pinfo);

    packet.site = (hydro_site_t){
        .link = packet.flow.link, .packet = pinfo->num, .index = tally->frames, .datagram = packet.datagram};
    run_t run = pass_through(&packet, tally->runs++, &passage);

    if (run.pieces) {
        hydro_view_t view = {.choice = choice,
                             .tvb = tvb,
                             .pinfo = pinfo,
                             .tree = tree,
                             .tally = tally,
                             .flow = packet.flow,
                             .snapped = packet.snapped,
                             .overflows = passage.overflows,
                             .hold = passage.out};

        if (passage.carried > 0)
            hydro_view_join(&view, run.bytes, run.length, passage.in->first_in);
        hydro_view_show(&view, wmem_array_get_raw(run.pieces), wmem_array_get_count(run.pieces));
    }
    if (passage.out && passage.out->by_carrier) {
        pinfo->desegment_offset = run.open - passage.carried;
        pinfo->desegment_len = DESEGMENT_ONE_MORE_SEGMENT; /* a length may be damaged, so we cannot ask by it */
    }
    return length;
}

int hydro_stream_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    return dissect(choice, tvb, pinfo, tree, 0);
}

void hydro_stream_carry(const hydro_frame_t *frame, tvbuff_t *tvb)
{
    frame->pinfo->can_desegment = 0;
    dissect(frame->choice->carried, tvb, frame->pinfo, frame->root, HYDRO_CARRIED);
}

static hydro_view_t view_of(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    hydro_view_t view = {.choice = choice, .tvb = tvb, .pinfo = pinfo, .tree = tree, .tally = hydro_tally_of(pinfo)};

    hydro_flow_of(pinfo, true, &view.flow);
    return view;
}

bool hydro_bare_dissect(const hydro_choice_t *choice, const hydro_protocol_t *protocol, tvbuff_t *tvb,
                        packet_info *pinfo, proto_tree *tree, hydro_route_t route)
{
    hydro_piece_t piece = {.match = {.verdict = HYDRO_VERIFIED, .strength = HYDRO_CERTAIN},
                           .length = (int)tvb_captured_length(tvb)};

    while (piece.probe < choice->count && choice->protocols[piece.probe] != protocol)
        piece.rival = ++piece.probe;
    if (piece.probe == choice->count)
        return false;

    hydro_view_t view = view_of(choice, tvb, pinfo, tree);

    view.route = route;
    hydro_view_show(&view, &piece, 1);
    return true;
}

static bool detect_alone(const hydro_choice_t *choice, const uint8_t *bytes, int length, bool final, int window)
{
    hydro_scan_t scan = {
        .scanner = &choice->scanner, .bytes = bytes, .length = length, .final = final, .site = {.link = UINT32_MAX}};

    return length > 0 && hydro_scan_detect(&scan, window);
}

bool hydro_has_frame(const hydro_choice_t *choice, const uint8_t *bytes, int length, bool final)
{
    return detect_alone(choice, bytes, length, final, DETECTION_WINDOW);
}

bool hydro_starts_with_frame(const hydro_choice_t *choice, tvbuff_t *tvb)
{
    int length = (int)tvb_captured_length(tvb);

    return detect_alone(choice, tvb_get_ptr(tvb, 0, length), length, false, 1);
}

bool hydro_message_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                           hydro_route_t route)
{
    run_t run = join(tvb, pinfo, NULL, 0);

    for (unsigned i = 0; i < choice->count; i++)
        if (choice->protocols[i]->takes_bare && choice->protocols[i]->takes_bare(route.path, run.bytes, run.length))
            return hydro_bare_dissect(choice, choice->protocols[i], tvb, pinfo, tree, route);
    if (!hydro_has_frame(choice, run.bytes, run.length, true))
        return false;

    hydro_view_t view = view_of(choice, tvb, pinfo, tree);
    packet_t packet = {
        .choice = choice,
        .tvb = tvb,
        .pinfo = pinfo,
        .site = {.link = view.flow.link, .packet = pinfo->num, .index = view.tally->frames, .datagram = true}};

    run = cut(&packet, &(passage_t){0}, true);
    hydro_view_show(&view, wmem_array_get_raw(run.pieces), wmem_array_get_count(run.pieces));
    return true;
}

bool hydro_stream_detect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo)
{
    packet_t packet = {.choice = choice, .tvb = tvb, .pinfo = pinfo};

    if (tvb_captured_length(tvb) == 0 || pinfo->flags.in_error_pkt || !hydro_flow_of(pinfo, false, &packet.flow))
        return false;

    hydro_hold_t *earlier = hydro_flow_get(packet.flow);
    int carried = hydro_hold_length(earlier);
    run_t run = join(tvb, pinfo, earlier, carried);

    hydro_scan_t scan = {.scanner = &choice->scanner,
                         .bytes = run.bytes,
                         .length = run.length,
                         .site = {.link = packet.flow.link, .packet = pinfo->num, .datagram = pinfo->ptype == PT_UDP}};

    if (hydro_scan_detect(&scan, carried + DETECTION_WINDOW))
        return true;
    run.open = scan.offset;
    if (earlier || run.open < run.length)
        hold_rest(&packet, &run, earlier);
    return false;
}

void hydro_stream_register(const hydro_protocol_ids_t *hydro)
{
    hydro_flow_register();
    hydro_view_register(hydro);
}
