/* What libserialport leaves to each system: locks, causes, and terminals that it does not know.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <libserialport.h>
#include <stdbool.h>

typedef struct {
    int baud;
    int bits;
    enum sp_parity parity;
    int stop_bits;
} port_settings_t;

typedef struct {
    int file;
    bool is_own; /* else it is libserialport's */
} line_t;

/* Of a text in the system's charset. */
char *line_text_in_utf8(const char *text);

/* For an error code of the system. Gives false. */
bool line_fail(int code, GError **error);

/* Makes sure that it is a port and is free, before anything changes its settings. */
bool line_reserve(line_t *line, const char *name, GError **error);

/* Lets libserialport have it, if that can drive it. */
bool line_hand_over(line_t *line);
void line_adopt(line_t *line, struct sp_port *port);

/* Of a line that libserialport does not have. */
bool line_configure(const line_t *line, const port_settings_t *settings, GError **error);

int line_read(const line_t *line, struct sp_port *port, void *bytes, size_t room, unsigned milliseconds);
void line_release(line_t *line);
