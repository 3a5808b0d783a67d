/* Hands a station's picture to Wireshark's JPEG dissector.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/picture.h"

/* More than this after an end marker, and not all alike, is no padding: the marker was a thumbnail's. */
#define MAX_STRAY_BYTES 16

static const uint8_t start_marker[] = {0xFF, 0xD8};
static const uint8_t end_marker[] = {0xFF, 0xD9};

static dissector_handle_t jpeg_handle;

static expert_field ei_no_start;
static expert_field ei_no_end;
static expert_field ei_padded;

/* The length up to and with the end marker, or 0. */
static int measure(const uint8_t *bytes, int length)
{
    int end = length;

    while (end >= 4 && memcmp(bytes + end - 2, end_marker, 2) != 0)
        end--;
    if (end < 4)
        return 0;

    int padding = length - end;

    return padding <= MAX_STRAY_BYTES || hydro_is_filled(bytes + length - padding + MAX_STRAY_BYTES,
                                                         (size_t)padding - MAX_STRAY_BYTES, bytes[length - 1])
               ? end
               : 0;
}

/* SL/T 427 allows BMP too (7.3.17). */
static bool is_bitmap(hydro_place_t at)
{
    return at.length >= 6 && tvb_memeql(at.tvb, at.offset, (const uint8_t *)"BM", 2) == 0 &&
           tvb_get_letohl(at.tvb, at.offset + 2) == (uint32_t)at.length;
}

void hydro_add_picture(hydro_frame_t *frame, hydro_place_t at, int hf)
{
    const uint8_t *bytes = tvb_get_ptr(at.tvb, at.offset, at.length);
    proto_item *item = proto_tree_add_item(at.tree, hf, at.tvb, at.offset, at.length, ENC_NA);

    hydro_frame_detail(frame, "picture of %d bytes", at.length);
    frame->payload.is_picture = true;
    frame->payload.whole = tvb_new_subset_length(at.tvb, at.offset, at.length);
    frame->payload.intact = is_bitmap(at);
    if (frame->payload.intact)
        return;
    if (at.length < 2 || memcmp(bytes, start_marker, 2) != 0) {
        hydro_frame_fault(frame, item, &ei_no_start, "The picture is no whole JPEG: expected FF D8 at its start");
        return;
    }

    int length = measure(bytes, at.length);

    frame->payload.intact = length > 0;
    if (length == 0)
        hydro_expert_format(frame->pinfo, item, &ei_no_end, "The picture is cut short: expected FF D9 at its end");
    else if (length < at.length)
        hydro_expert_format(frame->pinfo, item, &ei_padded, "%d bytes follow the picture's end marker FF D9",
                            at.length - length);
    if (length == 0 && bytes[at.length - 1] == end_marker[0])
        length = at.length - 1; /* half a marker */
    if (jpeg_handle)
        hydro_frame_hand_over(frame, jpeg_handle, tvb_new_subset_length(at.tvb, at.offset, length ? length : at.length),
                              NULL);
}

void hydro_picture_register(const hydro_protocol_ids_t *hydro)
{
    static ei_register_info experts[] = {
        {&ei_no_start, {"hydro.picture.no_start", PI_PROTOCOL, PI_ERROR, "Not a JPEG", EXPFILL}},
        {&ei_no_end, {"hydro.picture.no_end", PI_PROTOCOL, PI_WARN, "Picture has no end marker", EXPFILL}},
        {&ei_padded, {"hydro.picture.padded", PI_PROTOCOL, PI_NOTE, "Bytes after the picture", EXPFILL}},
    };

    hydro_register_experts(hydro, experts);
}

void hydro_picture_handoff(const hydro_protocol_ids_t *hydro)
{
    jpeg_handle = find_dissector_add_dependency("image-jfif", hydro->proto);
}
