/* Numbers as devices write them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <glib.h>

bool hydro_is_filled(const uint8_t *bytes, size_t length, uint8_t fill)
{
    for (size_t i = 0; i < length; i++)
        if (bytes[i] != fill)
            return false;
    return length > 0;
}

bool hydro_is_bcd(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (bytes[i] > 0x99 || (bytes[i] & 0x0F) > 9)
            return false;
    return true;
}

uint32_t hydro_bcd_value(const uint8_t *bytes, size_t length)
{
    uint32_t value = 0;

    for (size_t i = 0; i < length; i++)
        value = value * 100 + (bytes[i] >> 4) * 10 + (bytes[i] & 0x0F);
    return value;
}

uint32_t hydro_binary_value(const uint8_t *bytes, size_t length)
{
    uint32_t value = 0;

    for (size_t i = 0; i < length; i++)
        value = value << 8 | bytes[i];
    return value;
}

uint8_t *hydro_reverse(const uint8_t *bytes, size_t length, uint8_t *reversed)
{
    for (size_t i = 0; i < length; i++)
        reversed[i] = bytes[length - 1 - i];
    return reversed;
}

bool hydro_bytes_from_hex(const uint8_t *text, size_t length, uint8_t *bytes)
{
    for (size_t i = 0; i < length; i++) {
        if (!g_ascii_isxdigit(text[2 * i]) || !g_ascii_isxdigit(text[2 * i + 1]))
            return false;
        bytes[i] =
            (uint8_t)(g_ascii_xdigit_value((char)text[2 * i]) << 4 | g_ascii_xdigit_value((char)text[2 * i + 1]));
    }
    return true;
}

void hydro_bytes_to_hex(const uint8_t *bytes, size_t length, char *text)
{
    static const char digits[] = "0123456789ABCDEF";

    for (size_t i = 0; i < length; i++) {
        *text++ = digits[bytes[i] >> 4];
        *text++ = digits[bytes[i] & 0x0F];
    }
    *text = '\0';
}

/* Neither the significant digits nor `decimals` exceed HYDRO_MAX_DIGITS. */
static void compose(const char *digits, size_t count, size_t decimals, bool negative, hydro_decimal_t *number)
{
    char *out = number->text;

    for (; count > 0 && *digits == '0'; count--)
        digits++;
    if (negative && count > 0)
        *out++ = '-';
    for (size_t place = MAX(count, decimals + 1); place > 0; place--) {
        if (place == decimals)
            *out++ = '.';
        *out++ = (char)(place > count ? '0' : digits[count - place]);
    }
    *out = '\0';
}

bool hydro_decimal_from_bcd(const uint8_t *bytes, size_t length, unsigned decimals, bool negative,
                            hydro_decimal_t *number)
{
    char digits[HYDRO_MAX_DIGITS + 1] = "";

    if (length == 0 || length > HYDRO_MAX_DIGITS / 2 || decimals > HYDRO_MAX_DIGITS || !hydro_is_bcd(bytes, length))
        return false;
    hydro_bytes_to_hex(bytes, length, digits);
    compose(digits, 2 * length, decimals, negative, number);
    return true;
}

bool hydro_decimal_from_text(const char *text, size_t length, hydro_decimal_t *number)
{
    char digits[HYDRO_MAX_DIGITS + 1] = "";
    size_t count = 0;
    size_t decimals = 0;
    bool past_point = false;
    bool has_sign = length > 0 && (text[0] == '-' || text[0] == '+');

    for (size_t i = has_sign; i < length; i++) {
        if (text[i] == '.' && !past_point) {
            past_point = true;
        } else if (g_ascii_isdigit(text[i]) && count < HYDRO_MAX_DIGITS) {
            digits[count++] = text[i];
            decimals += past_point;
        } else {
            return false;
        }
    }
    if (count == 0)
        return false;
    compose(digits, count, decimals, text[0] == '-', number);
    return true;
}

static size_t decimals_of(const char *text)
{
    return strchr(text, '.') ? strlen(strchr(text, '.') + 1) : 0;
}

/* Writes the digits of a decimal with its point moved `exponent` places to the right. */
static bool shift(const char *text, long exponent, hydro_decimal_t *number)
{
    char digits[HYDRO_MAX_DIGITS + 1] = "";
    long decimals = (long)decimals_of(text) - exponent;
    size_t count = 0;

    if (decimals > HYDRO_MAX_DIGITS || (long)strlen(text) - MIN(decimals, 0) > HYDRO_MAX_DIGITS)
        return false;
    for (const char *next = text; *next; next++)
        if (g_ascii_isdigit(*next))
            digits[count++] = *next;
    for (; decimals < 0; decimals++)
        digits[count++] = '0';
    compose(digits, count, (size_t)decimals, text[0] == '-', number);
    return true;
}

bool hydro_decimal_from_scientific(const char *text, size_t length, hydro_decimal_t *number)
{
    hydro_decimal_t mantissa;
    hydro_decimal_t exponent;
    size_t mark = 0;

    while (mark < length && g_ascii_tolower(text[mark]) != 'e')
        mark++;
    return mark < length && hydro_decimal_from_text(text, mark, &mantissa) &&
           hydro_decimal_from_text(text + mark + 1, length - mark - 1, &exponent) && strlen(exponent.text) <= 3 &&
           !strchr(exponent.text, '.') && shift(mantissa.text, strtol(exponent.text, NULL, 10), number);
}

void hydro_decimal_from_uint(uint32_t value, unsigned decimals, hydro_decimal_t *number)
{
    size_t count = 1;

    decimals = MIN(decimals, HYDRO_MAX_DIGITS);
    for (uint32_t rest = value; rest >= 10; rest /= 10)
        count++;
    count = MAX(count, decimals + 1);

    char *out = number->text + count + (decimals > 0);

    *out = '\0';
    for (size_t place = 1; place <= count; place++, value /= 10) {
        *--out = (char)('0' + value % 10);
        if (place == decimals)
            *--out = '.';
    }
}

void hydro_decimal_from_int(int32_t value, hydro_decimal_t *number)
{
    hydro_decimal_from_integer((uint32_t)value, sizeof value, true, number);
}

static void drop_zeros(hydro_decimal_t *number)
{
    if (strchr(number->text, '.')) {
        char *end = number->text + strlen(number->text);

        while (end[-1] == '0')
            end--;
        end[-(end[-1] == '.')] = '\0';
    }
}

/* With the fewest digits that read back as the same single or double. */
static bool from_binary(double value, bool is_single, hydro_decimal_t *number)
{
    static const char *const formats[][4] = {{"%.14e", "%.15e", "%.16e", "%.16e"}, {"%.5e", "%.6e", "%.7e", "%.8e"}};
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    if (!isfinite(value))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(*formats); i++) {
        double back = g_ascii_strtod(g_ascii_formatd(text, sizeof text, formats[is_single][i], value), NULL);

        if ((is_single ? (float)back : back) == value)
            break;
    }
    if (!hydro_decimal_from_scientific(text, strlen(text), number))
        return false;
    drop_zeros(number);
    return true;
}

bool hydro_decimal_from_float(uint32_t bits, hydro_decimal_t *number)
{
    float value;

    memcpy(&value, &bits, sizeof value);
    return from_binary(value, true, number);
}

bool hydro_decimal_from_double(uint64_t bits, hydro_decimal_t *number)
{
    double value;

    memcpy(&value, &bits, sizeof value);
    return from_binary(value, false, number);
}

void hydro_decimal_from_integer(uint64_t bits, unsigned bytes, bool is_signed, hydro_decimal_t *number)
{
    bool negative = is_signed && bits >> (8 * bytes - 1) & 1;

    g_snprintf(number->text, sizeof number->text, "%s%" G_GUINT64_FORMAT, negative ? "-" : "",
               (guint64)(negative ? (0 - bits) & UINT64_MAX >> (64 - 8 * bytes) : bits));
}

bool hydro_decimal_multiply(hydro_decimal_t *number, const hydro_decimal_t *factor)
{
    const char *a = number->text;
    const char *b = factor->text;
    unsigned sums[2 * sizeof number->text] = {0}; /* by place, from the last digit on */
    char digits[G_N_ELEMENTS(sums) + 1] = "";
    size_t decimals = decimals_of(a) + decimals_of(b);

    for (size_t i = strlen(a), place = 0; i-- > 0; place += g_ascii_isdigit(a[i]))
        for (size_t j = strlen(b), to = place; g_ascii_isdigit(a[i]) && j-- > 0;)
            if (g_ascii_isdigit(b[j]))
                sums[to++] += (unsigned)((a[i] - '0') * (b[j] - '0'));
    for (unsigned place = 0, carry = 0; place < G_N_ELEMENTS(sums); place++, carry /= 10) {
        carry += sums[place];
        digits[G_N_ELEMENTS(sums) - 1 - place] = (char)('0' + carry % 10);
    }
    if (decimals > HYDRO_MAX_DIGITS || strlen(digits) - strspn(digits, "0") > HYDRO_MAX_DIGITS)
        return false;
    compose(digits, G_N_ELEMENTS(sums), decimals, (*a == '-') != (*b == '-'), number);
    return true;
}

unsigned hydro_decimal_whole_digits(const hydro_decimal_t *number)
{
    const char *digits = number->text + (number->text[0] == '-');
    unsigned count = 0;

    while (digits[0] != '0' && digits[count] != '\0' && digits[count] != '.')
        count++;
    return count;
}

/* A double holds such digits and such a power of ten exactly, so their quotient is what strtod takes long to give. */
double hydro_text_value(const char *decimal)
{
    const char *digits = decimal + (*decimal == '-');
    int64_t whole = 0;
    int64_t scale = 0;

    for (const char *next = digits; *next; next++) {
        if (next - digits == DBL_DIG)
            return g_ascii_strtod(decimal, NULL);
        whole = *next == '.' ? whole : whole * 10 + (*next - '0');
        scale = *next == '.' ? 1 : scale * 10;
    }
    return (double)(digits > decimal ? -whole : whole) / (double)MAX(scale, 1);
}

double hydro_decimal_value(const hydro_decimal_t *number)
{
    return hydro_text_value(number->text);
}
