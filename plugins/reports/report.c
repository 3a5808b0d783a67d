/* Where reports write.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/report.h"

#include <stdio.h>

void hydro_report_write(GString *text)
{
    (void)fwrite(text->str, 1, text->len, stdout); /* tshark checks the stream itself */
    g_string_truncate(text, 0);
}
