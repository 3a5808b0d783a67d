/* The module's entry, and the protocol "hydro", which stands for all of ours.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "common/frame/limits.h"
#include "common/frame/picture.h"
#include "common/frame/sources.h"
#include "common/links/envelope.h"
#include "common/links/exchange.h"
#include "common/links/hypotheses.h"
#include "common/links/learned_facts.h"
#include "common/links/losses.h"
#include "common/links/namesakes.h"
#include "common/links/pass_state.h"
#include "common/links/transfer.h"
#include "common/stream/deframer.h"
#include "common/tables/user_names.h"
#include "plugins/hydro/carriers.h"
#include "plugins/hydro/messages.h"
#include "plugins/hydro/protocols.h"
#include "plugins/hydro/tcp.h"
#include "plugins/hydro/usb.h"
#include "plugins/hydro/user0.h"
#include "plugins/logs/logs.h"
#include "plugins/modbus/registers.h"
#include "plugins/reports/images.h"
#include "plugins/reports/reports.h"
#include "plugins/reports/response_times.h"
#include "plugins/reports/thresholds.h"

#include <gmodule.h>

#include <epan/prefs.h>
#include <epan/tap.h>
#include <wsutil/report_message.h>

#define DEFAULT_ZONE "+08:00"

G_MODULE_EXPORT const char plugin_version[] = HYDRO_VERSION;
G_MODULE_EXPORT const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
G_MODULE_EXPORT const int plugin_want_minor = WIRESHARK_VERSION_MINOR;
G_MODULE_EXPORT uint32_t plugin_describe(void);
G_MODULE_EXPORT void plugin_register(void);

static hydro_protocol_ids_t hydro;
static const char *zone_preference = DEFAULT_ZONE;

enum {
    OF_SYSTEM,
    ENGLISH,
    CHINESE
};

static const enum_val_t languages[] = {
    {"system", "System", OF_SYSTEM},
    {"en", "English", ENGLISH},
    {"zh", "中文", CHINESE},
    {NULL, NULL, 0},
};
static int language_preference = OF_SYSTEM;

static void apply_preferences(void)
{
    hydro_choose_chinese(language_preference == OF_SYSTEM ? hydro_system_is_chinese() : language_preference == CHINESE);
    if (!hydro_zone_from_text(zone_preference, &hydro_zone)) {
        report_failure(P_("hydro.utc_offset: \"%s\" is no offset from UTC; using %s"), zone_preference, DEFAULT_ZONE);
        hydro_zone_from_text(DEFAULT_ZONE, &hydro_zone);
    }
}

static void register_protocols(void)
{
    hydro_suite_register(&hydro);

    module_t *preferences = prefs_register_protocol(hydro.proto, apply_preferences);

    prefs_register_string_preference(preferences, "utc_offset", "UTC offset of station clocks",
                                     "Station clocks carry no time zone. They are read in this one, written as +08:00.",
                                     &zone_preference);
    prefs_register_enum_preference(preferences, "language", "Language (语言)",
                                   "Of messages, findings and headings. What scripts read stays in English.",
                                   &language_preference, languages, false);
    apply_preferences();

    hydro_state_register();
    hydro_facts_register();
    hydro_losses_register();
    hydro_stream_register(&hydro);
    hydro_ft12_register(&hydro);
    hydro_envelope_register(&hydro, preferences);
    hydro_frame_register(&hydro);
    hydro_items_register(&hydro);
    hydro_hypotheses_register(&hydro);
    hydro_sources_register();
    hydro_exchange_register(&hydro);
    hydro_namesakes_register(&hydro);
    hydro_transfer_register(&hydro);
    hydro_picture_register(&hydro);
    hydro_names_register(preferences);
    modbus_register_table(&hydro, preferences);
    hydro_limits_register(&hydro, preferences);
    hydro_thresholds_register(preferences);
    hydro_images_register(hydro.proto);
    for (size_t i = 0; hydro_protocols[i]; i++) {
        hydro_protocol_register(hydro_protocols[i], hydro_frame_dissect);
        if (!hydro_protocols[i]->is_layer)
            hydro_response_times_register(hydro_protocols[i]->ids.proto);
    }
    hydro_carriers_register(&hydro);
    hydro_tcp_register(&hydro);
    hydro_messages_register(&hydro);
    hydro_usb_register(&hydro);
    hydro_user0_register(preferences);
    hydro_logs_register(&hydro, preferences, hydro_protocols);
}

static void register_handoffs(void)
{
    hydro_picture_handoff(&hydro);
    for (size_t i = 0; hydro_protocols[i]; i++)
        if (hydro_protocols[i]->handoff)
            hydro_protocols[i]->handoff(&hydro_protocols[i]->ids);
    hydro_carriers_handoff(&hydro);
    hydro_tcp_handoff();
    hydro_messages_handoff(&hydro);
    hydro_usb_handoff(&hydro);
}

uint32_t plugin_describe(void)
{
    return HYDRO_PLUGIN_KINDS;
}

void plugin_register(void)
{
    static const proto_plugin protocols = {register_protocols, register_handoffs};
    static const tap_plugin reports = {hydro_reports_register};

    proto_register_plugin(&protocols);
    tap_register_plugin(&reports);
}
