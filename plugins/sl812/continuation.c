/* A body that goes on over several STX frames.
 *
 * ETB ends such a frame, but also a whole report that others follow, and the frames have no numbers. So each frame
 * gives the values that are whole in it, and a frame that does not start as a body does is joined to the one before.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/continuation.h"

#include "common/frame/limits.h"
#include "common/links/losses.h"
#include "common/links/pass_state.h"
#include "plugins/sl812/address.h"
#include "plugins/sl812/body.h"
#include "plugins/sl812/byte_order.h"
#include "plugins/sl812/groups.h"
#include "plugins/sl812/groups_ascii.h"
#include "plugins/sl812/marks.h"
#include "plugins/sl812/survey.h"

#define NEXT_FRAME_SECONDS 120
#define LONGEST_JOINED_REPORT 65536 /* each frame reads it again. A picture waits for its last */
#define JPEG_SLACK 8                /* bytes that cameras put after the end of a picture */

/* One frame's share of a body. */
typedef struct share {
    wmem_array_t *bytes; /* of the whole body; the frames after this one add theirs */
    int start;
    int end;
    int reported_before; /* the bytes whose values the frames before gave */
    int reported;
    uint32_t packet;
    nstime_t time;
    hydro_time_t sent;
    uint32_t previous_in; /* the packet of the frame before, or 0 */
    uint32_t next_in;
    bool more;
} share_t;

/* What the first pass found out about a frame. */
typedef struct {
    share_t *share;
    bool repeats;
    bool overflows;
    uint32_t orphan_in; /* a frame whose rest this one should have been */
} verdict_t;

static int hf_previous;
static int hf_next;

static expert_field ei_continued;
static expert_field ei_abandoned;

/* A time alone does not show it: the rest of a body may start with F0 F0 and an observation time. */
static bool starts_body(const sl812_reader_t *reader, const share_t *last)
{
    sl812_reader_t ahead = *reader;
    sl812_field_t stamp;
    sl812_field_t address;

    if (!sl812_try_take(&ahead, SL812_STAMP_BYTES, &stamp))
        return false;

    hydro_time_t sent = sl812_send_time(stamp.bytes, false);
    sl812_group_t group = sl812_at_end(&ahead) ? (sl812_group_t){0}
                                               : sl812_read_group(&ahead, &(sl812_grammar_t){.table = &sl812_elements});

    if (sent != HYDRO_NO_TIME)
        return group.layout == SL812_ELEMENTS_STATION || group.layout == SL812_ELEMENTS_MANUAL ||
               (last->sent != HYDRO_NO_TIME && ABS(sent - last->sent) < HYDRO_DAY &&
                stamp.bytes[0] != SL812_GUIDE_TIME);
    /* A report with a wrong clock still shows by its own address. */
    ahead.offset = group.data_offset;
    return group.layout == SL812_ELEMENTS_STATION && sl812_try_take(&ahead, SL812_ADDRESS_BYTES, &address) &&
           strcmp(hydro_hex_digits(reader->frame, address.bytes, SL812_ADDRESS_BYTES), reader->frame->station) == 0;
}

static bool ends_picture(const sl812_reader_t *body)
{
    for (int i = body->end - 2; i >= MAX(body->offset, body->end - 2 - JPEG_SLACK); i--)
        if (body->bytes[i] == 0xFF && body->bytes[i + 1] == 0xD9)
            return true;
    return false;
}

/* For the names and values after a time step. */
static bool ends_with_row(const sl812_reader_t *series)
{
    unsigned names = 0;
    unsigned values = 0;
    sl812_group_t first = {0}; /* an array's values are hex, and may start with a letter */

    if (!sl812_at_end(series))
        first = sl812_read_group(series, &(sl812_grammar_t){.table = &sl812_elements, .no_data = true});
    for (int offset = series->offset; offset < series->end;
         offset = sl812_skip_spaces(series, sl812_skip_word(series, offset))) {
        bool is_value = names > 0 && sl812_is_ascii_value(series, offset, &first);

        if (!is_value && values > 0) /* the series has ended */
            return true;
        values += is_value;
        names += !is_value;
    }
    return names > 0 && values % names == 0 && (values > 0 || names > 1);
}

/* The end of the last value that a space follows. A series is whole only at the end of a row. */
static int whole_ascii_end(sl812_reader_t body, sl812_grammar_t grammar)
{
    int end = body.offset;

    while (body.end > body.offset && body.bytes[body.end - 1] != ' ')
        body.end--;
    while (!sl812_at_end(&body)) {
        sl812_group_t group = sl812_read_group(&body, &grammar);

        if (group.layout == SL812_ELEMENTS_STEP) {
            body.offset = group.end;
            return ends_with_row(&body) ? body.end : end;
        }
        if (group.state == SL812_CUT || (group.data_end == group.data_offset && group.end == body.end))
            break;
        body.offset = end = group.end;
    }
    return end;
}

/* Where the values that are whole end in a body that may go on. */
static int whole_end(sl812_reader_t body, unsigned function)
{
    int start = body.offset;
    sl812_grammar_t grammar;
    sl812_field_t stamp;

    if (!sl812_try_take(&body, SL812_STAMP_BYTES, &stamp))
        return start;
    if (body.frame->payload.is_picture)
        return ends_picture(&body) ? body.end : start;
    if (!sl812_report_grammar(function, &grammar))
        return body.end;
    body.sent = sl812_send_time(stamp.bytes, false);

    int end = body.end;

    if (body.ascii) {
        end = whole_ascii_end(body, grammar);
    } else {
        sl812_survey_t survey = sl812_survey(&body, grammar, NULL);

        grammar.dialect |= SL812_SECONDS;
        if (survey.is_cut) {
            sl812_survey_t with_seconds = sl812_survey(&body, grammar, NULL);

            if (with_seconds.grade < HYDRO_GOOD_FIT || !with_seconds.has_single_values)
                end = survey.regular_end;
        }
    }
    return end > body.offset ? end : start;
}

static const uint8_t *bytes_of(const share_t *share)
{
    return wmem_array_get_raw(share->bytes);
}

static unsigned longest_body(const hydro_frame_t *frame)
{
    return frame->payload.is_picture ? hydro_message_limit.most : MIN(hydro_message_limit.most, LONGEST_JOINED_REPORT);
}

static verdict_t *judge(const sl812_reader_t *reader, const sl812_message_t *message, bool more)
{
    hydro_frame_t *frame = reader->frame;
    share_t *last = hydro_station_get(frame, HYDRO_STATE_CONTINUATION, message->function);
    const uint8_t *bytes = reader->bytes + reader->offset;
    int length = reader->end - reader->offset;

    if (!last && !more)
        return NULL;

    bool is_recent = last && hydro_is_within(frame->pinfo, &last->time, NEXT_FRAME_SECONDS) && message->sound;
    bool repeats = is_recent && length == last->end - last->start && length > 0 && more == last->more &&
                   memcmp(bytes, bytes_of(last) + last->start, (size_t)length) == 0;
    bool goes_on = is_recent && last->more && !starts_body(reader, last);
    verdict_t *verdict = wmem_new0(wmem_file_scope(), verdict_t);

    if (repeats) {
        verdict->share = last;
        verdict->repeats = true;
        return verdict;
    }
    verdict->overflows = goes_on && (unsigned)(last->end + length) > longest_body(frame);
    if (last && !goes_on && last->reported < last->end)
        verdict->orphan_in = last->packet;
    if (message->sound && !verdict->overflows && (goes_on || more)) {
        share_t *share = verdict->share = wmem_new(wmem_file_scope(), share_t);

        *share = goes_on ? (share_t){.bytes = last->bytes,
                                     .start = last->end,
                                     .reported_before = last->reported,
                                     .previous_in = last->packet}
                         : (share_t){.bytes = wmem_array_sized_new(wmem_file_scope(), 1, (unsigned)length + 1)};
        share->end = share->start + length;
        share->packet = frame->pinfo->num;
        share->time = frame->pinfo->abs_ts;
        share->more = more;
        wmem_array_append(share->bytes, bytes, (unsigned)length);
        if (goes_on)
            last->next_in = share->packet;
    }
    hydro_station_set(frame, HYDRO_STATE_CONTINUATION, message->function, verdict->share);
    return verdict;
}

static verdict_t *verdict_of(const sl812_reader_t *reader, const sl812_message_t *message, bool more)
{
    const hydro_frame_t *frame = reader->frame;

    if (PINFO_FD_VISITED(frame->pinfo))
        return hydro_recall(frame->pinfo, frame->site.index, HYDRO_STATE_CONTINUATION);

    verdict_t *verdict = judge(reader, message, more);

    if (verdict)
        hydro_remember(frame->pinfo, frame->site.index, HYDRO_STATE_CONTINUATION, verdict);
    return verdict;
}

/* The body as far as this frame brings it. */
static sl812_reader_t body_of(const sl812_reader_t *reader, const share_t *share)
{
    if (share->start == 0)
        return *reader;

    uint8_t *bytes = wmem_memdup(reader->frame->pinfo->pool, bytes_of(share), (size_t)share->end);
    tvbuff_t *tvb = tvb_new_child_real_data(reader->tvb, bytes, (unsigned)share->end, share->end);

    add_new_data_source(reader->frame->pinfo, tvb, "Joined body");
    return sl812_reader_in(reader, tvb);
}

static void flag_rest(const sl812_reader_t *reader, const share_t *share, int hf_part)
{
    hydro_frame_t *frame = reader->frame;
    int waiting = share->end - share->reported;
    proto_item *item = reader->tree;

    if (share->start == 0)
        item = proto_tree_add_item(reader->tree, hf_part, reader->tvb, reader->end - waiting, waiting, ENC_NA);
    hydro_frame_detail(frame, "to be continued");
    /* Only when the frame is dissected again is it known that no further one comes. */
    if (PINFO_FD_VISITED(frame->pinfo) && !share->next_in)
        hydro_frame_fault(frame, item, &ei_abandoned,
                          "The last %d bytes are not read: expected a frame with the rest of the body (7.1.4)",
                          waiting);
    else
        hydro_expert_format(frame->pinfo, item, &ei_continued,
                            "The last %d bytes wait for the next frame, in which the body goes on (7.1.4)", waiting);
}

static void flag_overflow(const sl812_reader_t *reader)
{
    hydro_frame_t *frame = reader->frame;
    proto_item *item = hydro_add_undecoded(sl812_place(reader, reader->offset, reader->end));

    if (longest_body(frame) == hydro_message_limit.most)
        hydro_flag_limit(frame->pinfo, item, &hydro_message_limit);
    else
        hydro_expert_format(frame->pinfo, item, &hydro_message_limit.expert,
                            "More than %u bytes in a report that goes on over frames: the rest is not joined",
                            longest_body(frame));
}

bool sl812_dissect_continued(const sl812_reader_t *reader, sl812_message_t *message, bool more, int hf_part)
{
    hydro_frame_t *frame = reader->frame;
    verdict_t *verdict = verdict_of(reader, message, more);
    share_t *share = verdict ? verdict->share : NULL;

    if (verdict && verdict->orphan_in)
        hydro_frame_fault(frame, reader->tree, &ei_abandoned,
                          "Expected the rest of the body that breaks off in frame %u (7.1.4)", verdict->orphan_in);
    if (verdict && verdict->overflows) {
        flag_overflow(reader);
        return false;
    }
    if (!share) {
        sl812_dissect_body(reader, message);
        return true;
    }
    hydro_add_link(reader->tree, reader->tvb, hf_previous, share->previous_in);
    hydro_add_link(reader->tree, reader->tvb, hf_next, share->next_in);
    if (share->start > 0 && reader->end > reader->offset)
        proto_tree_add_item(reader->tree, hf_part, reader->tvb, reader->offset, reader->end - reader->offset, ENC_NA);

    /* A picture is not put together before it ends. */
    bool waits = more && frame->payload.is_picture && share->start > 0;
    sl812_reader_t body = waits ? *reader : body_of(reader, share);
    int start = body.offset;

    body.end = waits ? start : more ? whole_end(body, message->function) : body.end;
    share->reported = MAX(body.end - start, share->reported_before);
    message->joined = share->start > 0;
    message->reported = message->joined ? share->reported_before : 0;
    if (body.end - start > share->reported_before || share->end == 0)
        sl812_dissect_body(&body, message);
    share->sent = message->sent;
    if (!PINFO_FD_VISITED(frame->pinfo) && !verdict->repeats && !frame->payload.is_picture)
        hydro_count_loss(frame->pinfo, HYDRO_UNENDED_MESSAGES,
                         (share->reported < share->end) - (share->reported_before < share->start));
    if (share->reported < share->end)
        flag_rest(reader, share, hf_part);
    return share->reported == share->end;
}

void sl812_register_continuation(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_previous,
         {"The body goes on from", "sl812.body.continued_from", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_next, {"The body goes on in", "sl812.body.continued_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_continued, {"sl812.body.continued", PI_REASSEMBLE, PI_NOTE, "Body goes on in the next frame", EXPFILL}},
        {&ei_abandoned, {"sl812.body.abandoned", PI_REASSEMBLE, PI_ERROR, "Rest of the body missing", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
