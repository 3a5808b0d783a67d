/* The packets that a log gives, and what is said about it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/logs/record.h"

/* Wireshark taps at most 5000 things a packet. The stream layer joins the frames that this cuts. */
#define LOG_LONGEST_PACKET 2048

typedef struct {
    log_origin_t origin;
    const char *bytes;
    uint32_t lead; /* if not 0, it is kept only if a sound frame stands in such a place */
    uint32_t turn; /* in which it was added */
    uint16_t length;
    bool is_notice; /* its bytes are words on data that was not read */
    bool is_stray;  /* it starts like no frame */
    bool is_text;
    bool is_cell;
    bool ends_stream;
} log_packet_t;

typedef struct {
    const char *name; /* of the file */
    GArray *list;     /* of log_packet_t */
    GStringChunk *bytes;
    size_t size;
    GHashTable *leads;   /* the places of sound frames */
    GHashTable *spoken;  /* the rows that were the text of a packet, and so hold no data of their own */
    GPtrArray *warnings; /* for standard error */
    unsigned unsaid;     /* those that there was no room for */
    int64_t cleared;     /* packets before those of the list */
    uint32_t last_lead;
    bool has_frame;
    char *failure; /* why the rest of the file is not read, or NULL */
} log_packets_t;

void log_packets_open(log_packets_t *packets, const char *name);
void log_packets_close(log_packets_t *packets);

/* `like` has all but the bytes. */
void log_add(log_packets_t *packets, const log_packet_t *like, const uint8_t *bytes, size_t length);

void log_learn_lead(log_packets_t *packets, uint32_t lead);
bool log_knows_lead(const log_packets_t *packets, uint32_t lead);

/* A line for standard error. */
void log_warn(log_packets_t *packets, uint32_t line, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The same, and a packet with an expert item: something that looks like data is not read. */
void log_notice(log_packets_t *packets, const log_origin_t *origin, const char *format, ...) G_GNUC_PRINTF(3, 4);

void log_fail(log_packets_t *packets, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Text of the file, made safe for a terminal. */
typedef struct {
    char text[112];
} log_quote_t;

log_quote_t log_quote(const char *start, const char *end);

/* Drops what was not borne out, and puts the rest in order. */
void log_packets_finish(log_packets_t *packets);

/* Forgets the packets and the warnings so far. */
void log_packets_clear(log_packets_t *packets);
