/* Shows the pieces that the stream layer cut.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/show_pieces.h"

#include "common/frame/items.h"
#include "common/frame/limits.h"
#include "common/links/buses.h"
#include "common/links/learned_facts.h"
#include "common/links/losses.h"

#include <epan/proto_data.h>

/* Wireshark counts each frame as a layer of its packet, and takes 500 of them for endless recursion. */
#define MAX_LAYERS 64
#define LONGEST_END_MARK 2

static int proto_hydro;
static int ett_hydro;

static int hf_noise;
static int hf_partial;
static int hf_remnant;
static int hf_continues;
static int hf_completed_in;

static expert_field ei_overdue;
static expert_field ei_unfinished;

hydro_tally_t *hydro_tally_of(packet_info *pinfo)
{
    hydro_tally_t *tally = p_get_proto_data(pinfo->pool, pinfo, proto_hydro, 0);

    if (!tally) {
        tally = wmem_new0(pinfo->pool, hydro_tally_t);
        p_add_proto_data(pinfo->pool, pinfo, proto_hydro, 0, tally);
    }
    return tally;
}

static hydro_tally_t *tally_of(const hydro_view_t *view)
{
    return hydro_tally_of(view->input.pinfo);
}

static bool is_snapped(tvbuff_t *tvb)
{
    return tvb_reported_length(tvb) > tvb_captured_length(tvb);
}

void hydro_view_join(hydro_view_t *view, const uint8_t *bytes, int length, const hydro_hold_t *hold, uint32_t last_in)
{
    packet_info *pinfo = view->input.pinfo;
    const uint32_t *packets = wmem_array_get_raw(hold->packets);

    view->is_snapped = is_snapped(view->input.tvb);
    view->input.tvb = tvb_new_child_real_data(view->input.tvb, bytes, (unsigned)length, length);
    view->continues = hold->first_in;
    add_new_data_source(pinfo, view->input.tvb, "Joined stream");
    for (unsigned i = 0;
         hold->released_in == pinfo->num && i < wmem_array_get_count(hold->packets) && packets[i] <= last_in; i++)
        if (packets[i] < pinfo->num)
            hydro_depend_on(pinfo, packets[i]);
}

bool hydro_is_foothold(const hydro_piece_t *piece)
{
    return piece->match.verdict == HYDRO_VERIFIED && piece->match.strength > HYDRO_WEAK;
}

static void start_summary(const hydro_view_t *view)
{
    column_info *columns = view->input.pinfo->cinfo;

    if (tally_of(view)->pieces++ > 0) {
        col_append_str(columns, COL_INFO, " | ");
    } else {
        col_set_str(columns, COL_PROTOCOL, "HYDRO");
        col_clear(columns, COL_INFO);
    }
}

static void show_noise(const hydro_view_t *view, proto_tree *tree, const hydro_piece_t *piece)
{
    proto_tree_add_item(tree, hf_noise, view->input.tvb, piece->offset, piece->length, ENC_NA);
    if (view->input.choice->explain_noise &&
        view->input.choice->explain_noise(view->input.tvb, piece->offset, piece->length, view->input.pinfo,
                                          view->input.tree))
        return;
    col_append_fstr(view->input.pinfo->cinfo, COL_INFO, "Noise (%d byte%s)", piece->length,
                    plurality(piece->length, "", "s"));
}

static void show_partial(const hydro_view_t *view, proto_tree *tree, const hydro_piece_t *piece)
{
    proto_item *item = proto_tree_add_item(tree, hf_partial, view->input.tvb, piece->offset, piece->length, ENC_NA);
    int declared = piece->match.strength > HYDRO_WEAK ? piece->match.length : 0;

    if (declared > piece->length)
        col_append_fstr(view->input.pinfo->cinfo, COL_INFO, "Part of a frame (%d of %d bytes)", piece->length,
                        declared);
    else
        col_append_str(view->input.pinfo->cinfo, COL_INFO, "Part of a frame");
    if (declared > 0 && declared <= piece->length)
        hydro_expert_format(view->input.pinfo, item, &ei_overdue,
                            "The frame does not end after the %d bytes that its length field makes expected", declared);
    /* Only a later pass knows that the rest never comes. */
    if (declared > 0 && view->hold && view->hold->is_frame && !view->hold->released_in &&
        PINFO_FD_VISITED(view->input.pinfo) && view->hold->first_in == view->input.pinfo->num)
        hydro_expert_format(view->input.pinfo, item, &ei_unfinished,
                            "The frame never ends: expected %d bytes, but the capture has %d", declared,
                            hydro_hold_length(view->hold));
    if (view->hold)
        hydro_add_link(tree, view->input.tvb, hf_completed_in, view->hold->released_in);
}

/* Of two protocols in one envelope: the one whose content fits, else the one that the station spoke last. */
static const hydro_protocol_t *settle(const hydro_view_t *view, const hydro_piece_t *piece, const hydro_site_t *site)
{
    static const char topic;
    const hydro_protocol_t *protocol = view->input.choice->protocols[piece->probe];
    const hydro_protocol_t *rival = view->input.choice->protocols[piece->rival];
    hydro_subject_t subject = {&topic, "", piece->match.sender};

    if (piece->tied) {
        const int *known = hydro_known(site, subject).value;

        return known && *known == rival->ids.proto ? rival : protocol;
    }
    if (rival != protocol && piece->match.verdict == HYDRO_VERIFIED)
        hydro_learn(view->input.pinfo, site, subject, &protocol->ids.proto, sizeof protocol->ids.proto);
    return protocol;
}

static hydro_site_t next_site(const hydro_view_t *view)
{
    return (hydro_site_t){.link = view->input.flow.link,
                          .packet = view->input.pinfo->num,
                          .index = tally_of(view)->frames,
                          .side = view->input.flow.side};
}

/* Tells whether the frame may change where later ones end. */
static bool show_frame(const hydro_view_t *view, const hydro_piece_t *piece)
{
    packet_info *pinfo = view->input.pinfo;
    tvbuff_t *tvb = tvb_new_subset_length(view->input.tvb, piece->offset, piece->length);
    hydro_frame_t *frame = wmem_new0(pinfo->pool, hydro_frame_t);
    unsigned layers = wmem_list_count(pinfo->layers);

    frame->site = next_site(view);
    frame->protocol = settle(view, piece, &frame->site);
    frame->pinfo = pinfo;
    frame->choice = view->input.choice;
    frame->route = view->route;
    frame->sure = piece->match.strength > HYDRO_WEAK || (unsigned)piece->length == tvb_captured_length(view->input.tvb);
    frame->side = view->input.flow.side;
    frame->root = view->input.tree;
    frame->tvb = tvb;
    frame->reversed = view->input.reversed;
    frame->out_of_turn = view->input.flow.lane & HYDRO_OUT_OF_TURN;
    frame->is_in_message = view->input.is_message;
    frame->is_damaged = piece->match.verdict == HYDRO_DAMAGED;
    if (view->input.end == HYDRO_DATAGRAM_END && !PINFO_FD_VISITED(pinfo)) {
        frame->may_go_on = hydro_hold_length(view->hold) == hydro_captured_from(view->input.tvb, piece->offset);
        frame->mends = piece->offset == 0 && view->start_length > 0 ? view->continues : 0;
        frame->adds_only_end = piece->length - view->start_length <= LONGEST_END_MARK;
    }
    if (view->input.doubt)
        hydro_frame_doubt(frame, view->input.doubt);
    tally_of(view)->frames++;
    frame->snapped =
        view->is_snapped && hydro_captured_from(view->input.tvb, piece->offset) == piece->length && frame->is_damaged;
    call_dissector_with_data(frame->protocol->ids.frame_handle, tvb, pinfo, view->input.tree, frame);
    while (wmem_list_count(pinfo->layers) > MAX(layers, MAX_LAYERS))
        wmem_list_remove_frame(pinfo->layers, wmem_list_tail(pinfo->layers));
    return frame->teaches;
}

/* A frame that was shown without its end mark may get it in the next packet. */
static void show_between(const hydro_view_t *view, proto_tree *tree, hydro_piece_t piece)
{
    hydro_site_t site = next_site(view);
    int taken = 0;

    for (unsigned i = 0; i < view->input.choice->count && piece.offset == 0 && taken == 0; i++)
        if (view->input.choice->protocols[i]->late_end)
            taken = view->input.choice->protocols[i]->late_end(tvb_new_subset_length(view->input.tvb, 0, piece.length),
                                                               view->input.pinfo, tree, &site, view->input.flow.side);
    piece.offset += taken;
    piece.length -= taken;
    if (taken > 0 && piece.length > 0)
        start_summary(view);
    if (piece.length > 0)
        show_noise(view, tree, &piece);
}

/* Bytes next to a hole that make no sure frame are no fault of the sender's. A frame that the snap length cut is shown.
 */
static bool is_remnant(const hydro_view_t *view, const hydro_piece_t *piece)
{
    bool is_last = hydro_captured_from(view->input.tvb, piece->offset) == piece->length;

    if (view->adrift || view->input.flow.lane & HYDRO_OUT_OF_TURN)
        return !hydro_is_foothold(piece) && piece->match.verdict != HYDRO_NEED_MORE &&
               !(view->is_snapped && is_last && piece->match.strength > HYDRO_WEAK);
    return view->input.end == HYDRO_LOST_END && !view->is_snapped && is_last && piece->match.verdict != HYDRO_VERIFIED;
}

static bool show_piece(hydro_view_t *view, proto_tree *tree, const hydro_piece_t *piece)
{
    if (tally_of(view)->frames >= hydro_piece_limit.most) {
        if (!tally_of(view)->overflows) {
            proto_item_set_visible(proto_tree_get_parent(tree));
            hydro_flag_limit(view->input.pinfo,
                             hydro_add_undecoded((hydro_place_t){tree, view->input.tvb, piece->offset,
                                                                 hydro_captured_from(view->input.tvb, piece->offset)}),
                             &hydro_piece_limit);
        }
        tally_of(view)->overflows = true;
        if (piece->match.verdict >= HYDRO_DAMAGED && !PINFO_FD_VISITED(view->input.pinfo))
            hydro_count_loss(view->input.pinfo, HYDRO_UNREAD_FRAMES, 1);
        return false;
    }
    start_summary(view);

    bool remnant = is_remnant(view, piece);

    view->adrift = view->adrift && !hydro_is_foothold(piece);
    if (piece->match.verdict >= HYDRO_DAMAGED && !remnant)
        return show_frame(view, piece);
    proto_item_set_visible(proto_tree_get_parent(tree));

    hydro_site_t site = next_site(view);

    hydro_bus_disturb(view->input.pinfo, &site, tvb_get_ptr(view->input.tvb, piece->offset, piece->length),
                      piece->length, piece->match.verdict != HYDRO_NEED_MORE);
    if (remnant) {
        proto_tree_add_item(tree, hf_remnant, view->input.tvb, piece->offset, piece->length, ENC_NA);
        col_append_fstr(view->input.pinfo->cinfo, COL_INFO, "Beside a hole (%d byte%s)", piece->length,
                        plurality(piece->length, "", "s"));
        return false;
    }
    if (piece->match.verdict == HYDRO_NO_FRAME)
        show_between(view, tree, *piece);
    else
        show_partial(view, tree, piece);
    return false;
}

/* Cuts the bytes up to `end` anew, frame by frame, with what the frames before them taught. */
static void show_again(hydro_view_t *view, proto_tree *tree, int offset, int end)
{
    hydro_scan_t scan = {.scanner = &view->input.choice->scanner,
                         .bytes = tvb_get_ptr(view->input.tvb, 0, end),
                         .length = end,
                         .final = true,
                         .site = next_site(view),
                         .offset = offset};
    hydro_piece_t piece;

    for (; hydro_scan_next(&scan, &piece); scan.site = next_site(view))
        show_piece(view, tree, &piece);
}

void hydro_view_show(hydro_view_t *view, const hydro_piece_t *pieces, unsigned count)
{
    proto_item *item = proto_tree_add_item(view->input.tree, proto_hydro, view->input.tvb, 0, -1, ENC_NA);
    proto_tree *tree = proto_item_add_subtree(item, ett_hydro);
    const hydro_piece_t *last = &pieces[count - 1];
    bool unfinished = last->match.verdict == HYDRO_NEED_MORE;

    view->is_snapped = view->is_snapped || is_snapped(view->input.tvb);
    if (view->overflows)
        hydro_flag_limit(view->input.pinfo, item, &hydro_held_limit);
    hydro_add_link(tree, view->input.tvb, hf_continues, view->continues);
    if (!view->continues && !view->overflows)
        proto_item_set_hidden(item); /* until it has more to show than frames */
    for (const hydro_piece_t *piece = pieces; piece < last + !unfinished; piece++) {
        if (show_piece(view, tree, piece)) {
            show_again(view, tree, piece->offset + piece->length, last->offset + (unfinished ? 0 : last->length));
            break;
        }
    }
    if (unfinished)
        show_piece(view, tree, last);
}

void hydro_view_register(const hydro_protocol_ids_t *hydro)
{
    static hf_register_info fields[] = {
        {&hf_noise, {"Noise", "hydro.noise", FT_BYTES, BASE_NONE, NULL, 0, "Bytes between frames", HFILL}},
        {&hf_partial,
         {"Part of a frame", "hydro.partial", FT_BYTES, BASE_NONE, NULL, 0, "Bytes that wait for a later packet",
          HFILL}},
        {&hf_remnant,
         {"Beside a hole", "hydro.remnant", FT_BYTES, BASE_NONE, NULL, 0,
          "Bytes of a frame whose rest the capture lacks", HFILL}},
        {&hf_continues, {"Continues from", "hydro.continues", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_completed_in, {"Completed in", "hydro.completed_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_unfinished, {"hydro.unfinished", PI_PROTOCOL, PI_ERROR, "Frame never ends", EXPFILL}},
        {&ei_overdue, {"hydro.overdue", PI_PROTOCOL, PI_WARN, "Frame does not end where it should", EXPFILL}},
    };

    proto_hydro = hydro->proto;
    ett_hydro = hydro_register_subtree();
    hydro_register_fields(hydro, fields);
    hydro_register_experts(hydro, experts);
}
