/* Addresses and ports, as logs write them. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

/* An address with its port. With `in_cells`, that may be the next cell. Gives its end, or NULL. */
const char *log_read_peer(const char *text, bool in_cells, log_peer_t *peer);

/* The same for an IPv4 address alone. */
const char *log_read_host(const char *text, log_peer_t *peer);
