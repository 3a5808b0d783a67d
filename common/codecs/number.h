/* Numbers as devices write them: BCD, hex digits and decimal text. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HYDRO_MAX_DIGITS 64

/* A number as text, so that it keeps the digits that were sent: "-3.80". It has no leading zeros and no "-0". */
typedef struct {
    char text[HYDRO_MAX_DIGITS + sizeof "-0."];
} hydro_decimal_t;

/* Whether there are bytes, and all of them are `fill`. */
bool hydro_is_filled(const uint8_t *bytes, size_t length, uint8_t fill);

/* Bytes are most significant first throughout. Wireshark's own BCD routines change their order between versions. */
bool hydro_is_bcd(const uint8_t *bytes, size_t length);
uint32_t hydro_bcd_value(const uint8_t *bytes, size_t length);    /* of at most 4 valid bytes */
uint32_t hydro_binary_value(const uint8_t *bytes, size_t length); /* of at most 4 bytes */

/* Copies the bytes in the opposite order, and gives `reversed`. */
uint8_t *hydro_reverse(const uint8_t *bytes, size_t length, uint8_t *reversed);

/* Reads 2 * length hex digits of either case. */
bool hydro_bytes_from_hex(const uint8_t *text, size_t length, uint8_t *bytes);

/* Writes 2 * length upper-case digits and a NUL. */
void hydro_bytes_to_hex(const uint8_t *bytes, size_t length, char *text);

bool hydro_decimal_from_bcd(const uint8_t *bytes, size_t length, unsigned decimals, bool negative,
                            hydro_decimal_t *number);
bool hydro_decimal_from_text(const char *text, size_t length, hydro_decimal_t *number);
bool hydro_decimal_from_scientific(const char *text, size_t length, hydro_decimal_t *number); /* as "1.2E-3" */
void hydro_decimal_from_uint(uint32_t value, unsigned decimals, hydro_decimal_t *number);

/* The shortest text that reads back as the same IEEE 754 single. Fails for infinity and NaN. */
bool hydro_decimal_from_float(uint32_t bits, hydro_decimal_t *number);
bool hydro_decimal_from_double(uint64_t bits, hydro_decimal_t *number); /* also fails past HYDRO_MAX_DIGITS */
void hydro_decimal_from_int(int32_t value, hydro_decimal_t *number);
void hydro_decimal_from_integer(uint64_t bits, unsigned bytes, bool is_signed, hydro_decimal_t *number);

/* Exactly, with the decimals of both. Fails past HYDRO_MAX_DIGITS. */
bool hydro_decimal_multiply(hydro_decimal_t *number, const hydro_decimal_t *factor);

/* The significant digits before the point: 0 for "0.5". */
unsigned hydro_decimal_whole_digits(const hydro_decimal_t *number);
double hydro_decimal_value(const hydro_decimal_t *number);
double hydro_text_value(const char *decimal); /* the same for its text */
