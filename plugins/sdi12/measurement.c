/* A command starts a measurement, the sensor announces its values, and D commands fetch them page by page (D.1).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sdi12/measurement.h"

#include "common/links/learned_facts.h"
#include "plugins/sdi12/checks.h"
#include "plugins/sdi12/values.h"
#include "tables/sdi12_commands.h"

#define COUNT_AT 4

/* Limits of SDI-12 1.4. The short page is that after M and V. */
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
static int hf_measurement_in;

static expert_field ei_long_reply;
static expert_field ei_too_many;
static expert_field ei_too_few;

static hydro_subject_t sensor_at(const sdi12_message_t *message, char address)
{
    return (hydro_subject_t){&hf_measurement_in, sdi12_sensor(message, address), message->frame->bus};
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

bool sdi12_dissect_wait(const sdi12_message_t *message, int count_digits, bool is_started)
{
    const char *text = message->line.text;
    const measurement_t *known = is_started ? measurement_of(message) : NULL;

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

static void check_count(const sdi12_message_t *message, const measurement_t *measurement)
{
    bool is_short = measurement->page_end == measurement->page_start && measurement->page_end < measurement->count;

    if (is_short && measurement->page == 0) /* which is how a sensor says so */
        hydro_frame_detail(message->frame, "measurement aborted");
    else if (is_short || (measurement->count >= 0 && measurement->page_end > measurement->count))
        hydro_expert_format(message->frame->pinfo, message->tree, is_short ? &ei_too_few : &ei_too_many,
                            "The sensor has sent %d value%s: expected the %d that it announced (D.1)",
                            measurement->page_end, plurality(measurement->page_end, "", "s"), measurement->count);
}

/* Values are numbered through their measurement, as far as its pages came in order. */
static void dissect_page(const sdi12_message_t *message, sdi12_form_t form, int page, const measurement_t *known)
{
    measurement_t next = *known;
    bool is_sure = !message->frame->doubts;

    next.page = page;
    next.page_start = page == 0 ? 0 : page == known->page ? known->page_start : known->page_end;
    next.page_end = next.page_start +
                    sdi12_add_values(message, form, known->row == SDI12_VERIFY ? NULL : known->name, next.page_start);
    hydro_add_link(message->tree, message->tvb, hf_measurement_in, known->packet);
    if (!message->frame->is_damaged)
        check_count(message, &next);
    if (is_sure && hydro_frame_is_trusted(message->frame))
        learn(message, message->line.text[0], &next);
}

static void check_line(sdi12_message_t *message, const hydro_row_t *cause)
{
    int most = sdi12_count_digits(cause) == 1 ? SHORT_PAGE : LONG_PAGE;

    sdi12_dissect_crc(message, sdi12_asks_for_crc(cause));
    if (message->end - 1 > most)
        hydro_expert_format(message->frame->pinfo, message->tree, &ei_long_reply,
                            "The values take %d characters: expected at most %d (SDI-12 1.4)", message->end - 1, most);
    if (message->end == 1)
        hydro_frame_detail(message->frame, "no values");
}

void sdi12_dissect_values(sdi12_message_t *message, const sdi12_command_t *command, sdi12_form_t form)
{
    bool is_page = command->row == SDI12_SEND_DATA || command->row == SDI12_SEND_BINARY;
    const measurement_t *known = is_page ? measurement_of(message) : NULL;
    int page = command->number;

    if (known && (known->row == SDI12_HIGH_BINARY) != (command->row == SDI12_SEND_BINARY))
        known = NULL;

    const hydro_row_t *cause = known ? known->row : command->row;

    if (form == SDI12_LINE)
        check_line(message, cause);
    else
        (form == SDI12_PACKET ? sdi12_check_packet : sdi12_check_tabbed)(message);
    if (known && page >= 0 && (page == 0 || page == known->page || page == known->page + 1))
        dissect_page(message, form, page, known);
    else
        sdi12_add_values(message, form, cause == SDI12_VERIFY || !*command->name ? NULL : command->name, 0);
}

void sdi12_measurement_register(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_wait,
         {"Ready in", "sdi12.wait", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &hydro_units_seconds, 0, NULL, HFILL}},
        {&hf_count, {"Count of values", "sdi12.count", FT_UINT16, BASE_DEC, NULL, 0, NULL, HFILL}},
        {&hf_measurement_in,
         {"Measurement started in", "sdi12.measurement_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_long_reply, {"sdi12.reply.long", PI_PROTOCOL, PI_WARN, "Too many characters of values", EXPFILL}},
        {&ei_too_many, {"sdi12.count.exceeded", PI_PROTOCOL, PI_WARN, "More values than announced", EXPFILL}},
        {&ei_too_few, {"sdi12.count.short", PI_PROTOCOL, PI_WARN, "Fewer values than announced", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
