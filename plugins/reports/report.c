/* Where reports write.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/report.h"

#include "common/frame/system.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <wsutil/report_message.h>

#define WRITE_FAILED 2 /* the status that tshark has for it */

void hydro_report_fail(const char *cause)
{
    report_failure("hydro: %s", cause);
    exit(WRITE_FAILED);
}

/* With -q, tshark neither flushes its output nor checks it. */
void hydro_report_write(GString *text)
{
    if (text->len > 0 && (fwrite(text->str, 1, text->len, stdout) < text->len || fflush(stdout) != 0)) {
        if (hydro_reader_has_left())
            exit(EXIT_SUCCESS);
        g_string_printf(text, "cannot write the report: %s", g_strerror(errno));
        hydro_report_fail(text->str);
    }
    g_string_truncate(text, 0);
}
