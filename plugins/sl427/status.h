/* States and counters of stations and relays.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

void sl427_register_status(const hydro_protocol_ids_t *ids);
sl427_layout_t sl427_alarm_word;
sl427_layout_t sl427_status_word;
sl427_layout_t sl427_both_words;
sl427_layout_t sl427_counters;
sl427_layout_t sl427_relay_switches;
sl427_layout_t sl427_relay_state;
