/* A serial port that is only listened to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/serial/line.h"

typedef struct port port_t;

/* In UTF-8, as Wireshark drops any other line. */
void port_list(GPtrArray *names, GPtrArray *descriptions);

port_t *port_open(const char *name, const port_settings_t *settings, GError **error);

/* Gives the count of bytes, 0 if none came in time, or -1 if the port is gone. */
int port_read(port_t *port, void *bytes, size_t room, unsigned milliseconds);
void port_close(port_t *port);
