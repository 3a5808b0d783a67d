/* Reads the data of observation times and time steps.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/times.h"

#include "common/links/learned_facts.h"

#define MINUTE_BYTES 5
#define SECOND_BYTES 6
#define MILLISECOND_BYTES 2 /* in HEX/BCD, for which the text gives no layout */
#define MILLISECOND_DIGITS 3
#define STEP_BYTES 3

static hydro_bool_t step_is_binary;

bool sl812_read_moment(const sl812_reader_t *reader, const sl812_group_t *group, sl812_moment_t *moment)
{
    sl812_reader_t data = sl812_reader_of(reader, NULL, group->data_offset, group->data_end);
    uint8_t fraction[MILLISECOND_BYTES] = {0};
    sl812_field_t field;
    hydro_clock_t clock;

    *moment = (sl812_moment_t){.time = HYDRO_NO_TIME};
    if (data.ascii && data.end - data.offset == 2 * SECOND_BYTES + MILLISECOND_DIGITS) {
        data.end -= MILLISECOND_DIGITS;

        const uint8_t *digits = data.bytes + data.end;

        if (!hydro_bytes_from_hex((const uint8_t[]){'0', digits[0], digits[1], digits[2]}, sizeof fraction, fraction))
            return false;
    }

    int count = sl812_remaining(&data);

    if ((count != MINUTE_BYTES && count != SECOND_BYTES && (data.ascii || count != SECOND_BYTES + MILLISECOND_BYTES)) ||
        !sl812_try_take(&data, count, &field) || !sl812_at_end(&data))
        return false;
    moment->clock_bytes = MIN(count, SECOND_BYTES);
    memcpy(moment->clock, field.bytes, (size_t)moment->clock_bytes);
    if (count > SECOND_BYTES)
        memcpy(fraction, field.bytes + SECOND_BYTES, sizeof fraction);
    if (!hydro_is_bcd(fraction, sizeof fraction) || fraction[0] > 9)
        return false;
    moment->milliseconds = hydro_bcd_value(fraction, sizeof fraction);
    if (!hydro_clock_from_bcd(moment->clock, (size_t)moment->clock_bytes, &clock))
        moment->time = hydro_time_from_clock(&clock, hydro_zone);
    return true;
}

static hydro_subject_t binary_step_of(const hydro_frame_t *frame)
{
    return (hydro_subject_t){&step_is_binary, frame->station, 0};
}

void sl812_learn_binary_step(const hydro_frame_t *frame)
{
    static const bool proved = true;

    hydro_learn(frame->pinfo, &frame->site, binary_step_of(frame), &proved, sizeof proved);
}

/* The two readings agree up to 9. */
static bool is_binary(const sl812_reader_t *reader, const uint8_t *step)
{
    if (!hydro_is_bcd(step, STEP_BYTES))
        return true;
    return !reader->ascii && (step[0] | step[1] | step[2]) > 0x0F && step[0] <= 31 && step[1] <= 23 && step[2] <= 59 &&
           (step_is_binary ||
            (reader->frame && hydro_known(&reader->frame->site, binary_step_of(reader->frame)).value));
}

bool sl812_read_step(const sl812_reader_t *reader, const sl812_group_t *group, sl812_step_t *step)
{
    sl812_reader_t data = sl812_reader_of(reader, NULL, group->data_offset, group->data_end);
    const uint8_t *name = data.bytes + group->offset;
    uint8_t bytes[STEP_BYTES] = {0};
    int parts[STEP_BYTES];
    sl812_field_t field;

    if (data.ascii && !hydro_bytes_from_hex(name + 3, 1, bytes + (name[2] == 'D' ? 0 : name[2] == 'H' ? 1 : 2)))
        return false;
    if (!data.ascii) {
        if (sl812_remaining(&data) != STEP_BYTES || !sl812_try_take(&data, STEP_BYTES, &field))
            return false;
        memcpy(bytes, field.bytes, sizeof bytes);
    }
    step->is_binary = is_binary(reader, bytes);
    for (size_t i = 0; i < sizeof bytes; i++)
        parts[i] = step->is_binary ? bytes[i] : (int)hydro_bcd_value(bytes + i, 1);
    step->minutes = (parts[0] * 24 + parts[1]) * 60 + parts[2];
    step->is_proper =
        parts[0] <= 31 && parts[1] <= 23 && parts[2] <= 59 && (parts[0] > 0) + (parts[1] > 0) + (parts[2] > 0) <= 1;
    return !step->is_binary || (!data.ascii && (step->is_proper || step->minutes == 60));
}

void sl812_register_step(module_t *preferences)
{
    prefs_register_bool_preference(preferences, "binary_step", "Time steps are binary",
                                   "Against table E.3, 14H then means 20 minutes.", &step_is_binary);
}
