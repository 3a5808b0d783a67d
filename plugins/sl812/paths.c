/* Only a broker that passes messages on has a prescribed topic (7.4.1.2). Under any other, a body is taken if it
 * starts as a report does: with a send time, a station and an observation time, each in its place.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/paths.h"

#include "common/links/learned_facts.h"
#include "plugins/sl812/byte_order.h"
#include "plugins/sl812/control.h"
#include "plugins/sl812/marks.h"

#define CONTROL_BYTES 64 /* of an ASCII body that must be hex digits */
#define TIME_BYTES 5

/* The last report of a link, or of a station. */
typedef struct {
    uint16_t serial;
    uint16_t function;
    uint8_t station[SL812_ADDRESS_BYTES + 1];
} report_t;

typedef struct {
    const char *text;
    size_t length;
} level_t;

static bool read_station(level_t level, sl812_implied_t *header)
{
    return level.length / 2 == SL812_ADDRESS_BYTES && level.length % 2 == 0 &&
           hydro_bytes_from_hex((const uint8_t *)level.text, SL812_ADDRESS_BYTES, header->station);
}

/* Two characters are hex digits, as in the ASCII header. */
static bool read_centre(level_t level, sl812_implied_t *header)
{
    char *end;

    header->centre = (int)MIN(g_ascii_strtoull(level.text, &end, level.length == 2 ? 16 : 10), INT_MAX);
    return g_ascii_isxdigit(*level.text) && level.length <= 3 && end == level.text + level.length &&
           header->centre <= UINT8_MAX;
}

/* As 32, 32H or 0x32. */
static bool read_function(level_t level, sl812_implied_t *header)
{
    bool prefixed = level.length == 4 && g_ascii_strncasecmp(level.text, "0x", 2) == 0;
    uint8_t function;

    if (!(level.length == 2 || prefixed || (level.length == 3 && g_ascii_toupper(level.text[2]) == 'H')) ||
        !hydro_bytes_from_hex((const uint8_t *)level.text + (prefixed ? 2 : 0), 1, &function))
        return false;
    header->function = function;
    return true;
}

/* By its last three levels, since a broker or a server often puts its own before them. */
static bool read_path(const char *path, sl812_implied_t *header)
{
    const char *end = path + strcspn(path, "?");
    level_t levels[3];

    for (int i = 2; i >= 0; i--) {
        const char *start = end;

        while (start > path && start[-1] != '/')
            start--;
        levels[i] = (level_t){start, (size_t)(end - start)};
        end = start - (start > path);
    }
    header->direction = read_station(levels[1], header) ? HYDRO_UP : HYDRO_DOWN;
    return read_function(levels[2], header) &&
           (header->direction == HYDRO_UP ? read_centre(levels[0], header)
                                          : read_station(levels[0], header) && read_centre(levels[1], header));
}

static bool starts_body(const sl812_implied_t *header, const uint8_t *bytes, int length)
{
    if (sl812_is_control(header->function) && length > SL812_STAMP_BYTES)
        return sl812_fits_control(header->function, bytes, length);
    /* A report with a wrong clock still shows by its address group. */
    return length >= SL812_STAMP_BYTES &&
           (sl812_send_time(bytes, false) != HYDRO_NO_TIME ||
            (length == SL812_STAMP_BYTES && sl812_send_time(bytes, true) != HYDRO_NO_TIME) ||
            (length > SL812_STAMP_BYTES + 2 && hydro_is_filled(bytes + SL812_STAMP_BYTES, 2, SL812_GUIDE_STATION)));
}

static bool read_by_path(const char *path, const uint8_t *bytes, int length, sl812_implied_t *header)
{
    uint8_t decoded[CONTROL_BYTES];

    if (!read_path(path, header))
        return false;

    int count = MIN(length / 2, sl812_is_control(header->function) ? CONTROL_BYTES : SL812_STAMP_BYTES);

    header->ascii = hydro_bytes_from_hex(bytes, (size_t)count, decoded) &&
                    starts_body(header, decoded, sl812_is_control(header->function) ? length / 2 : count);
    return header->ascii || starts_body(header, bytes, length);
}

static bool is_time(const uint8_t *bcd, bool low_first)
{
    uint8_t reversed[TIME_BYTES];
    hydro_clock_t clock;

    return !hydro_clock_from_bcd(low_first ? hydro_reverse(bcd, TIME_BYTES, reversed) : bcd, TIME_BYTES, &clock);
}

static bool read_hex_report(const uint8_t *bytes, int length, sl812_implied_t *header)
{
    const uint8_t *station = bytes + SL812_STAMP_BYTES + 2;
    int time = SL812_STAMP_BYTES + 2 + SL812_ADDRESS_BYTES;

    if (length < time + 1 + 2 + TIME_BYTES + 2 || !hydro_is_filled(station - 2, 2, SL812_GUIDE_STATION))
        return false;
    time += bytes[time] != SL812_GUIDE_TIME; /* the class */

    const uint8_t *first = bytes + time + 2 + TIME_BYTES;

    memcpy(header->station, station, SL812_ADDRESS_BYTES);
    header->function = first[0] == SL812_GUIDE_STEP || (first[0] == 0x18 && first[1] == SL812_GUIDE_STEP)
                           ? SL812_SOME_SERIES
                           : SL812_SOME_REPORT;
    header->is_picture = first[0] == SL812_GUIDE_PICTURE;
    return hydro_is_filled(bytes + time, 2, SL812_GUIDE_TIME) &&
           (sl812_has_send_time(bytes) || is_time(bytes + time + 2, false) || is_time(bytes + time + 2, true));
}

static bool read_ascii_report(const uint8_t *bytes, int length, sl812_implied_t *header)
{
    static GRegex *start;
    GMatchInfo *match;

    if (!start)
        start =
            g_regex_new("^[0-9A-Fa-f]{4}[0-9]{12} ?ST ([0-9A-Fa-f]{10}) (?:[A-Z] )?TT [0-9]{10,15} (DR[DHN][0-9]|PIC|)",
                        G_REGEX_RAW, 0, NULL);
    header->ascii = g_regex_match_full(start, (const char *)bytes, MIN(length, CONTROL_BYTES), 0, 0, &match, NULL);
    if (header->ascii) {
        int station;
        int first;
        int end;

        g_match_info_fetch_pos(match, 1, &station, NULL);
        g_match_info_fetch_pos(match, 2, &first, &end);
        hydro_bytes_from_hex(bytes + station, SL812_ADDRESS_BYTES, header->station);
        header->function = end > first && bytes[first] == 'D' ? SL812_SOME_SERIES : SL812_SOME_REPORT;
        header->is_picture = end > first && bytes[first] == 'P';
    }
    g_match_info_free(match);
    return header->ascii;
}

static hydro_subject_t report_on_link(const hydro_site_t *site)
{
    static const char topic;

    return (hydro_subject_t){&topic, "", site->link};
}

static hydro_subject_t report_of_station(const uint8_t *station)
{
    static const char topic;

    return (hydro_subject_t){&topic, "", (uint64_t)station[0] << 32 | hydro_binary_value(station + 1, 4)};
}

void sl812_expect_acknowledgement(const hydro_frame_t *frame, const sl812_implied_t *header, int serial)
{
    report_t report = {(uint16_t)serial, (uint16_t)header->function, {0}};

    memcpy(report.station, header->station, SL812_ADDRESS_BYTES);
    hydro_learn(frame->pinfo, &frame->site, report_on_link(&frame->site), &report, sizeof report);
    hydro_learn(frame->pinfo, &frame->site, report_of_station(header->station), &report, sizeof report);
}

/* Of the station that a level of the path names, or else of the link. */
static const report_t *last_report(const char *path, const hydro_site_t *site)
{
    const report_t *report = NULL;
    sl812_implied_t named;

    for (level_t level = {path, 0}; *level.text && !report;
         level.text += level.length + (level.text[level.length] != '\0')) {
        level.length = strcspn(level.text, "/");
        if (read_station(level, &named))
            report = hydro_known(site, report_of_station(named.station)).value;
    }
    return report ? report : hydro_known(site, report_on_link(site)).value;
}

static bool read_acknowledgement(const char *path, const uint8_t *bytes, int length, const hydro_site_t *site,
                                 sl812_implied_t *header)
{
    uint8_t decoded[SL812_STAMP_BYTES];

    header->ascii = length == 2 * SL812_STAMP_BYTES && hydro_bytes_from_hex(bytes, SL812_STAMP_BYTES, decoded);
    if (!header->ascii && length != SL812_STAMP_BYTES)
        return false;

    const uint8_t *stamp = header->ascii ? decoded : bytes;
    const report_t *report = last_report(path, site);
    uint16_t serial = (uint16_t)hydro_binary_value(stamp, SL812_SERIAL_BYTES);

    if (!report || !((serial == report->serial && sl812_send_time(stamp, false) != HYDRO_NO_TIME) ||
                     (GUINT16_SWAP_LE_BE(serial) == report->serial && sl812_send_time(stamp, true) != HYDRO_NO_TIME)))
        return false;
    memcpy(header->station, report->station, SL812_ADDRESS_BYTES);
    header->direction = HYDRO_DOWN;
    header->function = report->function;
    return true;
}

bool sl812_imply_header(const char *path, const uint8_t *bytes, int length, const hydro_site_t *site,
                        sl812_implied_t *header)
{
    *header = (sl812_implied_t){0};
    if (read_by_path(path, bytes, length, header))
        return true;
    *header = (sl812_implied_t){.direction = HYDRO_UP, .centre = -1};
    return read_hex_report(bytes, length, header) || read_acknowledgement(path, bytes, length, site, header) ||
           (length > 2 * SL812_STAMP_BYTES && g_ascii_isxdigit(bytes[0]) && read_ascii_report(bytes, length, header));
}
