/* A body without a frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/bare.h"

#include "common/links/station_side.h"
#include "plugins/sl812/address.h"
#include "plugins/sl812/body.h"
#include "plugins/sl812/byte_order.h"
#include "plugins/sl812/control.h"
#include "plugins/sl812/format1.h"
#include "plugins/sl812/links.h"

#define CONTROL_BYTES 64 /* enough to judge an ASCII body by */

typedef struct {
    hydro_direction_t direction;
    uint8_t station[SL812_ADDRESS_BYTES];
    unsigned centre;
    uint8_t function;
    bool ascii;
} header_t;

typedef struct {
    const char *text;
    size_t length;
} level_t;

static bool read_station(level_t level, header_t *header)
{
    return level.length / 2 == SL812_ADDRESS_BYTES && level.length % 2 == 0 &&
           hydro_bytes_from_hex((const uint8_t *)level.text, SL812_ADDRESS_BYTES, header->station);
}

/* Two characters are hex digits, as in the ASCII header. */
static bool read_centre(level_t level, header_t *header)
{
    char *end;

    header->centre = (unsigned)g_ascii_strtoull(level.text, &end, level.length == 2 ? 16 : 10);
    return g_ascii_isxdigit(*level.text) && level.length <= 3 && end == level.text + level.length &&
           header->centre <= UINT8_MAX;
}

/* As 32, 32H or 0x32. */
static bool read_function(level_t level, header_t *header)
{
    bool prefixed = level.length == 4 && g_ascii_strncasecmp(level.text, "0x", 2) == 0;

    return (level.length == 2 || prefixed || (level.length == 3 && g_ascii_toupper(level.text[2]) == 'H')) &&
           hydro_bytes_from_hex((const uint8_t *)level.text + (prefixed ? 2 : 0), 1, &header->function);
}

/* By its last three levels, since a broker or a server often puts its own before them. */
static bool read_path(const char *path, header_t *header)
{
    const char *end = path + strcspn(path, "?");
    level_t levels[3];

    for (int i = 2; i >= 0; i--) {
        const char *start = end;

        while (start > path && start[-1] != '/')
            start--;
        levels[i] = (level_t){start, (size_t)(end - start)};
        end = start - (start > path);
    }
    header->direction = read_station(levels[1], header) ? HYDRO_UP : HYDRO_DOWN;
    return read_function(levels[2], header) &&
           (header->direction == HYDRO_UP ? read_centre(levels[0], header)
                                          : read_station(levels[0], header) && read_centre(levels[1], header));
}

static bool starts_body(const header_t *header, const uint8_t *bytes, int length)
{
    if (sl812_is_control(header->function) && length > SL812_STAMP_BYTES)
        return sl812_fits_control(header->function, bytes, length);
    /* A report with a wrong clock still shows by its address group. */
    return length >= SL812_STAMP_BYTES &&
           (sl812_send_time(bytes, false) != HYDRO_NO_TIME ||
            (length == SL812_STAMP_BYTES && sl812_send_time(bytes, true) != HYDRO_NO_TIME) ||
            (length > SL812_STAMP_BYTES + 2 && hydro_is_filled(bytes + SL812_STAMP_BYTES, 2, 0xF1)));
}

static bool read_header(const char *path, const uint8_t *bytes, int length, header_t *header)
{
    uint8_t decoded[CONTROL_BYTES];

    if (!read_path(path, header))
        return false;

    int count = MIN(length / 2, sl812_is_control(header->function) ? CONTROL_BYTES : SL812_STAMP_BYTES);

    header->ascii = hydro_bytes_from_hex(bytes, (size_t)count, decoded) && starts_body(header, decoded, count);
    return header->ascii || starts_body(header, bytes, length);
}

bool sl812_takes_bare(const char *path, const uint8_t *bytes, int length)
{
    header_t header;

    return read_header(path, bytes, length, &header);
}

/* A response has the path of its request, and goes the other way. But a request without a body only fetches what the
 * path names, and the response is then that. A report shows by its time. */
static hydro_direction_t direction_of_response(const hydro_frame_t *frame, const header_t *header, const uint8_t *bytes,
                                               int length)
{
    const int observed = SL812_STAMP_BYTES + 2 + SL812_ADDRESS_BYTES + 1;
    bool is_report = !header->ascii && length > observed + 2 && hydro_is_filled(bytes + observed, 2, 0xF0) &&
                     hydro_is_filled(bytes + SL812_STAMP_BYTES, 2, 0xF1);

    return hydro_side_direction(frame, is_report ? HYDRO_UP : header->direction);
}

void sl812_dissect_bare(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    int length = (int)tvb_captured_length(tvb);
    hydro_place_t nowhere = {tree, tvb, 0, 0};
    header_t header;

    if (!read_header(frame->route.path, tvb_get_ptr(tvb, 0, length), length, &header))
        DISSECTOR_ASSERT_NOT_REACHED(); /* it was taken */
    if (frame->route.is_response)
        header.direction = direction_of_response(frame, &header, tvb_get_ptr(tvb, 0, length), length);
    else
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
    sl812_add_function(frame, nowhere, header.function);
    sl812_choose_byte_order(&reader, &message, false);
    sl812_dissect_body(&reader, &message);
    if (message.acknowledges)
        hydro_frame_detail(frame, "acknowledged");
    hydro_add_unchecked(frame, tree, tvb);
    message.digest += 2 * (header.centre + frame->side); /* a broker passes the message on, which is no resend */
    sl812_link(frame, tree, tvb, &message);
}
