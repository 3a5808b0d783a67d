/* A reply that repeats its command tells by that whether it was carried out (7.2, 7.4).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/echoes.h"

#include "common/links/exchange.h"
#include "plugins/sl427/layouts.h"

#define SET_CLOCK 0x11
#define ERASE 0x91
#define START 0x92
#define STOP 0x93
#define CLOCK_BYTES 6
#define CLOCK_LEEWAY 120 /* seconds. The reply may have the clock as it has run on */
#define GIVEN 0x100      /* beside a byte, so that no wish is 0 */

static expert_field ei_echo;

/* 7.2.3: the second first, and the weekday above the month. */
static uint32_t seconds_of(const uint8_t *bytes)
{
    uint8_t bcd[CLOCK_BYTES] = {bytes[5], bytes[4] & 0x1F, bytes[3], bytes[2], bytes[1], bytes[0]};
    hydro_clock_t clock;

    return hydro_clock_from_bcd(bcd, CLOCK_BYTES, &clock) ? 1 : (uint32_t)hydro_time_from_clock(&clock, 0);
}

uint32_t sl427_wish_of(const sl427_cursor_t *cursor, int start, int end)
{
    const sl427_function_t *function = sl427_find_function(cursor->function->code);
    const uint8_t *data = cursor->bytes + start;

    if (!function || function->down != function->up || start >= end)
        return 0;
    switch (function->afn) {
    case SET_CLOCK:
        return end - start == CLOCK_BYTES ? seconds_of(data) : 0;
    case ERASE:
        return GIVEN | (*data & 0x07);
    case START:
    case STOP:
        return GIVEN | (*data & 0x0F);
    default:
        return hydro_digest(data, end - start);
    }
}

bool sl427_echoes_exactly(unsigned afn)
{
    return afn != SET_CLOCK && afn != ERASE;
}

void sl427_check_echo(const sl427_cursor_t *cursor, uint32_t done)
{
    hydro_frame_t *frame = cursor->frame;
    unsigned afn = cursor->function->code;
    const char *clause = cursor->function->clause;
    uint32_t wish = frame->wish;

    if (wish == 0 || done == 0 || done == wish || frame->health.refuses ||
        (afn == SET_CLOCK && ABS((int64_t)done - wish) <= CLOCK_LEEWAY) || (afn == ERASE && (done & wish) == wish))
        return;
    frame->health.refuses = true;
    hydro_frame_detail(frame, "not done");
    if (afn == ERASE)
        sl427_expert(cursor, cursor->tree, &ei_echo,
                     "The reply has the bits %02XH: expected %02XH, those to erase (%s)", done - GIVEN, wish - GIVEN,
                     clause);
    else if (afn == START || afn == STOP)
        sl427_expert(cursor, cursor->tree, &ei_echo,
                     "The reply is about number %u: expected %u, that of the command (%s)", done - GIVEN, wish - GIVEN,
                     clause);
    else
        sl427_expert(cursor, cursor->tree, &ei_echo,
                     "The reply differs from the command: expected the same data if it is carried out (%s)", clause);
}

void sl427_register_echoes(const hydro_protocol_ids_t *ids)
{
    static ei_register_info experts[] = {
        {&ei_echo, {"sl427.echo.differs", PI_RESPONSE_CODE, PI_WARN, "Reply differs from the command", EXPFILL}},
    };

    hydro_register_experts(ids, experts);
}
