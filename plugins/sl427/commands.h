/* The link test (7.1), control commands (7.4) and pictures (7.3.17).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl427/cursor.h"

void sl427_register_commands(const hydro_protocol_ids_t *ids);
sl427_layout_t sl427_link_test;
sl427_layout_t sl427_done;
sl427_layout_t sl427_reset;
sl427_layout_t sl427_erasure;
sl427_layout_t sl427_actuator;
sl427_layout_t sl427_unit_on_duty;
sl427_layout_t sl427_picture_number;
sl427_layout_t sl427_picture;
