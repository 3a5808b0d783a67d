/* Bytes as decimal numbers, and as base64. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/arrays.h"

#define BYTE_CAST "(byte)"

bool log_read_decimal(const char *text, log_run_t *run)
{
    run->end = text;
    for (bool has_commas = false;;) {
        bool is_negative = *text == '-';
        int digits = log_count_digits(text + is_negative);
        const char *end = text + is_negative + digits;
        int64_t number = digits <= 3 ? log_number(text + is_negative, digits) : INT_MAX;

        if (digits == 0 || number > (is_negative ? 128 : UINT8_MAX) || g_ascii_isalpha(*end) ||
            (*end && strchr(".:-/", *end) && g_ascii_isdigit(end[1])))
            break;
        run->bytes[run->length++] = (uint8_t)(is_negative ? -number : number);
        run->end = end;
        has_commas = run->length == 1 ? *end == ',' : has_commas;
        if (has_commas != (*end == ','))
            break;
        for (text = end + has_commas; g_ascii_isspace(*text);)
            text++;
        if (*text == '(' && g_str_has_prefix(text, BYTE_CAST))
            text = log_skip_spaces(text + strlen(BYTE_CAST));
        if (text == end)
            break;
    }
    run->groups = run->length;
    run->first_group = run->last_group = 1;
    return run->length > 0;
}

/* Of either alphabet, or -1. */
static int base64_value(char letter)
{
    return g_ascii_isupper(letter)          ? letter - 'A'
           : g_ascii_islower(letter)        ? letter - 'a' + 26
           : g_ascii_isdigit(letter)        ? letter - '0' + 52
           : letter == '+' || letter == '-' ? 62
           : letter == '/' || letter == '_' ? 63
                                            : -1;
}

/* GLib's decoder neither stops at the end of a word nor knows JSON's escapes. */
bool log_read_base64(const char *text, log_run_t *run)
{
    uint32_t bits = 0;
    int count = 0;

    for (int value;; text++) {
        if (text[0] == '\\' && text[1] == 'n' && base64_value(text[2]) >= 0 && count == 0)
            text += 2;
        text += text[0] == '\\' && text[1] == '/';
        if ((value = base64_value(*text)) < 0)
            break;
        bits = bits << 6 | (uint32_t)value;
        count += 6;
        if (count >= 8)
            run->bytes[run->length++] = (uint8_t)(bits >> (count -= 8));
    }
    while (*text == '=')
        text++;
    run->end = text;
    run->groups = 1;
    run->first_group = run->last_group = run->length;
    return run->length > 0 && count < 6;
}
