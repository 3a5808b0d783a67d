/* The protocols that a stream may hold.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/stream/protocol_choice.h"

void hydro_choice_add(hydro_choice_t *choice, const hydro_protocol_t *protocol)
{
    const char *claiming =
        choice->networked && protocol->network_bytes ? protocol->network_bytes : protocol->first_bytes;

    DISSECTOR_ASSERT(choice->count < HYDRO_MAX_PROBES);
    hydro_scanner_add(&choice->scanner, choice->count, protocol->first_bytes, HYDRO_WEAK, protocol->probe);
    hydro_scanner_add(&choice->scanner, choice->count, claiming, protocol->strength, protocol->probe);
    choice->protocols[choice->count++] = protocol;
    if (protocol->explain_noise)
        choice->explain_noise = protocol->explain_noise;
}
