/* Groups in HEX/BCD (7.3.2.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/groups_hex.h"

#include "plugins/sl812/address.h"
#include "plugins/sl812/marks.h"
#include "tables/sl812_config.h"
#include "tables/sl812_elements.h"

#define TIME_BYTES 5
#define FIRST_RESERVED 0x76
#define LONGEST_TAIL 64
#define WIDEST_ELEMENT 7 /* bytes, with a sign. DT has no format to bound it */

static bool is_marker(const sl812_reader_t *reader, int offset)
{
    const uint8_t *bytes = reader->bytes + offset;
    uint8_t time[TIME_BYTES];
    hydro_clock_t clock;

    if (reader->end - offset < 2 + TIME_BYTES || bytes[0] != bytes[1])
        return false;
    if (bytes[0] == SL812_GUIDE_STATION) /* an address proves nothing, but the class and the time after it do */
        return reader->end - offset > 9 && bytes[8] == SL812_GUIDE_TIME && bytes[9] == SL812_GUIDE_TIME;
    return bytes[0] == SL812_GUIDE_TIME &&
           !hydro_clock_from_bcd(reader->low_first ? hydro_reverse(bytes + 2, TIME_BYTES, time) : bytes + 2, TIME_BYTES,
                                 &clock);
}

int sl812_find_marker(const sl812_reader_t *reader, int offset)
{
    while (offset < reader->end && !is_marker(reader, offset))
        offset++;
    return offset;
}

sl812_suitability_t sl812_suitability(const hydro_row_t *row, int bytes, unsigned decimals)
{
    int printed = (int)(row->digits + 1) / 2;

    if (row->digits == 0) /* the table gives it no format */
        return bytes > 0 ? SL812_LIKELY : SL812_UNLIKELY;
    if (bytes == 0 || bytes > printed + 1 || decimals > row->decimals)
        return SL812_UNLIKELY;
    return bytes >= printed && decimals == row->decimals ? SL812_AS_PRINTED
                                                         : SL812_LIKELY; /* a byte more is the sign */
}

/* The data bytes of the plain element whose identifier would be at `offset`, if that suits it so well. Else 0. */
static int element_at(const sl812_reader_t *reader, int offset, sl812_suitability_t least)
{
    if (offset + 2 > reader->end)
        return 0;

    unsigned guide = reader->bytes[offset + reader->definition_first];
    unsigned definition = reader->bytes[offset + !reader->definition_first];
    const hydro_row_t *row = hydro_table_find(&sl812_elements, guide);
    bool suits = guide == SL812_GUIDE_STATUS
                     ? definition == SL812_STATUS_DEFINITION
                     : row && !row->layout && sl812_suitability(row, (int)definition >> 3, definition & 7) >= least;

    return suits && definition >> 3 <= WIDEST_ELEMENT ? (int)definition >> 3 : 0;
}

static int declared_bytes(const sl812_group_t *group, const sl812_grammar_t *grammar)
{
    int count = (int)(group->definition >> 3);

    if (grammar->table == &sl812_config && group->row && group->row->layout == SL812_CONFIG_RELAY)
        return (int)group->definition; /* table F.1: all eight bits */
    return grammar->dialect & SL812_DIGITS && group->row && group->row->hf ? (count + 1) / 2 : count;
}

/* Table E.1 fixes these lengths whatever the definition byte says, and devices do get that byte wrong. */
static int data_bytes(const sl812_reader_t *reader, const sl812_group_t *group, const sl812_grammar_t *grammar)
{
    switch (group->layout) {
    case SL812_ELEMENTS_TIME:
        return TIME_BYTES + (grammar->dialect & SL812_MILLISECONDS ? 3 : grammar->dialect & SL812_SECONDS ? 1 : 0);
    case SL812_ELEMENTS_STATION:
        return SL812_ADDRESS_BYTES;
    case SL812_ELEMENTS_RAIN_SLOTS:
    case SL812_ELEMENTS_LEVEL_SLOTS:
        return SL812_SLOTS * group->width;
    case SL812_ELEMENTS_MANUAL:
    case SL812_ELEMENTS_PICTURE:
    case SL812_ELEMENTS_BATCH:
        return reader->end - group->data_offset;
    default:
        return declared_bytes(group, grammar);
    }
}

/* The samples go on to the end of the body, or to the time or the station of a further series. */
static int series_bytes(const sl812_reader_t *reader, const sl812_group_t *group)
{
    int offset = group->data_offset;

    while (offset < reader->end && !is_marker(reader, offset))
        offset += group->width;
    return offset - group->data_offset;
}

/* The first sample from which on elements as printed fill the rest of the series, or 0. */
static int tail_start(const sl812_reader_t *reader, const sl812_group_t *group)
{
    int end = sl812_find_marker(reader, group->data_offset);
    int first = MAX(1, (end - LONGEST_TAIL - group->data_offset) / group->width);

    for (int start = group->data_offset + first * group->width; start < end; start += group->width) {
        int offset = start;

        for (int bytes; offset < end && (bytes = element_at(reader, offset, SL812_AS_PRINTED)) > 0;)
            offset += 2 + bytes;
        if (offset == end)
            return start;
    }
    return 0;
}

static void find_tail(const sl812_reader_t *reader, sl812_group_t *group)
{
    int start = tail_start(reader, group);

    group->has_tail = start > 0;
    if (group->has_tail)
        group->wanted = start - group->data_offset;
}

/* The count of times, if the series starts with a second identifier and both elements' samples fill it. Else 0. */
static int count_pairs(const sl812_reader_t *reader, const sl812_group_t *group, int *second_width)
{
    *second_width = element_at(reader, group->data_offset, SL812_LIKELY);
    if (*second_width == 0)
        return 0;

    int samples = sl812_find_marker(reader, group->data_offset) - group->data_offset - 2;

    return samples > 0 && samples % (group->width + *second_width) == 0 ? samples / (group->width + *second_width) : 0;
}

static void find_pair(const sl812_reader_t *reader, sl812_group_t *group)
{
    int second;
    int pairs = count_pairs(reader, group, &second);

    if (pairs > 0) {
        group->wanted = 2 + pairs * (group->width + second);
        group->state = SL812_NO_ORDER;
    }
}

/* How often the highest byte changes, other than by a carry, among samples of `width` bytes that are `stride` apart. */
static int count_leaps(const sl812_reader_t *reader, int offset, int count, int width, int stride)
{
    const uint8_t *highest = reader->bytes + offset + (reader->low_first ? width - 1 : 0);
    int leaps = 0;

    for (int i = 1; i < count; i++, highest += stride)
        leaps += ABS((int)hydro_bcd_value(highest + stride, 1) - (int)hydro_bcd_value(highest, 1)) > 1;
    return leaps;
}

bool sl812_series_may_hide_elements(const sl812_reader_t *reader, const sl812_group_t *group)
{
    int start = group->data_offset;
    int width = group->width;
    int leaps = count_leaps(reader, start, (group->data_end - start) / width, width, width);

    if (leaps == 0 || width == 1) /* the one byte of a small number leaps as a rule */
        return false;

    int before_tail = (tail_start(reader, group) - start) / width;
    int second;
    int pairs = count_pairs(reader, group, &second);

    if (before_tail > 1 && count_leaps(reader, start, before_tail, width, width) == 0)
        return true;
    if (pairs < 2)
        return false;
    start += 2;

    int by_time = count_leaps(reader, start, pairs, width, width + second) +
                  count_leaps(reader, start + width, pairs, second, width + second);
    int by_element = count_leaps(reader, start, pairs, width, width) +
                     count_leaps(reader, start + pairs * width, pairs, second, second);

    return 4 * MIN(by_time, by_element) < leaps;
}

static bool has_class(const sl812_reader_t *reader, int offset)
{
    const uint8_t *bytes = reader->bytes + offset;
    int left = reader->end - offset;

    int guide = reader->definition_first;

    if (left < 2)
        return left == 1;
    if (bytes[0] >= SL812_GUIDE_TIME ||
        (bytes[guide] == SL812_GUIDE_STATUS && bytes[!guide] == SL812_STATUS_DEFINITION))
        return false;
    return g_ascii_isupper(bytes[0]) || bytes[1] >= SL812_GUIDE_TIME; /* a maker's class shows by the time after it */
}

static void measure_data(const sl812_reader_t *reader, sl812_group_t *group, const sl812_grammar_t *grammar)
{
    bool numeric = !group->row || group->row->hf;

    group->width = sl812_slot_bytes(group->layout);
    group->is_series = grammar->after_step && grammar->dialect & SL812_SERIES && numeric;
    if (group->is_series && group->width == 0)
        group->width = declared_bytes(group, grammar);
    group->is_series = group->is_series && group->width > 0;
    group->wanted = group->is_series ? series_bytes(reader, group) : data_bytes(reader, group, grammar);
    if (group->is_series && grammar->dialect & SL812_TAIL)
        find_tail(reader, group);
    if (group->is_series && grammar->dialect & SL812_PAIR)
        find_pair(reader, group);
    if (group->wanted > reader->end - group->data_offset)
        group->state = SL812_CUT;
    group->data_end = MIN(reader->end, group->data_offset + group->wanted);
    group->end = group->data_end;
    if (group->layout == SL812_ELEMENTS_STATION && grammar->with_class && has_class(reader, group->end))
        group->class_offset = group->end++;
}

/* One maker doubles its identifiers as F0 and F1 are doubled, and gives their lengths only in its manual. */
static bool is_doubled(const sl812_group_t *group, const sl812_grammar_t *grammar)
{
    if (grammar->table != &sl812_elements || group->code != group->definition || group->code < FIRST_RESERVED)
        return false;
    return !group->row || (grammar->saw_step && sl812_slot_bytes(group->layout) > 0);
}

/* Low byte first, the FF of an extension comes third. So may the FF of a missing value, or binary data. */
static int swapped_length(const sl812_reader_t *reader, const sl812_grammar_t *grammar)
{
    const uint8_t *bytes = reader->bytes + reader->offset;
    int left = reader->end - reader->offset - 2;

    if (left < 1 || bytes[2] != SL812_GUIDE_EXTENDED)
        return 2;
    if (grammar->no_data)
        return 3;

    const hydro_row_t *row = hydro_table_find(grammar->table, bytes[1]);

    return (row && (!row->hf || row->layout)) || hydro_is_filled(bytes + 2, (size_t)MIN(left, bytes[0] >> 3), 0xFF) ? 2
                                                                                                                    : 3;
}

sl812_group_t sl812_read_hex_group(const sl812_reader_t *reader, const sl812_grammar_t *grammar)
{
    const uint8_t *bytes = reader->bytes + reader->offset;
    int length = reader->definition_first ? swapped_length(reader, grammar) : bytes[0] == SL812_GUIDE_EXTENDED ? 3 : 2;
    uint8_t swapped[3];

    if (reader->definition_first && reader->offset + length <= reader->end)
        bytes = hydro_reverse(bytes, (size_t)length, swapped);

    sl812_group_t group = {.offset = reader->offset, .data_offset = reader->offset, .end = reader->end};

    if (bytes[0] == 0 || reader->offset + length > reader->end) {
        group.state = bytes[0] == 0 ? SL812_NO_IDENTIFIER : SL812_CUT;
        group.wanted = length;
        return group;
    }
    group.code = hydro_binary_value(bytes, (size_t)length - 1);
    group.definition = bytes[length - 1];
    group.decimals = group.definition & 7;
    group.row = hydro_table_find(grammar->table, group.code);
    group.layout = group.row && grammar->table == &sl812_elements ? group.row->layout : 0;
    group.data_offset += length;
    if (grammar->no_data && group.layout != SL812_ELEMENTS_STEP)
        group.data_end = group.end = group.data_offset;
    else if (is_doubled(&group, grammar))
        group.state = SL812_NO_WIDTH;
    else
        measure_data(reader, &group, grammar);
    return group;
}
