/* PPP between a terminal and its modem, in the framing of RFC 1662. What it carries is left to Wireshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/dtu/ppp.h"

#include "common/frame/items.h"
#include "common/links/learned_facts.h"

#include <wsutil/crc16.h>

#define FLAG 0x7E
#define ESCAPE 0x7D
#define FLIPPED_BIT 0x20
#define FCS_BYTES 2
#define START_BYTES 4
#define LONGEST 3200 /* 1500 bytes and the header, all escaped */

/* How frames start: IP, and the protocols that set a link up. Address and control may be left out, and the 00 of IP. */
static const struct {
    const char *bytes;
    size_t length;
} starts[] = {
    {"\xFF\x03\x00\x21", 4}, {"\xFF\x03\x21\x45", 4}, {"\xFF\x03\xC0\x21", 4}, {"\xFF\x03\xC0\x23", 4},
    {"\xFF\x03\xC2\x23", 4}, {"\xFF\x03\x80\x21", 4}, {"\xFF\x03\x00\x57", 4}, {"\xFF\x03\x00\x2D", 4},
    {"\xFF\x03\x00\x2F", 4}, {"\x00\x21\x45", 3},     {"\x21\x45", 2},         {"\xC0\x21", 2},
    {"\xC0\x23", 2},         {"\xC2\x23", 2},         {"\x80\x21", 2},
};

static dissector_handle_t ppp_handle;

static int hf_frame;
static int hf_fcs;

/* Gives the count of bytes, which is `room` at most. */
static size_t unescape(const uint8_t *escaped, int length, uint8_t *bytes, size_t room)
{
    size_t count = 0;

    for (int i = 0; i < length && count < room && escaped[i] != FLAG; i++) {
        if (escaped[i] != ESCAPE)
            bytes[count++] = escaped[i];
        else if (++i < length)
            bytes[count++] = escaped[i] ^ FLIPPED_BIT;
    }
    return count;
}

/* The length of the start that the bytes have, 0 if more may make one, or -1. */
static int match_start(const uint8_t *escaped, int length)
{
    uint8_t bytes[START_BYTES];
    size_t count = unescape(escaped, length, bytes, sizeof bytes);

    for (size_t i = 0; i < G_N_ELEMENTS(starts); i++)
        if (memcmp(bytes, starts[i].bytes, MIN(count, starts[i].length)) == 0)
            return count >= starts[i].length ? (int)starts[i].length : 0;
    return -1;
}

static uint16_t sent_fcs(const uint8_t *bytes, size_t count)
{
    return (uint16_t)(bytes[count - 2] | bytes[count - 1] << 8);
}

static hydro_subject_t line_of(const hydro_site_t *site)
{
    return (hydro_subject_t){starts, "", site->side >> 1};
}

hydro_match_t dtu_probe_ppp(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    const hydro_match_t none = {.verdict = HYDRO_NO_FRAME};
    int first = bytes[0] == FLAG;
    int start = hydro_is_serial(site->link) ? match_start(bytes + first, length - first) : -1;

    if (start < 0)
        return none;

    bool is_known = hydro_known(site, line_of(site)).value;
    bool is_likely = start > 0 && (is_known || start == START_BYTES);
    const uint8_t *end = memchr(bytes + first, FLAG, (size_t)MIN(length - first, LONGEST));

    if (!first && !is_known && site->previous != FLAG)
        return none;
    if (!end)
        return final || length > LONGEST ? none
                                         : (hydro_match_t){.verdict = HYDRO_NEED_MORE,
                                                           .strength = is_likely ? HYDRO_FAIR : HYDRO_WEAK,
                                                           .carries = is_likely};

    uint8_t plain[LONGEST];
    size_t count = unescape(bytes + first, (int)(end - bytes) - first, plain, sizeof plain);
    bool holds =
        start > 0 && count > START_BYTES && crc16_ccitt(plain, (unsigned)count - FCS_BYTES) == sent_fcs(plain, count);

    if (!holds && !(is_known && first && count > START_BYTES))
        return none;
    return (hydro_match_t){.verdict = holds ? HYDRO_VERIFIED : HYDRO_DAMAGED,
                           .length = (int)(end - bytes) + 1,
                           .strength = holds ? HYDRO_CERTAIN : HYDRO_FAIR,
                           .carries = true};
}

void dtu_dissect_ppp(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    packet_info *pinfo = frame->pinfo;
    int length = (int)tvb_captured_length(tvb);
    int first = tvb_get_uint8(tvb, 0) == FLAG;
    uint8_t *bytes = wmem_alloc(pinfo->pool, (size_t)length);
    size_t count = unescape(tvb_get_ptr(tvb, first, length - first), length - first, bytes, (size_t)length);
    tvbuff_t *plain = tvb_new_child_real_data(tvb, bytes, (unsigned)count, (int)count);
    int end = (int)count - FCS_BYTES;
    int header = bytes[0] == 0xFF ? 2 : 0;

    col_append_str(pinfo->cinfo, COL_INFO, "PPP");
    add_new_data_source(pinfo, plain, "PPP frame");
    proto_tree_add_item(tree, hf_frame, tvb, 0, length, ENC_NA);
    hydro_add_read_checksum(frame, (hydro_place_t){tree, plain, end, FCS_BYTES}, hf_fcs, sent_fcs(bytes, count),
                            crc16_ccitt(bytes, (unsigned)end));
    if (frame->is_damaged || !ppp_handle)
        return;
    frame->teaches = !hydro_known(&frame->site, line_of(&frame->site)).value;
    hydro_learn(pinfo, &frame->site, line_of(&frame->site), "", 1);
    hydro_frame_pass_on(frame, ppp_handle, tvb_new_subset_length(plain, header, end - header), NULL);
    col_set_fence(pinfo->cinfo, COL_INFO); /* the next frame's dissectors would clear it */
}

void dtu_register_ppp(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_frame, {"PPP frame", "dtu.ppp", FT_BYTES, BASE_NONE, NULL, 0, "With its flags and escapes", HFILL}},
        {&hf_fcs, {"Frame check sequence", "dtu.ppp.fcs", FT_UINT16, BASE_HEX, NULL, 0, NULL, HFILL}},
    };

    hydro_register_fields(ids, fields);
}

void dtu_handoff_ppp(const hydro_protocol_ids_t *ids)
{
    ppp_handle = find_dissector_add_dependency("ppp", ids->proto);
}
