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

static bool detect_alone(const hydro_choice_t *choice, const uint8_t *bytes, int length, bool final, int window)
{
    hydro_scan_t scan = {
        .scanner = &choice->scanner, .bytes = bytes, .length = length, .final = final, .site = {.link = UINT32_MAX}};

    return length > 0 && hydro_scan_detect(&scan, window);
}

bool hydro_has_frame(const hydro_choice_t *choice, const uint8_t *bytes, int length, bool final)
{
    return detect_alone(choice, bytes, length, final, HYDRO_DETECTION_WINDOW);
}

bool hydro_starts_with_frame(const hydro_choice_t *choice, tvbuff_t *tvb)
{
    int length = (int)tvb_captured_length(tvb);

    return detect_alone(choice, tvb_get_ptr(tvb, 0, length), length, false, 1);
}

bool hydro_find_frame(const hydro_choice_t *choice, const uint8_t *bytes, int length, hydro_piece_t *piece)
{
    hydro_scan_t scan = {.scanner = &choice->scanner, .bytes = bytes, .length = length, .site = {.link = UINT32_MAX}};

    while (hydro_scan_next(&scan, piece))
        if (piece->match.verdict == HYDRO_VERIFIED &&
            (piece->match.strength == HYDRO_CERTAIN ||
             (piece->match.strength == HYDRO_FAIR && (piece->offset == 0 || piece->offset + piece->length == length))))
            return true;
    return false;
}
