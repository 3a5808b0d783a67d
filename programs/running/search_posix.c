/* Where Wireshark's programs are looked for: the side of POSIX.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "programs/running/search.h"

const char search_failure[] = N_("not on the PATH");

char *search_in(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);

    return g_find_program_in_path(path);
}

char *search_everywhere(const char *name)
{
    return g_find_program_in_path(name);
}
