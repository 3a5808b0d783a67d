/* The charset in which Chinese Windows writes text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

/* For g_convert: GB18030, or GBK, its codes of two bytes, on a system that lacks that. */
const char *hydro_chinese_charset(void);
