/* Which frame of SL/T 427 answers which.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/links.h"

#include "common/links/envelope.h"
#include "common/links/exchange.h"
#include "common/links/namesakes.h"
#include "plugins/sl427/echoes.h"
#include "tables/sl427_functions.h"

void sl427_link(const sl427_cursor_t *cursor, tvbuff_t *tvb, int start, int tail)
{
    hydro_frame_t *frame = cursor->frame;
    int kind = cursor->function->layout;
    bool reports = kind == SL427_FUNCTIONS_REPORT || kind == SL427_FUNCTIONS_UNTIMED_REPORT;
    bool up = cursor->direction == HYDRO_UP;
    /* A report's Tp is the time of its values, but a command's may be new at each try. */
    int end = cursor->end - (reports ? 0 : tail);
    uint32_t wish =
        kind == SL427_FUNCTIONS_ECHOED || kind == SL427_FUNCTIONS_COMMAND ? sl427_wish_of(cursor, start, end) : 0;
    bool is_echoed = wish != 0 && sl427_echoes_exactly(cursor->function->code);
    hydro_request_t request = {
        .key = cursor->function->code,
        .tag = is_echoed ? wish : cursor->type,
        .queues = is_echoed,
        .digest = hydro_digest(cursor->bytes + start, end - start) + 2 * cursor->type,
        .wish = wish,
        .numbered = reports && tail > 0,
        .role = reports                         ? HYDRO_REPORT
                : kind == SL427_FUNCTIONS_QUERY ? HYDRO_QUERY
                                                : HYDRO_COMMAND,
    };

    hydro_find_namesake(frame, cursor->tree);
    frame->health.is_keep_alive = kind == SL427_FUNCTIONS_LINK;
    if (kind == SL427_FUNCTIONS_LINK) { /* either side starts it */
        uint64_t test = request.key | (uint64_t)(start < end ? cursor->bytes[start] : 0) << 16;

        request = (hydro_request_t){.key = test | (uint64_t)up << 8, .role = HYDRO_QUERY};
        if (!hydro_exchange_response(frame, cursor->tree, tvb, test | (uint64_t)!up << 8))
            hydro_exchange_request(frame, cursor->tree, tvb, &request);
    } else if (up == reports) {
        hydro_exchange_request(frame, cursor->tree, tvb, &request);
    } else if (!hydro_exchange_tagged_response(frame, cursor->tree, tvb, request.key, request.tag)) {
        hydro_envelope_answer_parts(frame, (hydro_place_t){cursor->tree, tvb, 0, 0});
    } else if (up) {
        sl427_check_echo(cursor, request.wish);
    }
}
