/* Where a binary frame ends: at the length that is known, or else at the first FF whose CRC verifies.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/ches/framing.h"

#include "common/codecs/crc.h"
#include "tables/ches_frames.h"
#include "tables/ches_functions.h"

#define END 0xFF
#define AROUND (CHES_DATA + CHES_TRAILER)
#define MAX_REPLY (AROUND + 512)
/* The text sets no limit. Without a known layout, a longer frame would be likely to verify early by chance. */
#define MAX_SEARCHED 2048
#define MAX_KNOWN 65536
#define SMALLEST_LIKELY 1e-6F
#define LARGEST_LIKELY 1e9F

typedef struct {
    const uint8_t *bytes;
    int length;
    bool final;
    const hydro_site_t *site;
} input_t;

unsigned ches_word(const uint8_t *bytes)
{
    return bytes[0] | (unsigned)bytes[1] << 8;
}

uint8_t ches_crc(const uint8_t *bytes, int length)
{
    return hydro_crc8_e5(0, bytes + 1, (size_t)(length - 1 - CHES_TRAILER));
}

bool ches_is_function(unsigned code)
{
    return code >= CHES_FIRST_USER_FUNCTION || hydro_table_find(&ches_functions, code);
}

bool ches_is_likely_float(uint32_t bits)
{
    float value;

    memcpy(&value, &bits, sizeof value);
    return value == 0 || (ABS(value) > SMALLEST_LIKELY && ABS(value) < LARGEST_LIKELY);
}

/* The data bytes of the reply to a command, or 0 if the text or the instrument has not said. */
static int reply_size(const hydro_site_t *site, const ches_command_t *command, unsigned instrument)
{
    const hydro_row_t *function = hydro_table_find(&ches_functions, command->function);
    int channels = (int)ches_number_of(ches_description_of(site, instrument)->count);

    switch (function ? function->layout : CHES_FUNCTIONS_FREE) {
    case CHES_FUNCTIONS_FLOAT:
        return 4;
    case CHES_FUNCTIONS_TIME:
        return 12;
    case CHES_FUNCTIONS_CHANNELS:
        return 2 * channels;
    case CHES_FUNCTIONS_TYPES:
        return channels;
    case CHES_FUNCTIONS_FREE:
    case CHES_FUNCTIONS_CAPACITY:
    case CHES_FUNCTIONS_REPEAT:
        return 0;
    default:
        return 2;
    }
}

static bool ends_at(const input_t *input, int length)
{
    return length <= input->length && input->bytes[length - 1] == END;
}

static bool verifies_at(const input_t *input, int length)
{
    return ends_at(input, length) && ches_crc(input->bytes, length) == input->bytes[length - CHES_TRAILER];
}

static bool awaits(const input_t *input, int length)
{
    return input->length < length && !input->final;
}

/* Whether a frame of this instrument, or of another that the link has, starts there. */
static bool is_followed_at(const input_t *input, int length)
{
    const uint8_t *next = input->bytes + length;

    return length + CHES_DATA <= input->length && hydro_table_find(&ches_frames, next[0]) &&
           (ches_word(next + 1) == ches_word(input->bytes + 1) || ches_is_heard(input->site, ches_word(next + 1)));
}

/* The first FF whose CRC verifies. One that a frame follows ends a damaged frame, which else would hide the next. */
static hydro_match_t search_end(const input_t *input, int most)
{
    const uint8_t *end;
    int limit = MIN(input->length, most);
    uint8_t crc = 0;
    int covered = 1;

    for (int length = AROUND; length < limit && (end = memchr(input->bytes + length, END, (size_t)(limit - length)));) {
        length = (int)(end - input->bytes) + 1;
        crc = hydro_crc8_e5(crc, input->bytes + covered, (size_t)(length - CHES_TRAILER - covered));
        covered = length - CHES_TRAILER;
        if (crc == input->bytes[covered])
            return hydro_matched(HYDRO_VERIFIED, length, HYDRO_WEAK);
        if (is_followed_at(input, length))
            return hydro_matched(HYDRO_DAMAGED, length, HYDRO_WEAK);
    }
    return hydro_matched(HYDRO_NO_FRAME, 0, HYDRO_WEAK);
}

/* Whether the link has its instrument, and no frame of such a one starts within it. Then a short frame that its data
 * holds by chance must not cut it. */
static bool is_expected(const input_t *input, int length)
{
    if (input->site->follows_noise || !ches_is_heard(input->site, ches_word(input->bytes + 1)))
        return false;
    for (int offset = 1; offset + AROUND < length; offset++)
        if (is_followed_at(input, offset))
            return false;
    return true;
}

/* `known` is the length that the frame should have, or 0. If not `patient`, an earlier end that verifies will do. */
static hydro_match_t measure(const input_t *input, int known, int most, bool patient)
{
    /* Only a command or a single value may claim a conversation. */
    hydro_strength_t strength = hydro_is_serial(input->site->link) ? HYDRO_FAIR : HYDRO_WEAK;

    if (known && verifies_at(input, known))
        return hydro_matched(HYDRO_VERIFIED, known, strength);

    hydro_match_t found = search_end(input, most);
    bool closed =
        input->length > AROUND && input->length <= most && ends_at(input, input->length) && !input->site->follows_noise;

    /* A datagram that verifies as a whole is one frame, unless a second may start in it. */
    if (input->site->datagram && closed && found.length < input->length && found.length > 0 &&
        !hydro_table_find(&ches_frames, input->bytes[found.length]) && verifies_at(input, input->length))
        found = hydro_matched(HYDRO_VERIFIED, input->length, HYDRO_WEAK);
    if (known && awaits(input, known) && (patient || found.verdict != HYDRO_VERIFIED))
        return hydro_matched(HYDRO_NEED_MORE, known, HYDRO_WEAK);
    if (known && ends_at(input, known))
        return hydro_matched(HYDRO_DAMAGED, known, HYDRO_WEAK);
    if (found.verdict == HYDRO_VERIFIED && is_expected(input, found.length))
        found.strength = strength;
    if (found.verdict != HYDRO_NO_FRAME)
        return found;
    if (awaits(input, most) && !(known && closed))
        return hydro_matched(HYDRO_NEED_MORE, 0, HYDRO_WEAK);
    return hydro_matched(closed ? HYDRO_DAMAGED : HYDRO_NO_FRAME, input->length, HYDRO_WEAK);
}

static hydro_match_t measure_fixed(const input_t *input, int length)
{
    if (awaits(input, length))
        return hydro_matched(HYDRO_NEED_MORE, length, HYDRO_WEAK);
    if (verifies_at(input, length))
        return hydro_matched(HYDRO_VERIFIED, length, HYDRO_FAIR);

    bool likely = ends_at(input, length) && (!input->site->follows_noise || ches_is_spoken(input->site));

    return hydro_matched(likely ? HYDRO_DAMAGED : HYDRO_NO_FRAME, length, HYDRO_WEAK);
}

static hydro_match_t measure_a5(const input_t *input)
{
    unsigned instrument = ches_word(input->bytes + 1);
    ches_open_t open = ches_open_commands(input->site, instrument);
    bool is_asked = false; /* by its own identifier, so that the frame is hardly a command */
    bool is_function = ches_is_function(input->bytes[1]);
    int known = 0;
    bool patient = false;

    for (unsigned i = 0; i < open.count; i++) {
        int size = reply_size(input->site, open.commands[i], instrument);

        if (size > 0 && verifies_at(input, AROUND + size) && !(patient && awaits(input, known)))
            return measure(input, AROUND + size, MAX_REPLY, false);
        if (i == 0 && size > 0)
            known = AROUND + size;
        is_asked |= open.commands[i]->instrument == instrument;
        /* Of sound replies, only a float can hold a false end. A short reply must not wait for the next command. */
        patient |= i == 0 && size == 4 && ches_is_likely_float((uint32_t)input->bytes[CHES_DATA] << 24);
    }
    if (verifies_at(input, CHES_COMMAND_LENGTH) && (is_function || open.count == 0) &&
        !(is_asked && patient && awaits(input, known)))
        return hydro_matched(HYDRO_VERIFIED, CHES_COMMAND_LENGTH, is_function ? HYDRO_FAIR : HYDRO_WEAK);

    hydro_match_t reply = measure(input, known, MAX_REPLY, patient);

    if (is_asked || !is_function)
        return reply;
    /* No sound command verifies a byte early, since its CRC would then be 00 and not FF. */
    if (awaits(input, CHES_COMMAND_LENGTH) && !verifies_at(input, CHES_COMMAND_LENGTH - 1) &&
        (open.count == 0 || reply.verdict != HYDRO_VERIFIED))
        return hydro_matched(HYDRO_NEED_MORE, 0, HYDRO_WEAK);
    if (ends_at(input, CHES_COMMAND_LENGTH) && !(patient && awaits(input, known)) &&
        (reply.verdict != HYDRO_VERIFIED || (open.count == 0 && reply.length > 2 * CHES_COMMAND_LENGTH + 1)))
        return measure_fixed(input, CHES_COMMAND_LENGTH);
    return reply;
}

static hydro_match_t measure_values(const input_t *input)
{
    const ches_description_t *description = ches_description_of(input->site, ches_word(input->bytes + 1));
    int64_t size = ches_sample_size(description);

    if (input->bytes[0] == CHES_FAST_FRAME)
        size *= ches_number_of(description->repeat);
    return measure(input, size > 0 && size <= MAX_KNOWN ? AROUND + (int)size : 0, MAX_SEARCHED, true);
}

/* Three of the start codes are -, < and N, which a modem's text has too. */
static bool is_text(const input_t *input)
{
    if (input->bytes[0] == CHES_INTEGER_FRAME && verifies_at(input, AROUND + 2))
        return false;
    for (int i = 0; i < MIN(input->length, AROUND + 1); i++)
        if (!g_ascii_isprint(input->bytes[i]) && input->bytes[i] != '\r' && input->bytes[i] != '\n')
            return false;
    return (input->site->follows_noise || !hydro_is_serial(input->site->link) || input->length > AROUND) &&
           !ches_is_spoken(input->site);
}

static hydro_match_t measure_frame(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    input_t input = {bytes, length, final, site};
    bool is_variable = bytes[0] == CHES_VALUES_FRAME || bytes[0] == CHES_FAST_FRAME;

    /* Within noise, a search for the end would find one too often. */
    if (is_text(&input) || (is_variable && site->follows_noise && !ches_is_spoken(site)))
        return hydro_matched(HYDRO_NO_FRAME, 0, HYDRO_WEAK);
    if (length <= AROUND)
        return hydro_matched(final ? HYDRO_NO_FRAME : HYDRO_NEED_MORE, 0, HYDRO_WEAK);
    if (is_variable)
        return measure_values(&input);
    if (bytes[0] != CHES_COMMAND_FRAME)
        return measure_fixed(&input, AROUND + (bytes[0] == CHES_FLOAT_FRAME ? 4 : 2));
    return site->follows_noise && !ches_is_spoken(site) &&
                   (length < CHES_COMMAND_LENGTH || !verifies_at(&input, CHES_COMMAND_LENGTH))
               ? hydro_matched(awaits(&input, CHES_COMMAND_LENGTH) ? HYDRO_NEED_MORE : HYDRO_NO_FRAME, 0, HYDRO_WEAK)
               : measure_a5(&input);
}

hydro_match_t ches_probe_binary(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    hydro_match_t match = measure_frame(bytes, length, final, site);

    /* On a line that has CHES, a damaged frame does not wait for another protocol that the bytes might start. */
    if (match.verdict == HYDRO_DAMAGED && !site->follows_noise && ches_is_spoken(site))
        match.strength = HYDRO_FAIR;
    return match;
}
