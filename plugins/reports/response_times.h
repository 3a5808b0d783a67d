/* Statistics > Service Response Time, and -z PROTOCOL,srt: a row for each kind of answer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

/* Wireshark wants this while protocols register. */
void hydro_response_times_register(int proto);
