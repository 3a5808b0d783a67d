/* Writes what one or two ports hear as pcapng, until it is stopped or its reader leaves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/serial/port.h"

/* Writes the header, which Wireshark waits for before it hears of any failure. False if no more is to be written. */
bool listen_start(int pipe, const GPtrArray *names, GError **error);

void listen_to(int pipe, const GPtrArray *names, const port_settings_t *settings, GError **error);
