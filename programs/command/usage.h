/* What --help prints.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

const char *usage_text(void);
