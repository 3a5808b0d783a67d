/* One frame while it is dissected.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame/frame.h"

#include "common/frame/limits.h"
#include "common/tables/user_names.h"

#include <epan/exceptions.h>
#include <epan/show_exception.h>
#include <epan/tap.h>
#include <epan/to_str.h>

#define VALUES_IN_SUMMARY 4
#define USUAL_READINGS 32

static const value_string direction_vals[] = {
    {HYDRO_UP, "Up (上行)"},
    {HYDRO_DOWN, "Down (下行)"},
    {0, NULL},
};

int hydro_zone;
int hydro_picture_tap;

static int hf_station;
static int hf_station_name;
static int hf_direction;
static int hf_alarm;
static int hf_remark;
static int tap;
static bool wants_readings[2]; /* in the first pass, and in later ones */

void hydro_want_readings(bool always)
{
    wants_readings[0] = wants_readings[0] || always;
    wants_readings[1] = true;
}

hydro_time_t hydro_capture_time(const packet_info *pinfo)
{
    return pinfo->presence_flags & PINFO_HAS_TS && pinfo->abs_ts.secs >= HYDRO_FIRST_DATED ? pinfo->abs_ts.secs
                                                                                           : HYDRO_NO_TIME;
}

const char *hydro_peer_of(const hydro_frame_t *frame)
{
    wmem_allocator_t *pool = frame->pinfo->pool;

    if (frame->peer.type != AT_IPv4 && frame->peer.type != AT_IPv6)
        return frame->line_name;
    if (frame->peer_port == 0)
        return address_to_str(pool, &frame->peer);
    return wmem_strdup_printf(pool, frame->peer.type == AT_IPv6 ? "[%s]:%u" : "%s:%u",
                              address_to_str(pool, &frame->peer), frame->peer_port);
}

/* A series takes one place in the summary: its first sample, and a count of the others. */
static void end_series(hydro_frame_t *frame)
{
    if (frame->repeats > 0)
        col_append_fstr(frame->pinfo->cinfo, COL_INFO, " (+%u)", frame->repeats);
    frame->repeats = 0;
    frame->last_shown.code = NULL;
}

/* A packet's comment is gone by the time that the reports see its frames. */
static const char *line_of(const packet_info *pinfo)
{
    char *comment;

    if (!pinfo->rec->block ||
        wtap_block_get_nth_string_option_value(pinfo->rec->block, OPT_COMMENT, 0, &comment) != WTAP_OPTTYPE_SUCCESS ||
        !g_str_has_prefix(comment, HYDRO_LINE))
        return NULL;
    comment += strlen(HYDRO_LINE);

    const char *end = comment;

    while (g_unichar_isprint(g_utf8_get_char_validated(end, -1)))
        end = g_utf8_next_char(end);
    return g_ascii_isdigit(*comment) ? wmem_strndup(pinfo->pool, comment, (size_t)(end - comment)) : NULL;
}

int hydro_frame_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    hydro_frame_t *frame = data;
    const hydro_protocol_t *protocol = frame->protocol;
    proto_item *item = proto_tree_add_item(tree, protocol->ids.proto, tvb, 0, -1, ENC_NA);

    col_set_str(pinfo->cinfo, COL_PROTOCOL, protocol->column);
    frame->checksum = PROTO_CHECKSUM_E_UNVERIFIED;
    if (wants_readings[PINFO_FD_VISITED(pinfo) != 0] && have_tap_listener(tap))
        frame->readings = wmem_array_sized_new(pinfo->pool, sizeof(hydro_reading_t), USUAL_READINGS);

    frame->health.clock = frame->health.due = frame->payload.time = HYDRO_NO_TIME;
    frame->health.serial = -1;
    frame->tree = proto_item_add_subtree(item, protocol->ids.ett);
    protocol->dissect(frame, tvb, frame->tree);

    end_series(frame);
    if (frame->hides_suspect)
        col_append_str(pinfo->cinfo, COL_INFO, " [Suspect value]");
    if (frame->resent)
        col_append_str(pinfo->cinfo, COL_INFO, " [Resend]");
    if (frame->checksum == PROTO_CHECKSUM_E_BAD)
        col_append_str(pinfo->cinfo, COL_INFO, " [Bad checksum]");
    if (frame->fault)
        col_append_fstr(pinfo->cinfo, COL_INFO, " [%s]", hydro_english_summary(frame->fault));
    if (frame->fault || frame->checksum == PROTO_CHECKSUM_E_BAD)
        frame->line = line_of(pinfo);
    tap_queue_packet(tap, pinfo, frame);
    if (frame->payload.is_picture)
        tap_queue_packet(hydro_picture_tap, pinfo, frame);
    return (int)tvb_captured_length(tvb);
}

void hydro_frame_identify(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, int offset, int length,
                          const char *station, hydro_direction_t direction, const char *title)
{
    const char *way = direction == HYDRO_UP ? "Up" : "Down";
    /* A log names one end only, and may not say which way the bytes went. */
    bool from_station =
        frame->pinfo->srcport != 0 && (frame->pinfo->destport == 0 || (direction == HYDRO_UP) != frame->reversed);

    /* The start of a name is not a station. */
    if (frame->is_damaged && length > 0 && offset + length >= (int)tvb_captured_length(frame->tvb) && tvb == frame->tvb)
        station = "";

    const char *name = hydro_station_name(station);

    frame->station = station;
    frame->title = title;
    frame->direction = direction;
    frame->source = hydro_source_of(frame->pinfo, frame->protocol->ids.proto);
    frame->source->has_frames[direction] |= !frame->is_damaged;
    frame->port_type = frame->pinfo->ptype;
    frame->peer = from_station ? frame->pinfo->src : frame->pinfo->dst;
    frame->peer_port = from_station ? frame->pinfo->srcport : frame->pinfo->destport;
    frame->centre = from_station ? frame->pinfo->dst : frame->pinfo->src;
    frame->centre_port = from_station ? frame->pinfo->destport : frame->pinfo->srcport;
    frame->site.untracked = !hydro_is_tracked(frame->pinfo, station);
    if (frame->site.untracked)
        hydro_flag_limit(frame->pinfo, frame->tree, &hydro_station_limit);
    col_append_lstr(frame->pinfo->cinfo, COL_INFO, way, " ", station, *station ? " " : "", name ? name : "",
                    name ? " " : "", title, COL_ADD_LSTR_TERMINATOR);
    if (tree) {
        proto_item_append_text(proto_tree_get_parent(tree), ", %s, %s%s%s", way, station, *station ? ", " : "", title);
        proto_item_set_generated(proto_tree_add_string(tree, hf_station, tvb, offset, length, station));
        if (name)
            proto_item_set_generated(proto_tree_add_string(tree, hf_station_name, tvb, offset, length, name));
        proto_item_set_generated(proto_tree_add_uint(tree, hf_direction, tvb, 0, 0, direction));
    }
}

bool hydro_frame_wants_details(const hydro_frame_t *frame)
{
    return frame->pinfo->cinfo && frame->values_shown <= VALUES_IN_SUMMARY;
}

bool hydro_frame_wants_readings(const hydro_frame_t *frame)
{
    return frame->readings || frame->doubts || hydro_frame_wants_details(frame);
}

/* Writes what goes before the next value of the summary, and tells whether the value is to follow. */
static bool make_room(hydro_frame_t *frame)
{
    column_info *columns = frame->pinfo->cinfo;

    if (!hydro_frame_wants_details(frame))
        return false;
    end_series(frame);
    col_append_str(columns, COL_INFO, frame->values_shown == 0 ? ": " : ", ");
    if (frame->values_shown++ < VALUES_IN_SUMMARY)
        return true;
    col_append_str(columns, COL_INFO, "…");
    return false;
}

void hydro_frame_detail(hydro_frame_t *frame, const char *format, ...)
{
    va_list arguments;

    if (!make_room(frame))
        return;
    va_start(arguments, format);
    const char *text = wmem_strdup_vprintf(frame->pinfo->pool, format, arguments);
    va_end(arguments);
    col_append_str(frame->pinfo->cinfo, COL_INFO, text);
}

static void summarise(hydro_frame_t *frame, const hydro_reading_t *reading)
{
    column_info *columns = frame->pinfo->cinfo;
    const hydro_reading_t *last = &frame->last_shown;
    const char *unit = reading->value && reading->unit ? reading->unit : "";

    if (last->code && strcmp(last->code, reading->code) == 0 && g_strcmp0(last->channel, reading->channel) == 0 &&
        g_strcmp0(last->statistic, reading->statistic) == 0 && last->station == reading->station &&
        (!reading->value || !reading->flag || g_strcmp0(last->flag, reading->flag) == 0)) {
        frame->repeats++;
        return;
    }
    if (!make_room(frame)) {
        frame->hides_suspect |= reading->value && reading->remark;
        return;
    }
    frame->last_shown = *reading;
    col_append_str(columns, COL_INFO, reading->code);
    if (reading->channel && !reading->code_has_channel)
        col_append_lstr(columns, COL_INFO, "[", reading->channel, "]", COL_ADD_LSTR_TERMINATOR);
    if (reading->statistic)
        col_append_lstr(columns, COL_INFO, "-", reading->statistic, COL_ADD_LSTR_TERMINATOR);
    col_append_lstr(columns, COL_INFO, "=", reading->value ? reading->value : reading->flag, *unit ? " " : "", unit,
                    COL_ADD_LSTR_TERMINATOR);
    if (reading->value && reading->flag && strcmp(reading->flag, HYDRO_NORMAL) != 0)
        col_append_lstr(columns, COL_INFO, " (", reading->flag, ")", COL_ADD_LSTR_TERMINATOR);
}

const char *hydro_remark(hydro_frame_t *frame, proto_item *item, expert_field *expert, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    const char *message = hydro_say(frame->pinfo->pool, format, arguments);
    va_end(arguments);
    expert_add_info_format(frame->pinfo, item, expert, "%s", message);
    return message;
}

hydro_doubt_t *hydro_frame_doubt(hydro_frame_t *frame, const char *remark)
{
    hydro_doubt_t doubt = {.remark = _(remark), .earlier = frame->doubts};

    return frame->doubts = wmem_memdup(frame->pinfo->pool, &doubt, sizeof doubt);
}

/* The earliest doubt is the widest, so it goes before the others and before the reading's own. */
static void apply_doubts(hydro_frame_t *frame, hydro_reading_t *reading)
{
    for (hydro_doubt_t *doubt = frame->doubts; doubt; doubt = doubt->earlier) {
        unsigned row = doubt->passed++;

        if (reading->value && !(row < doubt->count && doubt->spared[row]))
            reading->remark = doubt->remark;
    }
    if (!reading->value || !reading->remark)
        return;
    proto_item_append_text(reading->item, " (" HYDRO_SUSPECT ")");
    if (reading->remark != frame->last_remark)
        proto_item_set_generated(proto_tree_add_string(frame->tree, hf_remark, NULL, 0, 0, reading->remark));
    frame->last_remark = reading->remark;
    if (reading->flag && strcmp(reading->flag, HYDRO_NORMAL) != 0)
        reading->remark =
            wmem_strdup_printf(frame->pinfo->pool, _("%s. Its flag is %s"), reading->remark, reading->flag);
    reading->flag = HYDRO_SUSPECT;
}

static void apply_own_unit(hydro_reading_t *reading)
{
    const char *unit = hydro_own_unit(reading->station, reading->code);

    if (unit && reading->value && g_strcmp0(unit, reading->unit) != 0)
        proto_item_append_text(reading->item, _(" (by the table of units: %s)"), *unit ? unit : _("none"));
    reading->unit = unit ? unit : reading->unit;
}

void hydro_frame_reading(hydro_frame_t *frame, const hydro_row_t *row, hydro_reading_t *reading)
{
    if (row) {
        reading->code = reading->code ? reading->code : row->symbol;
        reading->unit = reading->unit ? reading->unit : row->unit;
        reading->name = row->name;
        reading->name_zh = row->name_zh;
        reading->nature = row->nature;
    }
    if (hydro_has_own_units() && !reading->unit_is_final)
        apply_own_unit(reading);
    apply_doubts(frame, reading);
    if (frame->pinfo->cinfo)
        summarise(frame, reading);
    if (reading->is_supply && reading->value && !reading->flag && frame->readings)
        frame->health.voltage = wmem_strdup(frame->pinfo->pool, reading->value);
    if (frame->readings) {
        hydro_reading_t kept = *reading;

        kept.value = reading->value ? wmem_strdup(frame->pinfo->pool, reading->value) : NULL;
        wmem_array_append_one(frame->readings, kept);
    }
}

static bool is_listed(const char *list, const char *name)
{
    for (const char *found = list; (found = strstr(found, name)); found++)
        if ((found == list || (found > list + 1 && found[-2] == ',')) && strchr(",", found[strlen(name)]))
            return true;
    return false;
}

void hydro_frame_alarm(hydro_frame_t *frame, const char *name, const char *name_zh)
{
    hydro_health_t *health = &frame->health;
    wmem_allocator_t *pool = frame->pinfo->pool;

    if (!health->alarms)
        health->alarms = health->alarms_zh = "";
    if (!name || is_listed(health->alarms, name))
        return;
    health->alarms_zh = wmem_strconcat(pool, health->alarms_zh, *health->alarms ? "、" : "", name_zh, NULL);
    health->alarms = wmem_strconcat(pool, health->alarms, *health->alarms ? ", " : "", name, NULL);
    proto_item_set_generated(
        proto_tree_add_string_format_value(frame->tree, hf_alarm, NULL, 0, 0, name, "%s (%s)", name, name_zh));
}

void hydro_frame_interval(hydro_frame_t *frame, const char *schedule, int64_t seconds)
{
    hydro_interval_t interval = {schedule, (int)seconds};

    if (seconds <= 0 || seconds > INT_MAX)
        return;
    if (!frame->health.intervals)
        frame->health.intervals = wmem_array_new(frame->pinfo->pool, sizeof interval);
    wmem_array_append_one(frame->health.intervals, interval);
}

void hydro_frame_pass_on(hydro_frame_t *frame, dissector_handle_t handle, tvbuff_t *tvb, void *data)
{
    packet_info *pinfo = frame->pinfo;
    const char *protocol = pinfo->current_proto;

    /* clang-format off */
    TRY {
        call_dissector_with_data(handle, tvb, pinfo, frame->root, data);
    } CATCH_NONFATAL_ERRORS {
        show_exception(tvb, pinfo, frame->root, EXCEPT_CODE, GET_MESSAGE);
    } ENDTRY;
    /* clang-format on */
    pinfo->current_proto = protocol;
}

void hydro_frame_hand_over(hydro_frame_t *frame, dissector_handle_t handle, tvbuff_t *tvb, void *data)
{
    bool writable = col_get_writable(frame->pinfo->cinfo, -1);

    col_set_writable(frame->pinfo->cinfo, -1, false);
    hydro_frame_pass_on(frame, handle, tvb, data);
    col_set_writable(frame->pinfo->cinfo, -1, writable);
}

void hydro_frame_fault(hydro_frame_t *frame, proto_item *item, expert_field *expert, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    const char *message = hydro_say(frame->pinfo->pool, format, arguments);
    va_end(arguments);
    expert_add_info_format(frame->pinfo, item, expert, "%s", message);
    if (!frame->fault)
        frame->fault = expert;
}

void hydro_frame_register(const hydro_protocol_ids_t *hydro)
{
    static hf_register_info fields[] = {
        {&hf_station, {"Station", "hydro.station", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_station_name,
         {"Name of the station", "hydro.station.name", FT_STRING, BASE_NONE, NULL, 0, "From the user's table", HFILL}},
        {&hf_alarm, {"Active alarm", "hydro.alarm", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_remark, {"Remark", "hydro.remark", FT_STRING, BASE_NONE, NULL, 0, "Why a value is suspect", HFILL}},
        {&hf_direction, {"Direction", "hydro.direction", FT_UINT8, BASE_DEC, VALS(direction_vals), 0, NULL, HFILL}},
    };

    hydro_register_fields(hydro, fields);
    tap = register_tap(HYDRO_TAP);
}
