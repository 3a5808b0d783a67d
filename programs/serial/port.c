/* A serial port that is only listened to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/serial/port.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"

struct port {
    struct sp_port *port; /* NULL for a terminal that libserialport does not know */
    line_t line;
};

void port_list(GPtrArray *names, GPtrArray *descriptions)
{
    struct sp_port **ports;

    if (sp_list_ports(&ports) != SP_OK)
        return;
    for (struct sp_port **port = ports; *port; port++) {
        const char *description = sp_get_port_description(*port);

        g_ptr_array_add(names, line_text_in_utf8(sp_get_port_name(*port)));
        g_ptr_array_add(descriptions, line_text_in_utf8(description ? description : ""));
    }
    sp_free_port_list(ports);
}

static bool fail_for(enum sp_return result, GError **error)
{
    if (result == SP_ERR_FAIL)
        return line_fail(sp_last_error_code(), error);
    return fail(error, "it does not take these settings");
}

/* RTS turns on the transmitter of many RS-485 adapters. */
static enum sp_return configure(struct sp_port *port, const port_settings_t *settings)
{
    struct sp_port_config *config;
    enum sp_return result = sp_new_config(&config);

    if (result != SP_OK)
        return result;
    sp_set_config_baudrate(config, settings->baud);
    sp_set_config_bits(config, settings->bits);
    sp_set_config_parity(config, settings->parity);
    sp_set_config_stopbits(config, settings->stop_bits);
    sp_set_config_flowcontrol(config, SP_FLOWCONTROL_NONE);
    sp_set_config_rts(config, SP_RTS_OFF);
    sp_set_config_dtr(config, SP_DTR_OFF);
    result = sp_set_config(port, config);
    sp_free_config(config);
    return result;
}

static bool open_known(port_t *port, const port_settings_t *settings, GError **error)
{
    enum sp_return result = sp_open(port->port, SP_MODE_READ);

    if (result == SP_OK)
        result = configure(port->port, settings);
    if (result != SP_OK)
        return fail_for(result, error);
    line_adopt(&port->line, port->port);
    sp_flush(port->port, SP_BUF_INPUT);
    return true;
}

port_t *port_open(const char *name, const port_settings_t *settings, GError **error)
{
    port_t *port = g_new0(port_t, 1);

    if (line_reserve(&port->line, name, error)) {
        if (sp_get_port_by_name(name, &port->port) == SP_OK && line_hand_over(&port->line))
            open_known(port, settings, error);
        else
            line_configure(&port->line, settings, error);
    }
    if (!*error)
        return port;
    g_prefix_error(error, _("cannot open %s: "), name);
    port_close(port);
    return NULL;
}

int port_read(port_t *port, void *bytes, size_t room, unsigned milliseconds)
{
    return line_read(&port->line, port->port, bytes, room, milliseconds);
}

void port_close(port_t *port)
{
    line_release(&port->line);
    if (port->port) {
        sp_close(port->port);
        sp_free_port(port->port);
    }
    g_free(port);
}
