/* A line has no start mark and seldom a check code, so only the framing protects a value. The end of a line is
 * never taken for a reply: a line that may be one is held, damaged or not, until it is whole.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sdi12/framing.h"

#include "common/links/buses.h"
#include "common/links/learned_facts.h"
#include "plugins/sdi12/forms.h"
#include "tables/sdi12_commands.h"

typedef struct {
    const hydro_site_t *site;
    const sdi12_command_t *last;
    bool starts_line;
    bool is_due; /* it may be the reply that a command waits for */
    sdi12_line_t line;
} candidate_t;

static hydro_subject_t subject_of(uint64_t bus)
{
    return (hydro_subject_t){&sdi12_commands, "", bus};
}

const sdi12_command_t *sdi12_last_command(const hydro_site_t *site)
{
    return hydro_known(site, subject_of(hydro_bus_at(site))).value;
}

void sdi12_learn_command(hydro_frame_t *frame, const sdi12_command_t *command)
{
    frame->teaches = true;
    hydro_learn(frame->pinfo, &frame->site, subject_of(frame->bus), command, sizeof *command);
}

static hydro_match_t no_match(void)
{
    return hydro_matched(HYDRO_NO_FRAME, 0, HYDRO_WEAK);
}

static bool is_address(char c)
{
    return g_ascii_isalnum(c) || c == '?';
}

/* A packet is cut before its frames teach anything, so within it the frame before is known by its last character. */
static bool follows(const hydro_site_t *site, char end)
{
    return !site->follows_noise && (site->previous & 0x7F) == end;
}

static bool is_values(const char *text)
{
    const char *next = text + 1;

    while (sdi12_value_length(next) > 0)
        next += sdi12_value_length(next);
    return next > text + 3 && (*next == '\0' || (strlen(next) == SDI12_CRC_LENGTH && *next >= '@'));
}

/* Whether more characters could make a line of it. */
static bool may_go_on(const candidate_t *candidate)
{
    const char *text = candidate->line.text;
    const hydro_site_t *site = candidate->site;
    bool is_awaited = (candidate->last && !candidate->last->answered) || follows(site, '!');

    if (candidate->starts_line && (is_awaited || (candidate->last && is_address(text[0]))))
        return true;
    if (!is_address(text[0]) || (site->follows_noise && !candidate->last && !g_ascii_isdigit(text[0])))
        return false;
    if (text[1] == '\0')
        return !site->follows_noise || g_ascii_isdigit(text[0]);
    if (text[1] == '+' || text[1] == '-')
        return candidate->starts_line;
    return (candidate->starts_line || g_ascii_isdigit(text[0])) && strchr("AIMVCHDRX", text[1]) &&
           (text[1] == 'X' || strlen(text) < sizeof "0IMC1_001");
}

static hydro_match_t match_command(const candidate_t *candidate)
{
    const char *text = candidate->line.text;
    int length = candidate->line.length;
    bool follows_noise = candidate->site->follows_noise;
    bool is_known = candidate->last && sdi12_is_replier(candidate->last, text[0]);
    sdi12_command_t command;

    if (!sdi12_parse_command(text, &command)) {
        bool is_likely = is_known || (candidate->last && g_ascii_isdigit(text[0]) && g_ascii_isupper(text[1]));

        return is_likely && candidate->starts_line && g_ascii_isalpha(text[1])
                   ? hydro_matched(HYDRO_VERIFIED, length, HYDRO_WEAK)
                   : no_match();
    }
    if (follows_noise) { /* the end of a word such as "OK!" is none */
        bool on_bus = candidate->last && candidate->starts_line;
        bool is_digit = g_ascii_isdigit(text[0]);
        bool stands_out = text[1] != '\0' ? is_digit || on_bus : is_digit && on_bus && candidate->site->previous <= ' ';

        return stands_out ? hydro_matched(HYDRO_VERIFIED, length, HYDRO_WEAK) : no_match();
    }
    /* Frames of CHES start as "N!" does, and those of SL/T 427 as "h!". The lowest rank yields to them. */
    if (g_ascii_isalpha(text[0]) && text[1] == '\0' && !is_known)
        return hydro_matched(HYDRO_DAMAGED, length, HYDRO_WEAK);
    return hydro_matched(HYDRO_VERIFIED, length, HYDRO_FAIR);
}

static hydro_match_t match_reply(const candidate_t *candidate)
{
    const sdi12_line_t *line = &candidate->line;
    const sdi12_command_t *last = candidate->last;

    if (!candidate->starts_line)
        return no_match();
    if (line->is_damaged)
        return candidate->is_due ? hydro_matched(HYDRO_DAMAGED, line->length, HYDRO_WEAK) : no_match();

    /* After a stray byte it may be the end of a damaged line, which a fair match would cut. */
    bool stands_out = !candidate->site->follows_noise || (candidate->site->previous & 0x7F) == '\n';

    if (is_values(line->text))
        return hydro_matched(HYDRO_VERIFIED, line->length, stands_out ? HYDRO_FAIR : HYDRO_WEAK);

    bool may_request = (last && !candidate->site->follows_noise) || follows(candidate->site, '\n');

    if (candidate->is_due || sdi12_is_replier(last, line->text[0]) || (may_request && line->text[1] == '\0'))
        return hydro_matched(HYDRO_VERIFIED, line->length, HYDRO_WEAK);
    return no_match();
}

static hydro_match_t match_line(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    char first = (char)(bytes[0] & 0x7F);
    bool is_inner = site->follows_noise && sdi12_is_character(site->previous);

    /* Within a line only a command can start, and only at a digit. */
    if (is_inner && !site->resumes && !g_ascii_isdigit(first))
        return no_match();

    const sdi12_command_t *last = sdi12_last_command(site);

    if (!is_address(first) && !last && !follows(site, '!'))
        return no_match();

    bool is_open = last && !last->answered;
    bool may_reply = is_open && last->side != site->side;
    /* A command ends any reply that was under way (6.2.4.3 c). */
    bool is_cut_off = may_reply && site->continued && last->packet > site->held_from;
    bool starts_anew = may_reply && site->resumes && last->packet > site->held_to;
    candidate_t candidate;

    candidate.site = site;
    candidate.last = last;
    candidate.starts_line = !is_inner || starts_anew;
    candidate.is_due = candidate.starts_line && g_ascii_isalnum(first) &&
                       (follows(site, '!') || (is_open && sdi12_is_replier(last, first)));
    if (is_cut_off || (may_reply && !candidate.starts_line))
        return no_match();

    bool packet_is_due = candidate.is_due && (follows(site, '!') || last->row == SDI12_SEND_BINARY);
    sdi12_form_t form = sdi12_form_of(bytes, length, packet_is_due);

    if (form != SDI12_LINE && candidate.starts_line && g_ascii_isalnum(first)) {
        hydro_match_t match =
            sdi12_match_form(form, bytes, length, final, form == SDI12_PACKET ? packet_is_due : candidate.is_due);

        if (match.verdict != HYDRO_NO_FRAME)
            return match;
    }
    candidate.line = sdi12_read_line(bytes, length, candidate.is_due);

    const sdi12_line_t *line = &candidate.line;

    if (line->is_endless || (line->is_damaged && (!candidate.is_due || line->is_command)))
        return no_match();
    if (line->length == 0)
        return !final && may_go_on(&candidate) ? hydro_matched(HYDRO_NEED_MORE, 0, HYDRO_WEAK) : no_match();
    if (!is_address(first))
        return no_match();
    return line->is_command ? match_command(&candidate) : match_reply(&candidate);
}

/* The break counts only with a command behind it. */
static hydro_match_t match_break(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    if (length == 1)
        return !final && !site->follows_noise ? hydro_matched(HYDRO_NEED_MORE, 0, HYDRO_WEAK) : no_match();
    if (!is_address((char)(bytes[1] & 0x7F)))
        return no_match();

    sdi12_line_t line = sdi12_read_line(bytes + 1, length - 1, false);

    if (line.is_damaged || (line.length > 0 && !line.is_command))
        return no_match();

    hydro_site_t behind = *site;

    behind.previous = SDI12_BREAK;

    hydro_match_t match = match_line(bytes + 1, length - 1, final, &behind);

    match.length += match.length > 0;
    return match;
}

hydro_match_t sdi12_probe(const uint8_t *bytes, int length, bool final, const hydro_site_t *site)
{
    if (bytes[0] == SDI12_BREAK)
        return match_break(bytes, length, final, site);
    return sdi12_is_character(bytes[0]) ? match_line(bytes, length, final, site) : no_match();
}
