/* Hongdian's DDP, which Four-Faith uses on UDP too: 7B, a type, a length, an ID, a body, 7B.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/dtu/ddp.h"

#include "common/stream/deframer.h"
#include "plugins/dtu/identity.h"
#include "tables/dtu_ddp.h"

#define MARK 0x7B
#define ID 4
#define HEADER (ID + DTU_ID_LENGTH)
#define EMPTY (HEADER + 1)
#define MAX_LENGTH 4200
#define ADDRESS_BYTES 6

static int hf_mark;
static int hf_type;
static int hf_length;
static int hf_port;
static int hf_data;

static expert_field ei_uncounted;
static expert_field ei_body;

static bool starts_header(const uint8_t *bytes, int length)
{
    if ((length > 1 && !hydro_table_find(&dtu_ddp, bytes[1])) ||
        (length >= ID && (hydro_binary_value(bytes + 2, 2) < EMPTY || hydro_binary_value(bytes + 2, 2) > MAX_LENGTH)))
        return false;
    for (int i = ID; i < MIN(length, HEADER); i++)
        if (!g_ascii_isalnum(bytes[i]) &&
            (i == ID || (bytes[i] != '\0' && bytes[i] != ' ' && bytes[i] != '-' && bytes[i] != '_')))
            return false;
    return true;
}

hydro_match_t dtu_probe_ddp(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    hydro_match_t match = {.verdict = HYDRO_VERIFIED, .strength = HYDRO_CERTAIN, .carries = true};

    if (!starts_header(bytes, length))
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    if (length < EMPTY)
        return (hydro_match_t){.verdict = final ? HYDRO_NO_FRAME : HYDRO_NEED_MORE};

    bool has_data = hydro_table_find(&dtu_ddp, bytes[1])->layout == DTU_DDP_DATA;

    match.length = (int)hydro_binary_value(bytes + 2, 2);
    if (length < match.length)
        return (hydro_match_t){.verdict = final ? HYDRO_NO_FRAME : HYDRO_NEED_MORE,
                               .length = match.length,
                               .strength = final ? HYDRO_WEAK : HYDRO_FAIR,
                               .carries = !final};
    /* On UDP the data follows the closing mark. On TCP one implementation leaves it out of the length all the same. */
    if (has_data && match.length == EMPTY && bytes[HEADER] == MARK)
        match.length = site->datagram ? length : EMPTY;
    else if (has_data && match.length == EMPTY)
        match.length = bytes[length - 1] == MARK ? length : HEADER;
    else if (bytes[match.length - 1] != MARK)
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    return match;
}

void dtu_dissect_ddp(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    int length = (int)tvb_captured_length(tvb);
    int stated = tvb_get_ntohs(tvb, 2);
    const hydro_row_t *type = hydro_table_find(&dtu_ddp, tvb_get_uint8(tvb, 1));
    bool follows = stated == EMPTY && length >= EMPTY && tvb_get_uint8(tvb, HEADER) == MARK;
    hydro_place_t body = {tree, tvb, follows ? EMPTY : HEADER, MAX(length - EMPTY, 0)};

    col_append_lstr(frame->pinfo->cinfo, COL_INFO, "DDP ", type->label, COL_ADD_LSTR_TERMINATOR);
    proto_tree_add_item(tree, hf_mark, tvb, 0, 1, ENC_NA);
    proto_tree_add_item(tree, hf_type, tvb, 1, 1, ENC_NA);
    proto_item *item = proto_tree_add_item(tree, hf_length, tvb, 2, 2, ENC_BIG_ENDIAN);

    dtu_add_id(frame, (hydro_place_t){tree, tvb, ID, DTU_ID_LENGTH});
    if (!follows && stated != length)
        hydro_expert(frame->pinfo, item, &ei_uncounted);
    if (type->layout == DTU_DDP_REGISTRATION && body.length == ADDRESS_BYTES) {
        dtu_add_address(body);
        proto_tree_add_item(tree, hf_port, tvb, body.offset + 4, 2, ENC_BIG_ENDIAN);
    } else if (type->layout == DTU_DDP_DATA && body.length > 0) {
        proto_tree_add_item(tree, hf_data, tvb, body.offset, body.length, ENC_NA);
    } else if (body.length > 0) {
        hydro_expert(frame->pinfo, hydro_add_undecoded(body), &ei_body);
    }
    if (length >= EMPTY)
        proto_tree_add_item(tree, hf_mark, tvb, follows ? HEADER : length - 1, 1, ENC_NA);
    if (type->layout == DTU_DDP_DATA)
        hydro_stream_carry(frame, tvb_new_subset_length(tvb, body.offset, body.length));
}

void dtu_register_ddp(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_mark, {"Mark", "dtu.ddp.mark", FT_UINT8, BASE_HEX, NULL, 0, NULL, HFILL}},
        {&hf_type, {"Type", "dtu.ddp.type", FT_UINT8, BASE_HEX, VALS(dtu_ddp_vals), 0, NULL, HFILL}},
        {&hf_length, {"Length", "dtu.ddp.length", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_port, {"Port of the modem", "dtu.port", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_data, {"Data", "dtu.ddp.data", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_uncounted,
         {"dtu.ddp.uncounted", PI_PROTOCOL, PI_NOTE, "The length leaves out the data before the closing mark",
          EXPFILL}},
        {&ei_body, {"dtu.ddp.unknown_body", PI_UNDECODED, PI_NOTE, "No layout is known for this body", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
