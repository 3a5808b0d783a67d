/* How a modem names itself.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/dtu/identity.h"

static int hf_id;
static int hf_ip;

void dtu_add_id(hydro_frame_t *frame, hydro_place_t at)
{
    const char *id = hydro_get_text(frame, at);

    hydro_add_string(at, hf_id, id);
    hydro_frame_detail(frame, "modem %s", hydro_printable(frame, id));
}

void dtu_add_address(hydro_place_t at)
{
    proto_tree_add_item(at.tree, hf_ip, at.tvb, at.offset, 4, ENC_BIG_ENDIAN);
}

void dtu_register_identity(const hydro_protocol_ids_t *ids)
{
    static hf_register_info fields[] = {
        {&hf_id, {"Modem", "dtu.id", FT_STRING, BASE_NONE, NULL, 0, "Mostly the number of its SIM card", HFILL}},
        {&hf_ip, {"Address of the modem", "dtu.ip", FT_IPv4, BASE_NONE, NULL, 0, NULL, HFILL}},
    };

    hydro_register_fields(ids, fields);
}
