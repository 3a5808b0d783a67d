/* Shows a whole message in the edition that was chosen for it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl427/message.h"

#include "common/links/envelope.h"
#include "common/links/learned_facts.h"
#include "plugins/sl427/commands.h"
#include "plugins/sl427/editions.h"
#include "plugins/sl427/layouts.h"
#include "plugins/sl427/misfit.h"
#include "plugins/sl427/values.h"
#include "tables/sl427_functions.h"
#include "tables/sl427_kinds.h"

#define TIMED_REPORT 0xC0

static int hf_edition;
static int hf_kind;

static expert_field ei_tail;
static expert_field ei_2008;

static void add_edition(const sl427_cursor_t *cursor)
{
    hydro_place_t nowhere = {cursor->tree, cursor->tvb, 0, 0};

    proto_item_set_generated(hydro_add_string(nowhere, hf_edition, sl427_edition_name(cursor->editions)));
    if (cursor->type != 0)
        proto_item_set_generated(hydro_add_uint(nowhere, hf_kind, sl427_kind_of_type(cursor)->code));
}

static void note_health(const sl427_cursor_t *cursor, sl427_tail_t tail)
{
    hydro_health_t *health = &cursor->frame->health;

    health->edition = cursor->editions == SL427_EDITIONS ? NULL : sl427_edition_name(cursor->editions);
    health->clock = health->due = tail == SL427_TP ? sl427_tp_time(cursor) : HYDRO_NO_TIME;
    if (cursor->function->code == TIMED_REPORT)
        health->schedule = sl427_kind_of_type(cursor)->name;
}

static void check_origin(const sl427_cursor_t *cursor)
{
    sl427_layout_t *layout = sl427_layout_of(cursor);

    if (cursor->parts == 1 && layout != sl427_picture)
        hydro_frame_doubt(cursor->frame,
                          hydro_envelope_flag_headless(cursor->frame, cursor->tree, cursor->parts, "6.3.3.2.3"));
    /* Makers of SZY206 devices use the codes that 2021 added. */
    if (layout == sl427_voltage_report && cursor->edition != SL427_2021)
        sl427_doubt_edition(cursor, _("SZY206 has no function 84H: it may be the maker's own (7.5.5)"));
}

int sl427_dissect_message(sl427_cursor_t *cursor)
{
    static const char *const names[] = {
        [SL427_NO_TAIL] = N_("neither PW nor Tp"), [SL427_TP] = "Tp", [SL427_PW_TP] = N_("PW and Tp")};
    bool up = cursor->direction == HYDRO_UP;
    int end = cursor->end;
    sl427_tail_t tail;

    if (!sl427_choose_edition(cursor, &tail)) {
        sl427_flag_misfit(cursor);
        return 0;
    }

    sl427_tail_t usual = sl427_usual_tail(cursor, cursor->edition);

    add_edition(cursor);
    check_origin(cursor);
    if (tail != usual && !(cursor->function->layout == SL427_FUNCTIONS_UNTIMED_REPORT && up))
        sl427_expert(cursor, cursor->tree, &ei_tail, "The frame has %s: expected %s (appendix B)", _(names[tail]),
                     _(names[usual]));
    if (up)
        note_health(cursor, tail);
    cursor->observed = up && tail == SL427_TP ? sl427_observed_time(cursor) : HYDRO_NO_TIME;
    cursor->end -= sl427_tail_length(tail, cursor->edition);
    sl427_layout_of(cursor)(cursor);
    cursor->end = end;
    sl427_dissect_tail(cursor, tail);
    return sl427_tail_length(tail, cursor->edition);
}

bool sl427_dissect_2008(sl427_cursor_t *cursor, unsigned afn, bool has_old_check)
{
    static const uint8_t only_2008[] = {0x13, 0x14, 0x5B, 0x5C, 0x80};
    hydro_frame_t *frame = cursor->frame;
    hydro_subject_t is_old = {&ei_2008, frame->station, 0};
    const sl427_function_t *function = sl427_find_function(afn);
    bool shows = has_old_check || memchr(only_2008, (int)afn, sizeof only_2008);
    hydro_place_t at = sl427_rest(cursor);

    /* A maker may use those codes too, so a station that has shown a later edition keeps it. */
    if (!shows &&
        (!function || function->since || !hydro_known(&frame->site, is_old).value || sl427_known_editions(frame)))
        return false;
    if (cursor->verified || has_old_check)
        hydro_learn(frame->pinfo, &frame->site, is_old, "", 1);
    proto_item_set_generated(
        hydro_add_string((hydro_place_t){at.tree, at.tvb, 0, 0}, hf_edition, sl427_edition_name(SL427_2008)));
    hydro_expert_format(frame->pinfo, hydro_add_undecoded(at), &ei_2008, "%s of SL 427-2008, whose data is not decoded",
                        has_old_check ? _("The check code is that")
                        : shows       ? _("The function is one")
                                      : _("The station has sent frames"));
    return true;
}

void sl427_register_message(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_edition, {"Edition", "sl427.edition", FT_STRING, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_kind,
         {"Kind of data", "sl427.kind", FT_UINT8, BASE_DEC, VALS(sl427_kinds_vals), 0,
          "What the type code means in this edition and function", HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_tail, {"sl427.tail.unusual", PI_PROTOCOL, PI_NOTE, "Unusual PW or Tp", EXPFILL}},
        {&ei_2008, {"sl427.edition.2008", PI_UNDECODED, PI_WARN, "SL 427-2008", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
}
