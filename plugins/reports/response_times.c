/* Statistics > Service Response Time, and -z PROTOCOL,srt: a row for each kind of answer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/response_times.h"

#include "common/frame/frame.h"

#include <epan/srt_table.h>

#define MAX_ROWS 256

static void init(struct register_srt *srt, GArray *tables)
{
    int proto = get_srt_proto_id(srt);

    init_srt_table(proto_get_protocol_short_name(find_protocol_by_id(proto)), NULL, tables, 0, "Answer", NULL,
                   GINT_TO_POINTER(proto));
}

static tap_packet_status add_frame(void *data, packet_info *pinfo, epan_dissect_t *edt _U_, const void *tapped,
                                   tap_flags_t flags _U_)
{
    const hydro_frame_t *frame = tapped;
    srt_stat_table *table = g_array_index(((srt_data_t *)data)->srt_array, srt_stat_table *, 0);
    int row = 0;
    nstime_t asked;

    if (frame->answers == HYDRO_NO_REQUEST || frame->protocol->ids.proto != GPOINTER_TO_INT(table->table_specific_data))
        return TAP_PACKET_DONT_REDRAW;

    const char *name =
        wmem_strdup_printf(pinfo->pool, "%s %s", frame->direction == HYDRO_UP ? "Up" : "Down", frame->title);

    while (row < table->num_procs && g_strcmp0(table->procedures[row].procedure, name) != 0)
        row++;
    if (row == MAX_ROWS)
        return TAP_PACKET_DONT_REDRAW;
    if (row == table->num_procs)
        init_srt_table_row(table, row, name);
    nstime_delta(&asked, &pinfo->abs_ts, &frame->response_time);
    add_srt_table_data(table, row, &asked, pinfo);
    return TAP_PACKET_REDRAW;
}

void hydro_response_times_register(int proto)
{
    register_srt_table(proto, HYDRO_TAP, 1, add_frame, init, NULL);
}
