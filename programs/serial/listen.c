/* Writes what one or two ports hear as pcapng, until it is stopped or its reader leaves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/serial/listen.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/pcapng.h"
#include "programs/base/system.h"
#include "programs/base/text.h"

#include <errno.h>

#define POLL 200 /* milliseconds between looks at whether to stop */
/* USB adapters hand bytes over in bursts, up to 16 ms apart. A longer silence ends a record. */
#define SHORTEST_SILENCE 20000
#define SILENCE_IN_BITS 40
#define LONGEST_RECORD 2048
#define LONGEST_WAIT G_USEC_PER_SEC /* for which a line that is never silent goes unseen */
#define MOST_PORTS 2

/* Of an exported PDU. */
#define DISSECTOR_TAG "\0\x0C\0\x08hydro\0\0\0"
#define DIRECTION_TAG "\0\x23\0\x04\0\0\0"
#define END_TAG "\0\0\0\0"
#define APPEND(bytes, literal) g_byte_array_append(bytes, (const uint8_t *)(literal), sizeof(literal) - 1)

typedef struct {
    const char *name;
    port_t *port;
    GAsyncQueue *bursts;
    GThread *thread;
    int direction; /* as an exported PDU has it, or -1 */
} listener_t;

typedef struct {
    const listener_t *listener;
    int64_t time;
    int length; /* -1 if the port is gone */
    uint8_t bytes[LONGEST_RECORD];
} burst_t;

static int is_stopped;

static void on_stop(int signal G_GNUC_UNUSED)
{
    g_atomic_int_set(&is_stopped, true);
}

static void *hear(void *data)
{
    const listener_t *listener = data;
    burst_t burst = {.listener = listener};

    while (burst.length >= 0 && !g_atomic_int_get(&is_stopped)) {
        burst.length = port_read(listener->port, burst.bytes, sizeof burst.bytes, POLL);
        burst.time = g_get_real_time();
        if (burst.length != 0)
            g_async_queue_push(listener->bursts, g_memdup2(&burst, sizeof burst));
    }
    return NULL;
}

static bool write_record(int pipe, const burst_t *record)
{
    g_autoptr(GByteArray) pdu = APPEND(g_byte_array_new(), DISSECTOR_TAG);
    g_autoptr(GByteArray) block = g_byte_array_new();

    if (record->listener->direction >= 0)
        g_byte_array_append(APPEND(pdu, DIRECTION_TAG), &(uint8_t){(uint8_t)record->listener->direction}, 1);
    g_byte_array_append(APPEND(pdu, END_TAG), record->bytes, (unsigned)record->length);
    pcapng_packet(block, (uint64_t)record->time, pdu->data, pdu->len, pdu->len);
    return system_write(pipe, block->data, block->len);
}

static bool belongs(const burst_t *record, const burst_t *burst)
{
    return burst->listener == record->listener && burst->length > 0 &&
           record->length + burst->length <= LONGEST_RECORD && burst->time - record->time < LONGEST_WAIT;
}

/* Joins bursts until the line falls silent or turns round, so that a frame is usually one record. */
static bool write_records(int pipe, GAsyncQueue *bursts, uint64_t silence, GError **error)
{
    g_autofree burst_t *held = NULL;

    while (held || g_async_queue_length(bursts) > 0 ||
           !(g_atomic_int_get(&is_stopped) || system_reader_has_left(pipe))) {
        g_autofree burst_t *burst = g_async_queue_timeout_pop(bursts, held ? silence : POLL * 1000ULL);

        if (held && burst && belongs(held, burst)) {
            memcpy(held->bytes + held->length, burst->bytes, (size_t)burst->length);
            held->length += burst->length;
            continue;
        }
        if (held && !write_record(pipe, held))
            return errno == EPIPE || fail_to(error, "write", _("to Wireshark"));
        if (burst && burst->length < 0)
            return fail(error, "%s was unplugged, or another program reads it; what came before is kept",
                        burst->listener->name);
        g_free(held);
        held = g_steal_pointer(&burst);
    }
    return true;
}

bool listen_start(int pipe, const GPtrArray *names, GError **error)
{
    g_autoptr(GByteArray) section = g_byte_array_new();
    g_autoptr(GByteArray) interface = g_byte_array_new();
    g_autofree char *joined = text_join(names, _(" and "));
    g_autofree char *name = text_in_utf8(joined);

    pcapng_section(section);
    pcapng_interface(interface, PCAPNG_EXPORTED_PDU, name, PCAPNG_MICROSECONDS);
    g_byte_array_append(section, interface->data, interface->len);
    return system_write(pipe, section->data, section->len) ||
           (errno != EPIPE && fail_to(error, "write", _("to Wireshark")));
}

void listen_to(int pipe, const GPtrArray *names, const port_settings_t *settings, GError **error)
{
    g_autoptr(GAsyncQueue) bursts = g_async_queue_new_full(g_free);
    listener_t listeners[MOST_PORTS] = {0};
    unsigned count = 0;

    system_on_stop(on_stop);
    for (port_t *port; count < MIN(names->len, MOST_PORTS) && (port = port_open(names->pdata[count], settings, error));
         count++) {
        /* One port on a bus hears both directions. */
        listeners[count] =
            (listener_t){names->pdata[count], port, bursts, .direction = names->len == 1 ? -1 : count == 0};
        listeners[count].thread = g_thread_new("port", hear, &listeners[count]);
    }
    if (!*error)
        write_records(pipe, bursts, (uint64_t)MAX(SHORTEST_SILENCE, SILENCE_IN_BITS * G_USEC_PER_SEC / settings->baud),
                      error);
    on_stop(0);
    for (unsigned i = 0; i < count; i++) {
        g_thread_join(listeners[i].thread);
        port_close(listeners[i].port);
    }
}
