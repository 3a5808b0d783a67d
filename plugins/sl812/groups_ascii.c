/* Groups in ASCII (7.3.2.2): words, each followed by a space.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/groups_ascii.h"

#include "plugins/sl812/marks.h"
#include "tables/sl812_elements.h"

#define STATUS_DIGITS 8

static bool is_hex(const uint8_t *word, int length)
{
    for (int i = 0; i < length; i++)
        if (!g_ascii_isxdigit(word[i]))
            return false;
    return true;
}

/* Table E.2: DRDnn, DRHnn, DRNnn. */
static bool is_step(const uint8_t *word, int length)
{
    return length == 5 && word[0] == 'D' && word[1] == 'R' && (word[2] == 'D' || word[2] == 'H' || word[2] == 'N');
}

static const hydro_row_t *find_element(const uint8_t *word, int length, bool word_is_name)
{
    if (length == 2 && memcmp(word, "45", 2) == 0 && word_is_name) /* one centre names ZT by its guide byte */
        return hydro_table_find(&sl812_elements, SL812_GUIDE_STATUS);
    if (is_step(word, length))
        return hydro_table_find(&sl812_elements, SL812_GUIDE_STEP);

    const hydro_row_t *row = hydro_table_find_symbol(&sl812_elements, (const char *)word, (size_t)length);

    return row && row->code != SL812_GUIDE_STEP ? row : NULL;
}

bool sl812_is_ascii_value(const sl812_reader_t *reader, int offset, sl812_group_t *group)
{
    const uint8_t *word = reader->bytes + offset;
    int length = sl812_skip_word(reader, offset) - offset;
    int digits = 2 * sl812_slot_bytes(group->layout);

    if (length == 0)
        return false;
    /* An array is one word of hex digits. A word shorter than half an hour of them is a decimal or a name. */
    if (digits > 0 && length >= SL812_SLOTS * digits / 2 && is_hex(word, length)) {
        group->width = digits;
        return true;
    }
    if (g_ascii_isalpha(word[0]) && !(length == 1 && word[0] == 'M') && !hydro_is_filled(word, (size_t)length, 'F') &&
        !hydro_is_filled(word, (size_t)length, 'A'))
        return false;
    group->width = 0;
    return true;
}

/* 7.3.2.1.3 b: a parameter is named by its guide byte in hex digits. */
static bool read_name(const sl812_reader_t *reader, const sl812_grammar_t *grammar, sl812_group_t *group)
{
    const uint8_t *word = reader->bytes + group->offset;
    int length = group->name_length;
    uint8_t code[2];

    if (grammar->table == &sl812_elements) {
        group->row = find_element(word, length, sl812_skip_word(reader, group->end) - group->end == STATUS_DIGITS);
        group->code = group->row ? group->row->code : 0;
        group->layout = group->row ? group->row->layout : 0;
        return group->row || g_ascii_isalpha(word[0]);
    }
    if ((length != 2 && length != 4) || !hydro_bytes_from_hex(word, (size_t)length / 2, code))
        return false;
    group->code = hydro_binary_value(code, (size_t)length / 2);
    group->row = hydro_table_find(grammar->table, group->code);
    return true;
}

/* The class is one letter, like the elements C, H, Q and Z, but no value follows it. */
static void read_class(const sl812_reader_t *reader, sl812_group_t *group)
{
    int end = sl812_skip_word(reader, group->end);
    int next = sl812_skip_spaces(reader, end);

    if (end - group->end == 1 && !sl812_is_ascii_value(reader, next, &(sl812_group_t){0})) {
        group->class_offset = group->end;
        group->end = next;
    }
}

static void take_word(const sl812_reader_t *reader, sl812_group_t *group)
{
    group->data_end = sl812_skip_word(reader, group->end);
    group->end = sl812_skip_spaces(reader, group->data_end);
}

static void read_data(const sl812_reader_t *reader, const sl812_grammar_t *grammar, sl812_group_t *group)
{
    const uint8_t *word = reader->bytes + group->end;
    int length = sl812_skip_word(reader, group->end) - group->end;

    switch (group->layout) {
    case SL812_ELEMENTS_MANUAL:
    case SL812_ELEMENTS_PICTURE:
    case SL812_ELEMENTS_BATCH: /* 7.3.2.2.4: as it is, after one space */
        group->data_offset = MIN(group->data_offset, group->offset + group->name_length + 1);
        group->data_end = group->end = reader->end;
        break;
    case SL812_ELEMENTS_RAIN_SLOTS:
    case SL812_ELEMENTS_LEVEL_SLOTS:
        for (int i = 0; i < SL812_SLOTS && group->width == 0 && sl812_is_ascii_value(reader, group->end, group); i++)
            take_word(reader, group);
        break;
    default: /* a name in place of the value: the value was left out */
        if (grammar->table != &sl812_elements || !find_element(word, length, false))
            take_word(reader, group);
        if (length == 0)
            group->state = SL812_CUT;
        if (group->layout == SL812_ELEMENTS_STATION && grammar->with_class)
            read_class(reader, group);
    }
}

/* Raw data may follow its name with no space between. */
static int name_length(const sl812_reader_t *reader, int offset)
{
    static const char *const raw[] = {"PIC", "RGZS"};
    int length = sl812_skip_word(reader, offset) - offset;

    for (size_t i = 0; i < G_N_ELEMENTS(raw); i++)
        if ((size_t)length > strlen(raw[i]) && memcmp(reader->bytes + offset, raw[i], strlen(raw[i])) == 0)
            return (int)strlen(raw[i]);
    return length;
}

sl812_group_t sl812_read_ascii_group(const sl812_reader_t *reader, const sl812_grammar_t *grammar)
{
    sl812_group_t group = {.offset = sl812_skip_spaces(reader, reader->offset)};

    group.name_length = name_length(reader, group.offset);
    group.end = sl812_skip_spaces(reader, group.offset + group.name_length);
    group.data_offset = group.data_end = group.end;
    if (!read_name(reader, grammar, &group))
        group.state = SL812_NO_IDENTIFIER;
    else if (!grammar->no_data && group.layout != SL812_ELEMENTS_STEP)
        read_data(reader, grammar, &group);
    return group;
}
