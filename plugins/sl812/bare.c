/* A body without a frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/bare.h"

#include "common/links/station_side.h"
#include "plugins/sl812/body.h"
#include "plugins/sl812/byte_order.h"
#include "plugins/sl812/control.h"
#include "plugins/sl812/format1.h"
#include "plugins/sl812/links.h"
#include "plugins/sl812/marks.h"
#include "plugins/sl812/paths.h"

static expert_field ei_no_function;

bool sl812_takes_bare(const char *path, const uint8_t *bytes, int length, const hydro_site_t *site)
{
    sl812_implied_t header;

    return sl812_imply_header(path, bytes, length, site, &header);
}

/* A response has the path of its request, and goes the other way. But a request without a body only fetches what the
 * path names, and the response is then that. A report shows by its time. */
static hydro_direction_t direction_of_response(const hydro_frame_t *frame, const sl812_implied_t *header,
                                               const uint8_t *bytes, int length)
{
    bool is_report = !header->ascii && length > SL812_OBSERVED + 2 &&
                     hydro_is_filled(bytes + SL812_OBSERVED, 2, SL812_GUIDE_TIME) &&
                     hydro_is_filled(bytes + SL812_STAMP_BYTES, 2, SL812_GUIDE_STATION);

    return hydro_side_direction(frame, is_report ? HYDRO_UP : header->direction);
}

void sl812_dissect_bare(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    int length = (int)tvb_captured_length(tvb);
    hydro_place_t nowhere = {tree, tvb, 0, 0};
    sl812_implied_t header;

    if (!sl812_imply_header(frame->route.path, tvb_get_ptr(tvb, 0, length), length, &frame->site, &header))
        DISSECTOR_ASSERT_NOT_REACHED(); /* it was taken */

    bool has_function = header.function < SL812_SOME_REPORT;

    if (frame->route.is_response && has_function)
        header.direction = direction_of_response(frame, &header, tvb_get_ptr(tvb, 0, length), length);
    else if (has_function)
        hydro_learn_side(frame, header.direction);

    sl812_reader_t reader = sl812_reader(frame, tree, tvb, 0, length, header.ascii);
    sl812_field_t address = {nowhere, header.station, SL812_ADDRESS_BYTES};
    sl812_message_t message = {
        .function = header.function,
        .acknowledges = header.direction == HYDRO_DOWN && !sl812_is_control(header.function),
        .awaits_answer = true,
        .may_command = true,
        .sound = true,
        .serial = -1,
        .sent = HYDRO_NO_TIME,
    };

    sl812_add_implied_header(tree, tvb, header.centre, header.ascii);
    hydro_frame_identify(frame, tree, tvb, 0, 0, sl812_add_own_address(frame, &address), header.direction,
                         sl812_function_title(frame, header.function));
    frame->payload.is_picture = header.is_picture;
    if (has_function)
        sl812_add_function(frame, nowhere, header.function);
    else if (header.direction == HYDRO_UP)
        hydro_expert(frame->pinfo, tree, &ei_no_function);
    sl812_choose_byte_order(&reader, &message, false);
    sl812_dissect_body(&reader, &message);
    if (message.acknowledges)
        hydro_frame_detail(frame, "acknowledged");
    hydro_add_unchecked(frame, tree, tvb);
    message.digest +=
        2 * ((unsigned)header.centre + frame->side); /* a broker passes the message on, which is no resend */
    sl812_link(frame, tree, tvb, &message);
    if (!has_function && header.direction == HYDRO_UP)
        sl812_expect_acknowledgement(frame, &header, message.serial);
}

void sl812_register_bare(const hydro_protocol_ids_t *ids)
{
    static ei_register_info experts[] = {
        {&ei_no_function,
         {"sl812.bare.no_function", PI_ASSUMPTION, PI_NOTE,
          "The topic or path gives no function, so the body is read by its structure (7.4.1)", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
}
