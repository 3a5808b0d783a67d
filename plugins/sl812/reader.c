/* Reads fields in either encoding.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/reader.h"

static expert_field ei_short;
static expert_field ei_not_hex;
static expert_field ei_excess;
static expert_field ei_space;

sl812_reader_t sl812_reader(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, int offset, int end, bool ascii)
{
    return (sl812_reader_t){.frame = frame,
                            .tree = tree,
                            .tvb = tvb,
                            .bytes = hydro_bytes_of(tvb, end),
                            .offset = offset,
                            .end = end,
                            .ascii = ascii,
                            .sent = HYDRO_NO_TIME};
}

sl812_reader_t sl812_reader_of(const sl812_reader_t *reader, proto_tree *tree, int offset, int end)
{
    sl812_reader_t part = *reader;

    part.tree = tree;
    part.offset = offset;
    part.end = end;
    part.failed = false;
    return part;
}

sl812_reader_t sl812_reader_in(const sl812_reader_t *reader, tvbuff_t *tvb)
{
    sl812_reader_t other = sl812_reader_of(reader, reader->tree, 0, (int)tvb_captured_length(tvb));

    other.tvb = tvb;
    other.bytes = hydro_bytes_of(tvb, other.end);
    return other;
}

hydro_place_t sl812_place(const sl812_reader_t *reader, int offset, int end)
{
    return (hydro_place_t){reader->tree, reader->tvb, offset, end - offset};
}

int sl812_skip_spaces(const sl812_reader_t *reader, int offset)
{
    while (reader->ascii && offset < reader->end && reader->bytes[offset] == ' ')
        offset++;
    return offset;
}

int sl812_skip_word(const sl812_reader_t *reader, int offset)
{
    while (offset < reader->end && reader->bytes[offset] != ' ')
        offset++;
    return offset;
}

bool sl812_at_end(const sl812_reader_t *reader)
{
    return sl812_skip_spaces(reader, reader->offset) >= reader->end;
}

int sl812_remaining(const sl812_reader_t *reader)
{
    int digits = 0;

    if (!reader->ascii)
        return reader->end - reader->offset;
    for (int i = reader->offset; i < reader->end; i++)
        digits += reader->bytes[i] != ' ';
    return digits / 2;
}

bool sl812_try_take(sl812_reader_t *reader, int count, sl812_field_t *field)
{
    const uint8_t *bytes = reader->bytes + reader->offset;
    int offset = reader->offset + count;

    if (offset > reader->end)
        return false;
    if (reader->ascii) {
        uint8_t *decoded = wmem_alloc(reader->frame->pinfo->pool, (size_t)count + 1);

        offset = sl812_skip_spaces(reader, reader->offset);
        for (int i = 0; i < count; i++) {
            if (offset + 2 > reader->end || !hydro_bytes_from_hex(reader->bytes + offset, 1, decoded + i))
                return false;
            offset = sl812_skip_spaces(reader, offset + 2);
        }
        bytes = decoded;
    } else if (reader->low_first && count > 1) {
        bytes = hydro_reverse(bytes, (size_t)count, wmem_alloc(reader->frame->pinfo->pool, (size_t)count));
    }
    *field = (sl812_field_t){sl812_place(reader, reader->offset, offset), bytes, count};
    reader->offset = offset;
    return true;
}

static proto_item *give_up(sl812_reader_t *reader)
{
    proto_item *item = hydro_add_undecoded(sl812_place(reader, reader->offset, reader->end));

    reader->offset = reader->end;
    reader->failed = true;
    return item;
}

void sl812_fail_short(sl812_reader_t *reader, const char *what, int count)
{
    int remaining = sl812_remaining(reader);

    hydro_frame_fault(reader->frame, give_up(reader), &ei_short,
                      "The data ends early: expected %d byte%s for %s, found %d (7.3.3)", count,
                      plurality(count, "", "s"), _(what), remaining);
}

bool sl812_take(sl812_reader_t *reader, int count, const char *what, sl812_field_t *field)
{
    if (reader->failed)
        return false;
    if (sl812_try_take(reader, count, field))
        return true;
    if (sl812_remaining(reader) < count)
        sl812_fail_short(reader, what, count);
    else
        hydro_frame_fault(reader->frame, give_up(reader), &ei_not_hex, "Expected %d hex digits for %s (7.3.4.2.1)",
                          2 * count, _(what));
    return false;
}

int sl812_take_uint(sl812_reader_t *reader, int count, int hf, proto_item **item)
{
    sl812_field_t field;

    if (!sl812_try_take(reader, count, &field) && !sl812_take(reader, count, hydro_field_name(hf), &field))
        return -1;

    uint32_t value = hydro_binary_value(field.bytes, (size_t)count);
    proto_item *added = hydro_add_uint(field.at, hf, value);

    if (item)
        *item = added;
    return (int)value;
}

hydro_time_t sl812_take_time(sl812_reader_t *reader, int count, int hf, const char *clause)
{
    sl812_field_t field;

    if (!sl812_take(reader, count, hydro_field_name(hf), &field))
        return HYDRO_NO_TIME;
    return hydro_add_clock(reader->frame, field.at, hf, field.bytes, (size_t)count, clause);
}

bool sl812_expect(sl812_reader_t *reader, const char *what)
{
    if (!reader->failed && sl812_at_end(reader))
        hydro_frame_fault(reader->frame, give_up(reader), &ei_short, "The data ends early: expected %s (7.3.3)",
                          _(what));
    return !reader->failed;
}

void sl812_check_final_space(const sl812_reader_t *reader)
{
    if (reader->ascii && !reader->failed && reader->bytes[reader->end - 1] != ' ')
        hydro_expert_format(reader->frame->pinfo, reader->tree, &ei_space,
                            "Expected a space after the last word (7.3.2.2.1)");
}

void sl812_finish(sl812_reader_t *reader, const char *what)
{
    int count = reader->end - reader->offset;

    if (!sl812_at_end(reader))
        hydro_frame_fault(reader->frame, give_up(reader), &ei_excess,
                          "Expected nothing after %s, found %d more byte%s (7.3.3)", _(what), count,
                          plurality(count, "", "s"));
}

void sl812_register_reader(const hydro_protocol_ids_t *ids)
{
    static ei_register_info experts[] = {
        {&ei_short, {"sl812.body.short", PI_PROTOCOL, PI_ERROR, "Truncated body", EXPFILL}},
        {&ei_not_hex, {"sl812.body.not_hex", PI_PROTOCOL, PI_ERROR, "Not hex digits", EXPFILL}},
        {&ei_excess, {"sl812.body.excess", PI_PROTOCOL, PI_ERROR, "Unexpected bytes", EXPFILL}},
        {&ei_space, {"sl812.body.no_space", PI_PROTOCOL, PI_NOTE, "No final space", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
}
