/* The simplified protocol (chapter 10) and the lines of the self-test (9.2). Neither has a check code.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/ches/text.h"

#include "plugins/ches/values.h"
#include "tables/ches_words.h"

#define START_BYTE 0xAA
#define END_BYTE 0xBB
#define IDENTIFIER_LENGTH 4
#define MAX_LINE 80

/* After the start code: h is a letter or a digit, s the sign, d a digit. */
static const char value_pattern[] = "hhhhsddd.ddd";

static int hf_mark;
static int hf_identifier;
static int hf_word;
static int hf_text;

static bool suits(uint8_t byte, char kind)
{
    return kind == 'h'   ? g_ascii_isalnum(byte)
           : kind == 's' ? byte == '+' || byte == '-'
           : kind == 'd' ? g_ascii_isdigit(byte)
                         : byte == (uint8_t)kind;
}

/* Table 12 prints AA and BB for two bytes and one: letters or bytes. */
static int start_length(const uint8_t *bytes, int length)
{
    return bytes[0] == START_BYTE && length > 1 && bytes[1] != START_BYTE ? 1 : 2;
}

/* The length of the frame, 0 if it is none, or more than `length`. */
static int measure_value(const uint8_t *bytes, int length, bool patient)
{
    int offset = start_length(bytes, length);

    if (offset == 2 && length > 1 && bytes[1] != bytes[0])
        return 0;
    for (const char *kind = value_pattern; *kind; kind++, offset++)
        if (offset < length && !suits(bytes[offset], *kind))
            return 0;
    if (offset >= length || bytes[offset] == END_BYTE)
        return offset + 1;
    if (bytes[offset++] != 'B')
        return 0;
    return offset + (offset < length ? bytes[offset] == 'B' : patient);
}

/* The word that the bytes start with, or as far as they go. */
static const hydro_row_t *find_word(const uint8_t *bytes, int length)
{
    for (const hydro_row_t *row = ches_words.rows; row < ches_words.rows + ches_words.count; row++)
        if (memcmp(bytes, row->symbol, MIN((size_t)length, strlen(row->symbol))) == 0)
            return row;
    return NULL;
}

static int measure_word(const uint8_t *bytes, int length, bool final)
{
    const hydro_row_t *word = find_word(bytes, length);
    int end = word ? (int)strlen(word->symbol) : 0;

    if (!word || word->layout == CHES_WORDS_COMMAND)
        return end < length && g_ascii_isalnum(bytes[end]) && bytes[end] != 'S' && bytes[end] != 'A' ? 0 : end;
    while (end < MIN(length, MAX_LINE) && (g_ascii_isprint(bytes[end]) || bytes[end] == '\r'))
        end++;
    return end + (end >= length ? !final : bytes[end] == '\n');
}

hydro_match_t ches_probe_text(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    bool is_value = bytes[0] == 'A' || bytes[0] == START_BYTE;
    int end = is_value ? measure_value(bytes, length, site->continued && !final) : measure_word(bytes, length, final);
    bool is_short = bytes[0] == 'S' || length < IDENTIFIER_LENGTH;

    /* A few letters are too easily a modem's text. */
    if (end == 0 || (end > length && final) ||
        (is_short && (site->follows_noise || !hydro_is_serial(site->link)) && !ches_is_spoken(site)))
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};
    if (end > length)
        return (hydro_match_t){.verdict = HYDRO_NEED_MORE};
    return (hydro_match_t){.verdict = HYDRO_VERIFIED,
                           .length = end,
                           .strength = hydro_is_serial(site->link) && bytes[0] != 'S' ? HYDRO_FAIR : HYDRO_WEAK};
}

static void dissect_value(hydro_frame_t *frame, hydro_place_t at, const uint8_t *bytes)
{
    int start = start_length(bytes, at.length);
    int end = start + (int)strlen(value_pattern);
    const char *name = wmem_strndup(frame->pinfo->pool, (const char *)bytes + start, IDENTIFIER_LENGTH);
    ches_data_t data = {.frame = frame,
                        .at = {at.tree, at.tvb, start + IDENTIFIER_LENGTH, end - start - IDENTIFIER_LENGTH},
                        .instrument = UINT16_MAX};
    uint8_t identifier[2];
    hydro_decimal_t number;

    if (hydro_bytes_from_hex(bytes + start, sizeof identifier, identifier))
        data.instrument = hydro_binary_value(identifier, sizeof identifier);
    proto_tree_add_item(at.tree, hf_mark, at.tvb, 0, start, ENC_NA);
    proto_tree_add_string(at.tree, hf_identifier, at.tvb, start, IDENTIFIER_LENGTH, name);
    hydro_frame_identify(frame, at.tree, at.tvb, start, IDENTIFIER_LENGTH, name, HYDRO_UP,
                         "Simplified value (简易数据帧)");
    hydro_decimal_from_text((const char *)bytes + data.at.offset, (size_t)data.at.length, &number);
    ches_add_text_value(&data, &number);
    proto_tree_add_item(at.tree, hf_mark, at.tvb, end, at.length - end, ENC_NA);
}

static void dissect_word(hydro_frame_t *frame, hydro_place_t at, const uint8_t *bytes)
{
    const hydro_row_t *word = find_word(bytes, at.length);
    int end = (int)strlen(word->symbol);
    hydro_place_t rest = {at.tree, at.tvb, end, at.length - end};

    proto_tree_add_item(at.tree, hf_word, at.tvb, 0, end, ENC_ASCII);
    hydro_frame_identify(frame, at.tree, at.tvb, 0, 0, "", word->layout == CHES_WORDS_COMMAND ? HYDRO_DOWN : HYDRO_UP,
                         word->label);
    if (rest.length == 0)
        return;

    char *text = wmem_strdup(frame->pinfo->pool, hydro_get_text(frame, rest));

    text += strspn(text, " :=");
    g_strchomp(text);
    hydro_add_string(rest, hf_text, text);
    hydro_frame_quote(frame, text);
}

void ches_dissect_text(hydro_frame_t *frame, tvbuff_t *tvb, proto_tree *tree)
{
    hydro_place_t at = {tree, tvb, 0, (int)tvb_captured_length(tvb)};
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, at.length);

    (bytes[0] == 'A' || bytes[0] == START_BYTE ? dissect_value : dissect_word)(frame, at, bytes);
    hydro_add_unchecked(frame, tree, tvb);
}

void ches_register_text(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_mark, {"Start or end code", "ches.mark", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_identifier, {"Instrument", "ches.instrument.text", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_word, {"Command or key", "ches.word", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_text,
         {"Text of the self-test", "ches.self_test", FT_STRING, BASE_NONE, NULL, 0, "The standard gives it no format",
          HFILL}},
    };

    hydro_register_fields(ids, fields);
}
