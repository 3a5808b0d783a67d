/* A packet of a log as a record of Wireshark's: an exported PDU, with its line as its comment.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/packets.h"

#define LOG_NOTICES "hydro.log" /* the dissector of what is said about a log */

/* `file` is for the comment, or NULL. */
/* Marks the last packet of each stream, as the records will tell them apart. */
void log_mark_ends(log_packets_t *packets);

void log_fill_record(const log_packet_t *packet, const char *file, wtap_rec *record, Buffer *buffer);
