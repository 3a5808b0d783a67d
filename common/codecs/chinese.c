/* The charset in which Chinese Windows writes text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/chinese.h"

#include <glib.h>

static void *find_charset(void *unused G_GNUC_UNUSED)
{
    GIConv trial = g_iconv_open("UTF-8", "GB18030");

    if (trial == (GIConv)-1)
        return "GBK";
    g_iconv_close(trial);
    return "GB18030";
}

const char *hydro_chinese_charset(void)
{
    static GOnce once = G_ONCE_INIT;

    return g_once(&once, find_charset, NULL);
}
