/* Addresses and ports, as logs write them. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/logs/peers.h"

#include <wsutil/inet_addr.h>

static const char *read_address(const char *text, log_peer_t *peer)
{
    int part;

    if (log_take(&text, '[')) {
        char address[WS_INET6_ADDRSTRLEN] = "";
        size_t length = strspn(text, "0123456789abcdefABCDEF:.");

        if (text[length] != ']' || length >= sizeof address || text[length + 1] != ':')
            return NULL;
        memcpy(address, text, length);
        peer->size = sizeof peer->address;
        return ws_inet_pton6(address, (ws_in6_addr *)peer->address) ? text + length + 1 : NULL;
    }
    for (peer->size = 0; peer->size < 4; peer->address[peer->size++] = (uint8_t)part)
        if ((peer->size > 0 && !log_take(&text, '.')) || !log_take_number(&text, 1, 3, &part) || part > UINT8_MAX)
            return NULL;
    return text;
}

/* After an address: a colon, the next cell, a key of its own, or a comma as Python prints a pair. */
static bool take_port(const char **text, bool in_cells, log_peer_t *peer)
{
    const char *key = *text + strspn(*text, "\"', ");
    int port;

    if (g_ascii_strncasecmp(key, "port", strlen("port")) == 0) {
        *text = key + strlen("port") + strspn(key + strlen("port"), "\"':= ");
    } else {
        log_take(text, ' ');
        if (!log_take(text, ':') && !(in_cells && (log_take(text, ',') || log_take(text, '\t'))) &&
            !(log_take(text, '\'') && log_take(text, ',')))
            return false;
        log_take(text, ' ');
    }
    if (!log_take_number(text, 1, 5, &port) || port > UINT16_MAX || g_ascii_isalpha(**text))
        return false;
    peer->port = (uint16_t)port;
    return true;
}

const char *log_read_peer(const char *text, bool in_cells, log_peer_t *peer)
{
    *peer = (log_peer_t){0};
    text = read_address(text, peer);
    return text && take_port(&text, in_cells, peer) ? text : NULL;
}

const char *log_read_host(const char *text, log_peer_t *peer)
{
    *peer = (log_peer_t){0};
    text = g_ascii_isdigit(*text) ? read_address(text, peer) : NULL;
    return text && *text != '.' && !g_ascii_isalnum(*text) ? text : NULL;
}
