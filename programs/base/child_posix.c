/* Another program: the side of POSIX.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/base/child.h"

#include "programs/base/system.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

#define SIGNALLED 128

static void prepare_child(void *is_apart)
{
    (void)signal(SIGPIPE, SIG_DFL);
    if (!is_apart)
        return;
    setpgid(0, 0);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM); /* or a capture would outlive a command that is killed */
#endif
}

bool child_spawn(char **words, char **environment, child_t *child, GError **error)
{
    int *ends[G_N_ELEMENTS(child->pipes)];

    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++)
        ends[i] = child->pipes[i] == -1 ? NULL : &child->pipes[i];
    /* An option may name a descriptor that the shell has opened. */
    return g_spawn_async_with_pipes(NULL, words, environment,
                                    G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_SEARCH_PATH | G_SPAWN_LEAVE_DESCRIPTORS_OPEN |
                                        G_SPAWN_CLOEXEC_PIPES | (ends[SYSTEM_INPUT] ? 0 : G_SPAWN_CHILD_INHERITS_STDIN),
                                    prepare_child, GINT_TO_POINTER(child->is_apart), &child->id, ends[SYSTEM_INPUT],
                                    ends[SYSTEM_OUTPUT], ends[SYSTEM_ERRORS], error);
}

void child_interrupt(const child_t *child, bool is_stop G_GNUC_UNUSED)
{
    kill(child->id, SIGINT);
}

void child_kill(const child_t *child)
{
    kill(child->is_apart ? -child->id : child->id, child->is_apart ? SIGKILL : SIGTERM);
}

int child_wait(const child_t *child)
{
    siginfo_t end = {0};

    while (waitid(P_PID, (id_t)child->id, &end, WEXITED | WNOWAIT) != 0 && errno == EINTR)
        continue;
    if (child->is_apart) /* a dumpcap that it has left would hold our pipes open */
        kill(-child->id, SIGTERM);
    waitpid(child->id, NULL, 0);
    return end.si_status + (end.si_code == CLD_EXITED ? 0 : SIGNALLED);
}

void child_close(child_t *child)
{
    g_spawn_close_pid(child->id);
}

void child_hand_over(char **words, char **environment)
{
    g_autofree char *program = g_find_program_in_path(words[0]);

    (void)signal(SIGPIPE, SIG_DFL);
    execve(program ? program : words[0], words, environment);
}
