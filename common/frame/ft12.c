/* Frames of the form 68 L 68 ... CS 16.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/ft12.h"

#include "common/codecs/crc.h"

static expert_field ei_length;
static expert_field ei_end;

static uint8_t computed(const hydro_ft12_t *shape, const uint8_t *bytes, int length)
{
    return shape->check(0, bytes + shape->header, (size_t)(length - shape->header - HYDRO_FT12_TRAILER));
}

bool hydro_ft12_is_iec(const uint8_t *bytes, int length)
{
    int end = length > 4 && bytes[1] == bytes[2] ? 4 + bytes[1] + HYDRO_FT12_TRAILER : INT_MAX;

    return end <= length && bytes[end - 1] == HYDRO_FT12_END && bytes[end - 2] == hydro_sum8(0, bytes + 4, bytes[1]);
}

bool hydro_ft12_is_whole(const hydro_ft12_t *shape, const uint8_t *bytes, int length)
{
    return length >= shape->shortest && (length == shape->declared || bytes[length - 1] == HYDRO_FT12_END);
}

bool hydro_ft12_verifies(const hydro_ft12_t *shape, const uint8_t *bytes, int length)
{
    return hydro_ft12_is_whole(shape, bytes, length) && computed(shape, bytes, length) == bytes[length - 2];
}

/* The first length at which a check code and the end byte stand, or 0. */
static int search_end(const hydro_ft12_t *shape, const uint8_t *bytes, int most)
{
    uint8_t code = 0;
    int covered = shape->header;

    for (int length = shape->shortest; length <= most; length++) {
        if (bytes[length - 1] != HYDRO_FT12_END)
            continue;
        code = shape->check(code, bytes + covered, (size_t)(length - HYDRO_FT12_TRAILER - covered));
        covered = length - HYDRO_FT12_TRAILER;
        if (code == bytes[covered])
            return length;
    }
    return 0;
}

hydro_match_t hydro_ft12_match(const hydro_ft12_t *shape, const uint8_t *bytes, int length, bool final, bool plausible)
{
    int declared = shape->declared;
    bool arrived = length >= declared && declared >= shape->shortest;

    if (arrived && bytes[declared - 1] == HYDRO_FT12_END) {
        bool good = hydro_ft12_verifies(shape, bytes, declared);

        return (hydro_match_t){.verdict = good ? HYDRO_VERIFIED : HYDRO_DAMAGED, .length = declared};
    }
    if (!final && length < declared)
        return (hydro_match_t){.verdict = HYDRO_NEED_MORE, .length = declared};
    if (!plausible)
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    if (arrived && hydro_ft12_verifies(shape, bytes, declared))
        return (hydro_match_t){.verdict = HYDRO_DAMAGED, .length = declared};

    int found = search_end(shape, bytes, MIN(length, shape->longest));

    if (!found)
        found = length <= shape->longest && bytes[length - 1] == HYDRO_FT12_END ? length : MIN(length, declared);
    if (found < shape->shortest - HYDRO_FT12_TRAILER)
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    return (hydro_match_t){.verdict = HYDRO_DAMAGED, .length = found};
}

void hydro_ft12_add_header(hydro_frame_t *frame, hydro_place_t at, const hydro_ft12_t *shape,
                           const hydro_ft12_fields_t *fields, unsigned stated)
{
    proto_tree_add_item(at.tree, fields->start, at.tvb, 0, 1, ENC_NA);
    proto_item *item = proto_tree_add_uint(at.tree, fields->length, at.tvb, 1, shape->header - 2, stated);

    proto_tree_add_item(at.tree, fields->start, at.tvb, shape->header - 1, 1, ENC_NA);
    if (!hydro_ft12_is_whole(shape, tvb_get_ptr(at.tvb, 0, at.length), at.length))
        hydro_flag_truncated(frame, item, at.length, shape->declared, shape->clause);
    else if (at.length != shape->declared)
        hydro_frame_fault(frame, item, &ei_length,
                          "The length field makes %d bytes expected, but the frame has %d (%s)", shape->declared,
                          at.length, shape->clause);
}

void hydro_ft12_add_trailer(hydro_frame_t *frame, hydro_place_t at, const hydro_ft12_t *shape,
                            const hydro_ft12_fields_t *fields)
{
    const uint8_t *bytes = tvb_get_ptr(at.tvb, 0, at.length);
    hydro_place_t code = {at.tree, at.tvb, at.length - HYDRO_FT12_TRAILER, 1};

    if (!hydro_ft12_is_whole(shape, bytes, at.length)) {
        hydro_add_unverified(frame, at.tree, at.tvb);
        return;
    }
    hydro_add_checksum(frame, code, fields->checksum, computed(shape, bytes, at.length));

    proto_item *item = proto_tree_add_item(at.tree, fields->end, at.tvb, at.length - 1, 1, ENC_NA);

    if (bytes[at.length - 1] != HYDRO_FT12_END)
        hydro_expert_format(frame->pinfo, item, &ei_end, "The end character is %02X: expected 16 (%s)",
                            bytes[at.length - 1], shape->clause);
}

void hydro_ft12_register_fields(const hydro_protocol_ids_t *ids, hydro_ft12_fields_t *fields)
{
    fields->start = hydro_register_own_field(ids, "Start mark", "start", FT_UINT8, BASE_HEX, NULL, 0);
    fields->length = hydro_register_own_field(ids, "Length", "length", FT_UINT16, BASE_DEC, NULL, 0);
    fields->checksum = hydro_register_own_field(ids, "Checksum", "checksum", FT_UINT8, BASE_HEX, NULL, 0);
    fields->end = hydro_register_own_field(ids, "End character", "end", FT_UINT8, BASE_HEX, NULL, 0);
}

void hydro_ft12_register(const hydro_protocol_ids_t *hydro)
{
    static ei_register_info experts[] = {
        {&ei_length, {"hydro.wrong_length", PI_PROTOCOL, PI_ERROR, "Wrong length", EXPFILL}},
        {&ei_end, {"hydro.wrong_end", PI_PROTOCOL, PI_WARN, "Wrong end character", EXPFILL}},
    };

    hydro_register_experts(hydro, experts);
}
