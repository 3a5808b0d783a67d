/* A command starts a measurement, the sensor announces its values, and D commands fetch them page by page (D.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sdi12/measurement.h"

#include "common/codecs/crc.h"
#include "common/links/learned_facts.h"
#include "tables/sdi12_commands.h"

#define COUNT_AT 4

/* Limits of SDI-12 1.4. The short page is that after M and V. */
#define MAX_VALUE_DIGITS 7
#define SHORT_PAGE 35
#define LONG_PAGE 75

typedef struct {
    const hydro_row_t *row; /* of its command */
    uint32_t packet;
    int32_t count;      /* that the sensor announced, or -1 */
    int32_t page;       /* the last that came, or -1 */
    int32_t page_start; /* the values before that page */
    int32_t page_end;
    char name[sizeof(((sdi12_command_t *)NULL)->name)];
} measurement_t;

static int hf_wait;
static int hf_count;
static int hf_value;
static int hf_checksum;
static int hf_measurement_in;

static expert_field ei_no_crc;
static expert_field ei_long_value;
static expert_field ei_long_reply;
static expert_field ei_too_many;
static expert_field ei_too_few;

static hydro_subject_t sensor_at(const sdi12_message_t *message, char address)
{
    return (hydro_subject_t){&hf_measurement_in, "", (uint64_t)message->frame->site.link << 8 | (uint8_t)address};
}

static void learn(const sdi12_message_t *message, char address, const measurement_t *measurement)
{
    hydro_learn(message->frame->pinfo, &message->frame->site, sensor_at(message, address), measurement,
                sizeof *measurement);
}

static const measurement_t *measurement_of(const sdi12_message_t *message)
{
    const measurement_t *known = hydro_known(&message->frame->site, sensor_at(message, message->line.text[0])).value;

    return known && known->row ? known : NULL;
}

void sdi12_start_measurement(const sdi12_message_t *message, const sdi12_command_t *command)
{
    measurement_t measurement = {.row = command->row, .packet = message->frame->pinfo->num, .count = -1, .page = -1};

    memcpy(measurement.name, command->name, sizeof measurement.name);
    learn(message, command->address, &measurement);
}

void sdi12_forget_measurement(const sdi12_message_t *message, char address)
{
    learn(message, address, &(measurement_t){0});
}

void sdi12_link_measurement(const sdi12_message_t *message)
{
    const measurement_t *known = measurement_of(message);

    if (known)
        hydro_add_link(message->tree, message->tvb, hf_measurement_in, known->packet);
}

bool sdi12_dissect_wait(const sdi12_message_t *message, int count_digits)
{
    const char *text = message->line.text;
    const measurement_t *known = measurement_of(message);

    if (message->end != COUNT_AT + count_digits || (int)strspn(text + 1, "0123456789") != message->end - 1)
        return false;

    unsigned wait = 100U * (unsigned)(text[1] - '0') + 10U * (unsigned)(text[2] - '0') + (unsigned)(text[3] - '0');
    int32_t count = (int32_t)g_ascii_strtoll(text + COUNT_AT, NULL, 10);

    hydro_add_uint(sdi12_place(message, 1, COUNT_AT), hf_wait, wait);
    hydro_add_uint(sdi12_place(message, COUNT_AT, message->end), hf_count, (uint32_t)count);
    hydro_frame_detail(message->frame, "%d value%s in %u s", count, plurality(count, "", "s"), wait);
    if (known) {
        measurement_t next = *known;

        next.count = count;
        learn(message, text[0], &next);
    }
    return true;
}

/* Letters behind a sign are a bad value, such as +NAN. */
static bool ends_in_crc(const sdi12_message_t *message)
{
    if (message->end <= SDI12_CRC_LENGTH)
        return false;

    const char *crc = message->line.text + message->end - SDI12_CRC_LENGTH;

    return crc[-1] != '+' && crc[-1] != '-' && crc[0] >= '@' && crc[0] <= 'O' && crc[1] >= '@' && crc[2] >= '@';
}

/* Three characters of six bits each, over CRC-16/ARC. Takes them off the text. */
static void dissect_crc(sdi12_message_t *message, bool due)
{
    hydro_frame_t *frame = message->frame;
    int start = message->end - SDI12_CRC_LENGTH;

    if (!ends_in_crc(message)) {
        hydro_add_unverified(frame, message->tree, message->tvb);
        frame->unchecked = !due;
        if (due)
            hydro_frame_fault(frame, message->tree, &ei_no_crc,
                              "Expected the CRC that the command asked for (table D.1)");
        return;
    }

    unsigned crc = hydro_crc16_modbus(0, (const uint8_t *)message->line.text, (size_t)start);
    const char computed[] = {(char)('@' | crc >> 12), (char)('@' | (crc >> 6 & 0x3F)), (char)('@' | (crc & 0x3F)), 0};
    hydro_place_t at = sdi12_place(message, start, message->end);
    proto_item *item = hydro_add_string(at, hf_checksum, message->line.text + start);
    bool is_good = strcmp(computed, message->line.text + start) == 0;
    expert_field bad = frame->protocol->ids.ei_checksum_bad;

    if (is_good) {
        proto_item_append_text(item, " [correct]");
    } else {
        proto_item_append_text(item, " incorrect, should be %s", hydro_printable(frame, computed));
        hydro_expert_format(frame->pinfo, item, &bad, "Bad checksum [should be %s]", hydro_printable(frame, computed));
    }
    hydro_add_checksum_status(frame, at, is_good ? PROTO_CHECKSUM_E_GOOD : PROTO_CHECKSUM_E_BAD);
    message->end = start;
}

/* Numbers the values from `first` + 1 on, and gives how many there were. Without a `code` they are no readings. */
static int add_values(const sdi12_message_t *message, const char *code, int first)
{
    hydro_frame_t *frame = message->frame;
    int count = 0;

    for (int offset = 1, length; offset < message->end; offset += length, count++) {
        const char *text = message->line.text + offset;
        hydro_reading_t reading = {
            .station = frame->station, .observed = HYDRO_NO_TIME, .code = code, .name = "Value", .name_zh = "测量值"};
        hydro_decimal_t number;

        length = 1 + MIN((int)strcspn(text + 1, "+-"), message->end - offset - 1);

        hydro_place_t at = sdi12_place(message, offset, offset + length);

        reading.channel = hydro_channel(frame, (unsigned)(first + count + 1));
        if ((int)sdi12_value_length(text) < length || !hydro_decimal_from_text(text, (size_t)length, &number)) {
            hydro_add_bad_reading(frame, at, "A value", "a sign, and digits with at most one point (D.1)", &reading);
            if (*text != '+' && *text != '-')
                hydro_frame_doubt(frame,
                                  "What stands before the first sign may be noise, so the channels may be one less");
        } else {
            proto_item *item = hydro_add_number(at, hf_value, &number, "");

            reading.value = number.text;
            if (length - 1 - (memchr(text, '.', (size_t)length) != NULL) > MAX_VALUE_DIGITS)
                hydro_expert(frame->pinfo, item, &ei_long_value);
        }
        if (code)
            hydro_frame_reading(frame, NULL, &reading);
    }
    return count;
}

static void check_count(const sdi12_message_t *message, const measurement_t *measurement)
{
    bool is_short = message->end == 1 && measurement->page_end < measurement->count;

    if (is_short && measurement->page == 0) /* which is how a sensor says so */
        hydro_frame_detail(message->frame, "measurement aborted");
    else if (is_short || (measurement->count >= 0 && measurement->page_end > measurement->count))
        hydro_expert_format(message->frame->pinfo, message->tree, is_short ? &ei_too_few : &ei_too_many,
                            "The sensor has sent %d value%s: expected the %d that it announced (D.1)",
                            measurement->page_end, plurality(measurement->page_end, "", "s"), measurement->count);
}

/* Values are numbered through their measurement, as far as its pages came in order. */
static void dissect_page(const sdi12_message_t *message, int page, const measurement_t *known)
{
    measurement_t next = *known;

    next.page = page;
    next.page_start = page == 0 ? 0 : page == known->page ? known->page_start : known->page_end;
    next.page_end =
        next.page_start + add_values(message, known->row == SDI12_VERIFY ? NULL : known->name, next.page_start);
    hydro_add_link(message->tree, message->tvb, hf_measurement_in, known->packet);
    check_count(message, &next);
    if (message->frame->checksum == PROTO_CHECKSUM_E_GOOD || message->frame->unchecked)
        learn(message, message->line.text[0], &next);
}

void sdi12_dissect_values(sdi12_message_t *message, const sdi12_command_t *command)
{
    hydro_frame_t *frame = message->frame;
    const measurement_t *known = command->row == SDI12_SEND_DATA ? measurement_of(message) : NULL;
    const hydro_row_t *cause = known ? known->row : command->row;
    int most = sdi12_count_digits(cause) == 1 ? SHORT_PAGE : LONG_PAGE;
    int page = command->number;

    dissect_crc(message, sdi12_asks_for_crc(cause));
    if (message->end - 1 > most)
        hydro_expert_format(frame->pinfo, message->tree, &ei_long_reply,
                            "The values take %d characters: expected at most %d (SDI-12 1.4)", message->end - 1, most);
    if (message->end == 1)
        hydro_frame_detail(frame, "no values");
    if (known && page >= 0 && (page == 0 || page == known->page || page == known->page + 1))
        dissect_page(message, page, known);
    else
        add_values(message, cause == SDI12_VERIFY ? NULL : command->name, 0);
}

void sdi12_measurement_register(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_wait,
         {"Ready in", "sdi12.wait", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &hydro_units_seconds, 0, NULL, HFILL}},
        {&hf_count, {"Count of values", "sdi12.count", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_value, {"Value", "sdi12.value", FT_DOUBLE, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_checksum, {"Checksum", "sdi12.checksum", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_measurement_in,
         {"Measurement started in", "sdi12.measurement_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_no_crc, {"sdi12.checksum.absent", PI_CHECKSUM, PI_ERROR, "No CRC", EXPFILL}},
        {&ei_long_value,
         {"sdi12.value.long", PI_PROTOCOL, PI_WARN,
          "A value has more digits than the seven that are allowed (SDI-12 1.4)", EXPFILL}},
        {&ei_long_reply, {"sdi12.reply.long", PI_PROTOCOL, PI_WARN, "Too many characters of values", EXPFILL}},
        {&ei_too_many, {"sdi12.count.exceeded", PI_PROTOCOL, PI_WARN, "More values than announced", EXPFILL}},
        {&ei_too_few, {"sdi12.count.short", PI_PROTOCOL, PI_WARN, "Fewer values than announced", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
