/* What Ctrl-C and SIGTERM do. They end an input that has no end of its own, and otherwise the command.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/running/stop.h"

#include "programs/base/system.h"
#include "programs/running/process.h"
#include "programs/running/scratch.h"
#include "programs/running/terminal.h"

#include <stdlib.h>

#define SIGNALLED 128
#define ECHO G_USEC_PER_SEC /* `timeout` sends its signal twice */

static int endless_inputs;
static int is_asked;

static void on_stop(int signal)
{
    static int64_t first;

    if (g_atomic_int_get(&is_asked) && g_get_monotonic_time() - first < ECHO)
        return;
    if (!g_atomic_int_get(&is_asked) && g_atomic_int_get(&endless_inputs) > 0) {
        first = g_get_monotonic_time();
        g_atomic_int_set(&is_asked, true);
        process_interrupt_live();
        return;
    }
    terminal_silence();
    scratch_freeze();
    process_kill_all();
    scratch_remove();
    _Exit(SIGNALLED + signal);
}

static void on_exit_of_command(void)
{
    terminal_clear();
    scratch_freeze();
    scratch_remove();
}

void stop_watch(void)
{
    (void)atexit(on_exit_of_command);
    system_on_stop(on_stop);
}

void stop_gently(bool begins)
{
    g_atomic_int_add(&endless_inputs, begins ? 1 : -1);
}

bool stop_is_asked(void)
{
    return g_atomic_int_get(&is_asked);
}
