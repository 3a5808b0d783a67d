/* Decides which bytes a packet shows, and which its flow keeps for the next.
 *
 * On every carrier the flow itself holds the start of an unfinished frame, and puts it before its next bytes.
 * Where bytes must be shown though a frame may start in them, at the end of a datagram or within a damaged frame, the
 * flow keeps a spare copy. That is used only if later bytes make a frame of it that verifies.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/deframer.h"

#include "common/frame/items.h"
#include "common/frame/limits.h"
#include "common/links/losses.h"
#include "common/links/pass_state.h"
#include "common/stream/show_pieces.h"

/* What the first pass did with an input, where that depended on other packets. */
typedef struct {
    const hydro_hold_t *in; /* whose bytes from `from` to `to` go before the input's own */
    int from;
    int to;
    uint32_t in_last;        /* the last packet that had given it bytes */
    const hydro_hold_t *out; /* which took the last bytes */
    int out_length;
    bool adrift;
    bool overflows; /* they were too many to hold */
} passage_t;

/* Bytes, cut into pieces. */
typedef struct {
    hydro_scan_t scan;
    wmem_array_t *pieces;
    int open; /* where the unfinished frame starts, or the length */
} run_t;

static hydro_site_t site_of(const hydro_input_t *input)
{
    return (hydro_site_t){.link = input->flow.link,
                          .packet = input->pinfo->num,
                          .index = hydro_tally_of(input->pinfo)->frames,
                          .datagram = input->end == HYDRO_DATAGRAM_END,
                          .side = input->flow.side};
}

static passage_t behind(const hydro_hold_t *hold, int from)
{
    return (passage_t){.in = hold, .from = from, .to = hydro_hold_length(hold), .in_last = hold ? hold->last_in : 0};
}

/* A scan of the input's bytes, behind those that the passage brings in. */
static hydro_scan_t join(const hydro_input_t *input, const passage_t *passage)
{
    int carried = passage->to - passage->from;
    int length = (int)tvb_captured_length(input->tvb);
    hydro_scan_t scan = {.scanner = &input->choice->scanner,
                         .bytes = hydro_bytes_of(input->tvb, length),
                         .length = carried + length,
                         .site = site_of(input)};

    if (carried == 0)
        return scan;

    uint8_t *bytes = wmem_alloc(input->pinfo->pool, (size_t)scan.length);

    memcpy(bytes, hydro_hold_bytes(passage->in) + passage->from, (size_t)carried);
    memcpy(bytes + carried, scan.bytes, (size_t)length);
    scan.bytes = bytes;
    if (input->end != HYDRO_DATAGRAM_END) {
        scan.held = carried;
        scan.site.held_from = passage->in->first_in;
        scan.site.held_to = passage->in_last;
    }
    return scan;
}

static run_t cut(const hydro_input_t *input, const passage_t *passage, bool final)
{
    run_t run = {.scan = join(input, passage), .pieces = wmem_array_new(input->pinfo->pool, sizeof(hydro_piece_t))};
    hydro_piece_t piece;

    run.scan.final = final;
    run.open = run.scan.length;
    while (hydro_scan_next(&run.scan, &piece)) {
        wmem_array_append_one(run.pieces, piece);
        if (piece.match.verdict == HYDRO_NEED_MORE)
            run.open = piece.offset;
    }
    return run;
}

static const hydro_piece_t *piece_of(const run_t *run, unsigned index)
{
    return wmem_array_index(run->pieces, index);
}

/* The last piece that is a frame, or NULL. */
static const hydro_piece_t *last_frame(const run_t *run)
{
    for (unsigned i = wmem_array_get_count(run->pieces); i-- > 0;)
        if (piece_of(run, i)->match.verdict >= HYDRO_DAMAGED)
            return piece_of(run, i);
    return NULL;
}

static bool has_verified(const run_t *run)
{
    for (unsigned i = 0; i < wmem_array_get_count(run->pieces); i++)
        if (hydro_is_foothold(piece_of(run, i)))
            return true;
    return false;
}

/* A frame that was cut short takes the start of the next for its own end. Gives that place, or the length. */
static int open_in_damaged(const run_t *run)
{
    const hydro_piece_t *last = last_frame(run);

    return last && last->match.verdict == HYDRO_DAMAGED ? hydro_scan_open_within(&run->scan, last) : run->scan.length;
}

static hydro_hold_t *hold_from(const hydro_input_t *input, hydro_hold_t *earlier, const run_t *run, int offset)
{
    return hydro_hold_from(earlier, input->pinfo, run->scan.bytes, run->scan.length, offset);
}

/* The offset of a frame that verifies, starts in bytes that were `shown`, and ends after those `carried`; or -1. */
static int find_completed(const run_t *run, int shown, int carried)
{
    for (unsigned i = 0; i < wmem_array_get_count(run->pieces); i++) {
        const hydro_piece_t *piece = piece_of(run, i);

        if (piece->match.verdict == HYDRO_VERIFIED && piece->offset < shown &&
            piece->offset + piece->length > carried && (piece->offset == 0 || hydro_is_foothold(piece)))
            return piece->offset;
    }
    return -1;
}

/* Gives the offset in the spare bytes of a frame that the input completes, or -1. Then they are kept up, if one may
 * yet. */
static int try_spare(const hydro_input_t *input, hydro_flow_state_t *state)
{
    passage_t passage = behind(state->spare, 0);
    run_t run = cut(input, &passage, false);
    int shown = state->spare->length - hydro_hold_length(state->held);
    int revived = find_completed(&run, shown, passage.to);

    /* An end mark that a datagram lacks may never come. */
    if (revived < 0 && run.open < shown && input->end == HYDRO_DATAGRAM_END) {
        run_t whole = cut(input, &passage, true);

        revived = has_verified(&whole) ? find_completed(&whole, shown, passage.to) : -1;
    }
    if (revived >= 0)
        return revived;

    int open = MIN(run.open, open_in_damaged(&run));

    state->spare = open < shown && (unsigned)run.scan.length <= hydro_held_limit.most
                       ? hold_from(input, state->spare, &run, open)
                       : NULL;
    return -1;
}

static hydro_hold_t *spare_of(const hydro_input_t *input, const run_t *run)
{
    int offset = open_in_damaged(run);

    return hold_from(input, NULL, run, input->end == HYDRO_OPEN_END ? offset : MIN(offset, run->open));
}

static void set_held(const hydro_input_t *input, hydro_flow_state_t *state, hydro_hold_t *hold, bool is_frame)
{
    hydro_count_loss(input->pinfo, HYDRO_UNENDED_FRAMES, (hold && is_frame) - (state->held && state->held->is_frame));
    if (state->held && state->held != hold)
        state->held->released_in = input->pinfo->num;
    if (hold)
        hold->is_frame = is_frame;
    state->held = hold;
}

static bool ends_in_frame(const hydro_input_t *input, const run_t *run)
{
    return piece_of(run, wmem_array_get_count(run->pieces) - 1)->match.strength > HYDRO_WEAK && input->flow.lane == 0;
}

/* The last frame of a file is lost, unless it lacks only an end mark. */
static run_t cut_finally(const hydro_input_t *input, const passage_t *passage, const run_t *unfinished)
{
    run_t run = cut(input, passage, true);

    if (input->is_last && ends_in_frame(input, unfinished) &&
        piece_of(&run, wmem_array_get_count(run.pieces) - 1)->match.verdict != HYDRO_VERIFIED)
        hydro_count_loss(input->pinfo, HYDRO_UNENDED_FRAMES, 1);
    return run;
}

static run_t advance(const hydro_input_t *input, passage_t *passage)
{
    hydro_flow_state_t state = hydro_flow_get(input->flow);
    hydro_hold_t *earlier = state.held;
    bool was_idle = !state.held && !state.spare && !state.adrift;
    int revived = state.spare ? try_spare(input, &state) : -1;

    *passage = behind(revived < 0 ? state.held : state.spare, MAX(revived, 0));
    passage->adrift = state.adrift;
    if (revived >= 0) {
        state.spare->released_in = input->pinfo->num;
        state.spare->left_out = revived;
        state.spare = earlier = NULL;
    }

    run_t run = cut(input, passage, false);
    bool is_open = run.open < run.scan.length;

    passage->overflows = input->end == HYDRO_OPEN_END && (unsigned)(run.scan.length - run.open) > hydro_held_limit.most;

    bool waits = is_open && input->end == HYDRO_OPEN_END && !passage->overflows;

    state.adrift = input->end == HYDRO_LOST_END || (state.adrift && !has_verified(&run));
    if (input->end == HYDRO_LOST_END || passage->overflows)
        state.spare = NULL;
    else if (!state.spare)
        state.spare = spare_of(input, &run);
    if (waits || state.held)
        set_held(input, &state, waits ? hold_from(input, earlier, &run, run.open) : NULL, ends_in_frame(input, &run));
    if (!was_idle || state.held || state.spare || state.adrift)
        hydro_flow_set(input->flow, state);
    passage->out = input->end == HYDRO_DATAGRAM_END ? state.spare : state.held;
    passage->out_length = hydro_hold_length(passage->out);
    return is_open && !waits ? cut_finally(input, passage, &run) : run;
}

/* When a packet is dissected again, it is known what became of the bytes that it left. */
static run_t revisit(const hydro_input_t *input, const passage_t *passage)
{
    const hydro_hold_t *out = passage->out;

    if (!out)
        return cut(input, passage, input->end != HYDRO_OPEN_END || passage->overflows);
    if (input->end == HYDRO_OPEN_END)
        return cut(input, passage, !out->released_in && out->length == passage->out_length);
    if (!out->released_in || passage->out_length <= out->left_out)
        return cut(input, passage, true);
    if (out->first_in == input->pinfo->num)
        return cut(input, passage, false);

    /* A datagram from the middle of a frame. */
    run_t run = {.scan = join(input, passage), .pieces = wmem_array_new(input->pinfo->pool, sizeof(hydro_piece_t))};

    wmem_array_append(run.pieces, &(hydro_piece_t){.match.verdict = HYDRO_NEED_MORE, .length = run.scan.length}, 1);
    return run;
}

static run_t pass_through(const hydro_input_t *input, passage_t *passage)
{
    packet_info *pinfo = input->pinfo;
    uint32_t index = hydro_tally_of(pinfo)->runs++;

    if (PINFO_FD_VISITED(pinfo)) {
        const passage_t *known = hydro_recall(pinfo, index, HYDRO_STATE_STREAM);

        *passage = known ? *known : (passage_t){0};
        return revisit(input, passage);
    }

    run_t run = advance(input, passage);

    if (passage->in || passage->out || passage->adrift || passage->overflows)
        hydro_remember(pinfo, index, HYDRO_STATE_STREAM, wmem_memdup(wmem_file_scope(), passage, sizeof *passage));
    return run;
}

static void show(const hydro_input_t *input, const passage_t *passage, const run_t *run)
{
    hydro_view_t view = {.input = *input,
                         .overflows = passage->overflows,
                         .adrift = passage->adrift,
                         .hold = passage->out,
                         .start_length = passage->from == 0 ? passage->to : 0};

    if (run->scan.length == 0)
        return;
    if (passage->to > passage->from)
        hydro_view_join(&view, run->scan.bytes, run->scan.length, passage->in, passage->in_last);
    hydro_view_show(&view, wmem_array_get_raw(run->pieces), wmem_array_get_count(run->pieces));
}

static bool carries_bus(const hydro_input_t *input)
{
    const hydro_protocol_t *bus = input->choice->bus;
    int length = (int)tvb_captured_length(input->tvb);
    hydro_site_t site = site_of(input);

    return bus && bus->crosses_network(hydro_bytes_of(input->tvb, length), length, &site);
}

static void dissect(hydro_input_t input)
{
    passage_t passage;

    if (carries_bus(&input))
        input.choice = input.choice->with_bus;

    run_t run = pass_through(&input, &passage);

    show(&input, &passage, &run);
}

void hydro_stream_dissect(const hydro_input_t *input)
{
    dissect(*input);
    if (input->end != HYDRO_LOST_END && input->end != HYDRO_CLOSED_END)
        return;

    /* What a modem's layer carries ends with it. */
    hydro_input_t carried = *input;

    carried.choice = input->choice->carried;
    carried.tvb = tvb_new_subset_length(input->tvb, 0, 0);
    carried.flow.side |= HYDRO_CARRIED;
    dissect(carried);

    unsigned snapped = tvb_reported_length(input->tvb) - tvb_captured_length(input->tvb);

    if (snapped > 0 && !PINFO_FD_VISITED(input->pinfo)) {
        hydro_change_lack(input->pinfo, input->flow.link, input->flow.side, snapped, input->pinfo->abs_ts.secs);
        hydro_count_loss(input->pinfo, HYDRO_SNAPPED, 1);
    }
}

static hydro_end_t end_of(tvbuff_t *tvb, const packet_info *pinfo)
{
    return tvb_reported_length(tvb) > tvb_captured_length(tvb) ? HYDRO_LOST_END
           : pinfo->ptype == PT_UDP                            ? HYDRO_DATAGRAM_END
                                                               : HYDRO_OPEN_END;
}

bool hydro_input_of(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, bool create,
                    hydro_input_t *input)
{
    *input = (hydro_input_t){.choice = choice, .tvb = tvb, .pinfo = pinfo, .tree = tree, .end = end_of(tvb, pinfo)};
    /* An ICMP error quotes a packet that was dissected already. */
    return tvb_captured_length(tvb) > 0 && !pinfo->flags.in_error_pkt && hydro_flow_of(pinfo, create, &input->flow);
}

static hydro_input_t carried_by(const hydro_frame_t *frame, tvbuff_t *tvb)
{
    return (hydro_input_t){.choice = frame->choice->carried,
                           .tvb = tvb,
                           .pinfo = frame->pinfo,
                           .tree = frame->root,
                           .flow = {frame->site.link, frame->side | HYDRO_CARRIED, frame->out_of_turn},
                           .end = end_of(tvb, frame->pinfo),
                           .reversed = frame->reversed,
                           .is_message = frame->is_in_message};
}

void hydro_stream_carry(const hydro_frame_t *frame, tvbuff_t *tvb)
{
    if (tvb_captured_length(tvb) > 0)
        dissect(carried_by(frame, tvb));
}

void hydro_datagram_carry(const hydro_frame_t *frame, tvbuff_t *tvb, uint32_t sender, const char *doubt)
{
    hydro_input_t input = carried_by(frame, tvb);

    input.flow.lane |= (sender + 1) << 1;
    input.end = HYDRO_DATAGRAM_END;
    input.doubt = doubt;
    if (tvb_captured_length(tvb) > 0)
        dissect(input);
}

bool hydro_bare_dissect(const hydro_input_t *input, const hydro_protocol_t *protocol, hydro_route_t route)
{
    const hydro_choice_t *choice = input->choice;
    hydro_piece_t piece = {.match = {.verdict = HYDRO_VERIFIED, .strength = HYDRO_CERTAIN},
                           .length = (int)tvb_captured_length(input->tvb)};

    while (piece.probe < choice->count && choice->protocols[piece.probe] != protocol)
        piece.rival = ++piece.probe;
    if (piece.probe == choice->count)
        return false;
    hydro_view_show(&(hydro_view_t){.input = *input, .route = route}, &piece, 1);
    return true;
}

bool hydro_message_dissect(const hydro_choice_t *choice, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                           hydro_route_t route)
{
    int length = (int)tvb_captured_length(tvb);
    const uint8_t *bytes = hydro_bytes_of(tvb, length);
    hydro_input_t input;

    if (!hydro_input_of(choice, tvb, pinfo, tree, true, &input))
        return false;
    input.is_message = true;

    hydro_site_t site = site_of(&input);

    for (unsigned i = 0; i < choice->count; i++)
        if (choice->protocols[i]->takes_bare && choice->protocols[i]->takes_bare(route.path, bytes, length, &site))
            return hydro_bare_dissect(&input, choice->protocols[i], route);
    if (!hydro_has_frame(choice, bytes, length, true))
        return false;
    input.end = input.end == HYDRO_LOST_END ? HYDRO_LOST_END : HYDRO_DATAGRAM_END;

    passage_t passage = {0};
    run_t run = cut(&input, &passage, true);

    show(&input, &passage, &run);
    return true;
}

bool hydro_stream_detect(const hydro_input_t *input)
{
    hydro_flow_state_t state = hydro_flow_get(input->flow);
    hydro_hold_t **hold = input->end == HYDRO_DATAGRAM_END ? &state.spare : &state.held;
    passage_t passage = behind(*hold, 0);
    hydro_scan_t scan = join(input, &passage);
    /* After a hole, the rest of a long frame may come first. */
    int window = state.adrift ? scan.length : passage.to + HYDRO_DETECTION_WINDOW;

    if (scan.length > 0 && (hydro_scan_detect(&scan, window) || carries_bus(input)))
        return true;
    if (!*hold && !state.adrift && scan.offset == scan.length && input->end != HYDRO_LOST_END)
        return false;
    state.adrift = state.adrift || input->end == HYDRO_LOST_END;
    *hold = input->end == HYDRO_LOST_END || (unsigned)(scan.length - scan.offset) > hydro_held_limit.most
                ? NULL
                : hydro_hold_from(*hold, input->pinfo, scan.bytes, scan.length, scan.offset);
    hydro_flow_set(input->flow, state);
    return false;
}

void hydro_stream_register(const hydro_protocol_ids_t *hydro)
{
    hydro_flows_register();
    hydro_view_register(hydro);
}
