/* Whether a body is low byte first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/byte_order.h"

#include "common/links/hypotheses.h"
#include "plugins/sl812/address.h"
#include "plugins/sl812/control.h"
#include "plugins/sl812/marks.h"

#define TIME_BYTES 6
#define OLDEST (60 * HYDRO_DAY) /* that a report's values are taken to be */

enum {
    LOW_FIRST = 1,
    HIGH_FIRST = 2
};

typedef struct {
    const sl812_reader_t *reader;
    const hydro_hypothesis_t *orders;
} body_t;

static const hydro_hypothesis_t format2_orders[] = {
    {N_("low byte first"), LOW_FIRST, HYDRO_STANDARD},
    {N_("high byte first"), HIGH_FIRST, HYDRO_DEPARTURE},
};
static const hydro_hypothesis_t bare_orders[] = {
    {N_("high byte first"), HIGH_FIRST, HYDRO_STANDARD},
    {N_("low byte first"), LOW_FIRST, HYDRO_DEPARTURE},
};

static int order_preference;

static expert_field ei_high_first;
static expert_field ei_low_first;

hydro_time_t sl812_send_time(const uint8_t *body, bool low_first)
{
    uint8_t reversed[TIME_BYTES];
    const uint8_t *bcd =
        low_first ? hydro_reverse(body + SL812_SERIAL_BYTES, TIME_BYTES, reversed) : body + SL812_SERIAL_BYTES;
    hydro_clock_t clock;

    return hydro_clock_from_bcd(bcd, TIME_BYTES, &clock) ? HYDRO_NO_TIME : hydro_time_from_clock(&clock, hydro_zone);
}

bool sl812_has_send_time(const uint8_t *stamp)
{
    return sl812_send_time(stamp, false) != HYDRO_NO_TIME || sl812_send_time(stamp, true) != HYDRO_NO_TIME;
}

static bool has_reversed_address(const sl812_reader_t *reader)
{
    const uint8_t *address = reader->bytes + reader->offset + SL812_STAMP_BYTES + 2;
    uint8_t reversed[SL812_ADDRESS_BYTES];

    return sl812_remaining(reader) >= SL812_STAMP_BYTES + 2 + SL812_ADDRESS_BYTES &&
           memcmp(hydro_reverse(address, sizeof reversed, reversed), address, sizeof reversed) != 0 &&
           strcmp(hydro_hex_digits(reader->frame, reversed, sizeof reversed), reader->frame->station) == 0;
}

/* Whether a report's first observation time, with seconds or without, lies shortly before its send time. */
static bool is_observed_before(const sl812_reader_t *reader, bool low_first, hydro_time_t sent)
{
    sl812_reader_t data = sl812_reader_of(reader, NULL, reader->offset + SL812_OBSERVED + 2, reader->end);
    sl812_field_t field;
    hydro_clock_t clock;

    data.low_first = low_first;
    if (data.offset > data.end || !hydro_is_filled(data.bytes + data.offset - 2, 2, SL812_GUIDE_TIME))
        return false;
    for (int count = TIME_BYTES - 1; count <= TIME_BYTES; count++) {
        sl812_reader_t ahead = data;

        if (sl812_try_take(&ahead, count, &field) && !hydro_clock_from_bcd(field.bytes, (size_t)count, &clock)) {
            hydro_time_t age = sent - hydro_time_from_clock(&clock, hydro_zone);

            if (age > -HYDRO_HOUR && age < OLDEST)
                return true;
        }
    }
    return false;
}

/* One send time in seven is a date the other way round too. */
static void read_times(const void *data, unsigned hypothesis, hydro_trial_t *trial)
{
    const body_t *body = data;
    const sl812_reader_t *reader = body->reader;
    bool low_first = body->orders[hypothesis].trait == LOW_FIRST;
    hydro_time_t sent = sl812_send_time(reader->bytes + reader->offset, low_first);
    hydro_time_t captured = hydro_capture_time(reader->frame->pinfo);

    trial->context = low_first;
    if (sent == HYDRO_NO_TIME)
        return;
    if ((captured != HYDRO_NO_TIME && ABS(sent - captured) <= HYDRO_DAY) ||
        is_observed_before(reader, low_first, sent) || (low_first && reader->addresses_reversed))
        trial->grade = HYDRO_CONFIRMED_FIT;
    else if (!reader->addresses_reversed)
        trial->grade = HYDRO_RARE_FIT;
}

void sl812_choose_byte_order(sl812_reader_t *reader, const sl812_message_t *message, bool in_format2)
{
    hydro_frame_t *frame = reader->frame;
    body_t body = {reader, in_format2 ? format2_orders : bare_orders};
    hydro_question_t question = {.hypotheses = body.orders,
                                 .count = 2,
                                 .read = read_times,
                                 .topic = body.orders,
                                 .preference = "sl812.byte_order"};
    hydro_terms_t terms = {(unsigned)order_preference, message->sound && frame->direction == HYDRO_UP};
    unsigned order = order_preference ? (unsigned)order_preference : hydro_proved(frame, body.orders);

    reader->not_sl651 = true;
    if (reader->ascii)
        return;
    reader->addresses_reversed = has_reversed_address(reader);
    if (sl812_is_control(message->function) || sl812_remaining(reader) < SL812_STAMP_BYTES) {
        order = (unsigned)order_preference;
    } else {
        int chosen = hydro_choose(frame, &question, &body, terms).hypothesis;

        order = chosen < 0 ? order : body.orders[chosen].trait;
    }
    reader->low_first = order == LOW_FIRST || (order != HIGH_FIRST && in_format2);
    if (in_format2 && !reader->low_first)
        hydro_expert_format(frame->pinfo, reader->tree, &ei_high_first,
                            "The send time is high byte first, and the whole body is read so: expected the low "
                            "byte first (7.3.4.3.1)");
    else if (!in_format2 && reader->low_first)
        hydro_expert_format(
            frame->pinfo, reader->tree, &ei_low_first,
            "The send time is low byte first, as in format II, and the whole body is read so (7.4.1.2 d)");
}

void sl812_register_byte_order(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static const enum_val_t orders[] = {
        {"detect", "Detect for each station", 0},
        {"low", "Low byte first", LOW_FIRST},
        {"high", "High byte first", HIGH_FIRST},
        {NULL, NULL, 0},
    };
    static ei_register_info experts[] = {
        {&ei_high_first, {"sl812.body.high_first", PI_PROTOCOL, PI_WARN, "Body high byte first", EXPFILL}},
        {&ei_low_first, {"sl812.body.low_first", PI_PROTOCOL, PI_NOTE, "Bare body low byte first", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
    prefs_register_enum_preference(preferences, "byte_order", "Byte order of format II and of bare bodies",
                                   "Format I is always high byte first.", &order_preference, orders, false);
}
