/* A reply is a,name,unit; with any further fields before the semicolon.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sdi12/metadata.h"

#include "common/links/learned_facts.h"
#include "plugins/sdi12/checks.h"

static int hf_name;
static int hf_unit;
static int hf_more;

/* Its fact numbers the words that hold by the place of the first, and is 0 if there are none. */
static hydro_subject_t sensor_at(const sdi12_message_t *message, char address)
{
    return (hydro_subject_t){&hf_unit, sdi12_sensor(message, address), message->frame->bus};
}

/* Its fact is the name, a NUL, and the unit. */
static hydro_subject_t value_at(const sdi12_message_t *message, uint32_t since, const char *code, int place)
{
    wmem_allocator_t *pool = message->frame->pinfo->pool;

    return (hydro_subject_t){&hf_name,
                             wmem_strdup_printf(pool, "%c%s_%d %u", message->line.text[0], code, place, since),
                             message->frame->bus};
}

static uint32_t known_since(const sdi12_message_t *message, char address)
{
    const uint32_t *since = hydro_known(&message->frame->site, sensor_at(message, address)).value;

    return since ? *since : 0;
}

static void learn_since(const sdi12_message_t *message, char address, uint32_t since)
{
    hydro_learn(message->frame->pinfo, &message->frame->site, sensor_at(message, address), &since, sizeof since);
}

void sdi12_forget_metadata(const sdi12_message_t *message, char address)
{
    if (known_since(message, address) != 0)
        learn_since(message, address, 0);
}

static void learn(const sdi12_message_t *message, const sdi12_command_t *command, const char *name, const char *unit)
{
    hydro_frame_t *frame = message->frame;
    uint32_t since = known_since(message, message->line.text[0]);
    char *both = wmem_strconcat(frame->pinfo->pool, name, ",", unit, NULL);

    since = since ? since : frame->pinfo->num * 64 + frame->site.index % 64;
    both[strlen(name)] = '\0';
    learn_since(message, message->line.text[0], since);
    hydro_learn(frame->pinfo, &frame->site, value_at(message, since, command->name, command->place), both,
                strlen(name) + strlen(unit) + 2);
}

/* From its comma on. Gives its text. */
static const char *add_field(const sdi12_message_t *message, int hf, int *offset)
{
    const char *text = message->line.text + *offset + 1;
    int end = MIN(*offset + 1 + (int)strcspn(text, ","), message->end - 1);
    const char *field = g_strstrip(wmem_strndup(message->frame->pinfo->pool, text, (size_t)(end - *offset - 1)));

    hydro_add_string(sdi12_place(message, *offset, end + (end == message->end - 1)), hf, field);
    *offset = end;
    return field;
}

bool sdi12_dissect_parameter(sdi12_message_t *message, const sdi12_command_t *command)
{
    hydro_frame_t *frame = message->frame;
    const char *text = message->line.text;
    int offset = 1;

    sdi12_dissect_crc(message, sdi12_asks_for_crc(command->subject));
    if (message->end == 1) {
        hydro_frame_detail(frame, "no such value");
        return true;
    }
    if (text[1] != ',' || text[message->end - 1] != ';' || !memchr(text + 2, ',', (size_t)message->end - 2))
        return false;

    const char *name = add_field(message, hf_name, &offset);
    const char *unit = add_field(message, hf_unit, &offset);

    while (offset < message->end - 1)
        add_field(message, hf_more, &offset);
    hydro_frame_detail(frame, "%s[%d] is %s%s%s", command->name, command->place, hydro_printable(frame, name),
                       *unit ? " in " : "", hydro_printable(frame, unit));
    if (hydro_frame_is_trusted(frame) && !frame->doubts)
        learn(message, command, name, unit);
    return true;
}

bool sdi12_describe(const sdi12_message_t *message, int place, hydro_reading_t *reading)
{
    uint32_t since = known_since(message, message->line.text[0]);
    const char *name =
        since ? hydro_known(&message->frame->site, value_at(message, since, reading->code, place)).value : NULL;

    if (name)
        reading->unit = name + strlen(name) + 1;
    if (name && *name)
        reading->name = reading->name_zh = name;
    return name && *name;
}

void sdi12_register_metadata(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_name,
         {"Name of the value", "sdi12.parameter.name", FT_STRING, BASE_NONE, NULL, 0, "Mostly its SHEF code", HFILL}},
        {&hf_unit, {"Unit", "sdi12.parameter.unit", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_more, {"Description", "sdi12.parameter.description", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
    };

    hydro_register_fields(ids, fields);
}
