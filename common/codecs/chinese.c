/* The charset in which Chinese Windows writes text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/chinese.h"

#include <glib.h>

const char *hydro_chinese_charset(void)
{
    GIConv trial = g_iconv_open("UTF-8", "GB18030");

    if (trial == (GIConv)-1)
        return "GBK";
    g_iconv_close(trial);
    return "GB18030";
}
