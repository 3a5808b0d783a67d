/* The layouts of appendix B, and of the other public functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/modbus/layout.h"

#include "tables/modbus_functions.h"

#define MAX_READ_BYTES 250 /* tables B.2 and B.5 */

/* A message has `fixed` bytes, and as many more as the byte at `count` says, if that is not 0. */
typedef struct {
    int fixed;
    int count;
} size_rule_t;

typedef struct {
    size_rule_t sizes[2]; /* by direction */
    int echoed;           /* the bytes of the request that its reply starts with */
    unsigned item_bits;   /* of each item that it reads */
    bool writes;
} layout_t;

/* clang-format off */
static const layout_t layouts[] = {
    /*                                 reply   request */
    [MODBUS_FUNCTIONS_BITS]        = {{{3, 2}, {6, 0}},   .item_bits = 1},
    [MODBUS_FUNCTIONS_REGISTERS]   = {{{3, 2}, {6, 0}},   .item_bits = 16},
    [MODBUS_FUNCTIONS_READ_WRITE]  = {{{3, 2}, {11, 10}}, .item_bits = 16, .writes = true},
    [MODBUS_FUNCTIONS_ECHO]        = {{{6, 0}, {6, 0}},   .echoed = 6, .writes = true},
    [MODBUS_FUNCTIONS_REGISTER]    = {{{6, 0}, {6, 0}},   .echoed = 6, .writes = true},
    [MODBUS_FUNCTIONS_WRITE]       = {{{6, 0}, {7, 6}},   .echoed = 6, .writes = true},
    [MODBUS_FUNCTIONS_MASK]        = {{{8, 0}, {8, 0}},   .echoed = 6, .writes = true},
    [MODBUS_FUNCTIONS_DIAGNOSTICS] = {{{6, 0}, {6, 0}},   .echoed = 4},
    [MODBUS_FUNCTIONS_STATUS]      = {.sizes = {{3, 0}, {2, 0}}},
    [MODBUS_FUNCTIONS_COUNTER]     = {.sizes = {{6, 0}, {2, 0}}},
    [MODBUS_FUNCTIONS_REPORT]      = {.sizes = {{3, 2}, {2, 0}}},
    [MODBUS_FUNCTIONS_FILE]        = {.sizes = {{3, 2}, {3, 2}}},
    [MODBUS_FUNCTIONS_FILE_WRITE]  = {.sizes = {{3, 2}, {3, 2}}, .writes = true},
    [MODBUS_FUNCTIONS_QUEUE]       = {.sizes = {{4, 3}, {4, 0}}},
    [MODBUS_FUNCTIONS_INTERFACE]   = {.sizes = {{MODBUS_ANY_LENGTH, 0}, {5, 0}}},
    [MODBUS_FUNCTIONS_FREE]        = {.sizes = {{MODBUS_ANY_LENGTH, 0}, {MODBUS_ANY_LENGTH, 0}}},
};
/* clang-format on */

const hydro_row_t *modbus_function(uint8_t code)
{
    return hydro_table_find(&modbus_functions, code & ~MODBUS_EXCEPTION);
}

/* Table 4 leaves 65-72 to the maker, and Modbus 1.1b3 100-110 too. */
bool modbus_is_function(uint8_t code)
{
    unsigned plain = code & ~MODBUS_EXCEPTION;

    return (plain >= 65 && plain <= 72) || (plain >= 100 && plain <= 110) || modbus_function(code);
}

static const layout_t *layout_of(uint8_t code)
{
    const hydro_row_t *function = modbus_function(code);

    return &layouts[function ? function->layout : MODBUS_FUNCTIONS_FREE];
}

bool modbus_writes(uint8_t code)
{
    return layout_of(code)->writes;
}

bool modbus_reads_registers(uint8_t code)
{
    return !(code & MODBUS_EXCEPTION) && layout_of(code)->item_bits == 16;
}

int modbus_length(const uint8_t *bytes, int length, hydro_direction_t direction)
{
    const layout_t *layout = layout_of(bytes[1]);
    size_rule_t rule = layout->sizes[direction];

    if (direction == HYDRO_UP && bytes[0] == 0)
        return 0;
    if (bytes[1] & MODBUS_EXCEPTION)
        return direction == HYDRO_UP ? 3 : 0;
    /* Its interfaces are 13 and 14. Without them, the SDI-12 values "1+2" would start such a message. */
    if (layout == &layouts[MODBUS_FUNCTIONS_INTERFACE] && length > 2 && bytes[2] != 13 && bytes[2] != 14)
        return 0;
    return rule.fixed + (rule.count > 0 && rule.count < length ? bytes[rule.count] : 0);
}

int modbus_long_form(const uint8_t *head)
{
    const layout_t *layout = layout_of(head[1]);

    if (head[1] & MODBUS_EXCEPTION)
        return 0;
    if (layout == &layouts[MODBUS_FUNCTIONS_REGISTER])
        return 8; /* table B.14: a value of four bytes */
    if (layout == &layouts[MODBUS_FUNCTIONS_DIAGNOSTICS] && head[2] == 0 && head[3] == 0)
        return MODBUS_ANY_LENGTH; /* sub-function 0 echoes any data */
    return 0;
}

unsigned modbus_bytes_asked(const uint8_t *request)
{
    return ((request[4] * 256U + request[5]) * layout_of(request[1])->item_bits + 7) / 8;
}

bool modbus_may_ask(const uint8_t *bytes, int length)
{
    if (bytes[1] & MODBUS_EXCEPTION)
        return false;
    return length < MODBUS_HEAD || !layout_of(bytes[1])->item_bits ||
           (modbus_bytes_asked(bytes) > 0 && modbus_bytes_asked(bytes) <= MAX_READ_BYTES);
}

bool modbus_suits(const uint8_t *request, const uint8_t *reply, int length)
{
    const layout_t *layout = layout_of(request[1]);

    if (reply[1] & MODBUS_EXCEPTION)
        return true;
    if (layout->item_bits)
        return length < 3 || reply[2] == modbus_bytes_asked(request);
    return memcmp(request, reply, (size_t)MIN(length, layout->echoed)) == 0;
}

bool modbus_repeats_read(const uint8_t *request, const uint8_t *bytes, int length)
{
    return layout_of(request[1])->item_bits && memcmp(request, bytes, (size_t)MIN(length, MODBUS_HEAD)) == 0;
}
