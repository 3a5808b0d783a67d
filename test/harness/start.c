/* Starts libwireshark with the plugin built in, for the test programs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "test/harness/start.h"

#include <epan/epan.h>
#include <stdlib.h>
#include <wsutil/privileges.h>
#include <wsutil/report_message.h>

void plugin_register(void);

static G_GNUC_PRINTF(1, 0) void report(const char *format, va_list arguments)
{
    g_logv(NULL, G_LOG_LEVEL_ERROR, format, arguments);
}

static G_GNUC_PRINTF(1, 0) void warn(const char *format, va_list arguments)
{
    g_logv(NULL, G_LOG_LEVEL_INFO, format, arguments);
}

void test_start_wireshark(const char *program)
{
    static const struct report_message_routines routines = {.vreport_failure = report, .vreport_warning = warn};

    g_setenv("WIRESHARK_DEBUG_WMEM_OVERRIDE", "simple", true); /* so that the sanitizer sees each block */
    g_setenv("WIRESHARK_ABORT_ON_DISSECTOR_BUG", "1", false);
    ws_log_init(NULL);
    init_process_policies();
    g_free(configuration_init(program));
    init_report_message("test", &routines);
    wtap_init(false);
    plugin_register();
    if (!epan_init(NULL, NULL, false))
        abort();
}
