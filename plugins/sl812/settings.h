/* The basic configuration (appendix F), the run parameters, and the change of password (G.3.10).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/sl812/context.h"

void sl812_register_settings(const hydro_protocol_ids_t *ids);
sl812_part_t sl812_basic_config;
sl812_part_t sl812_run_parameters;
sl812_part_t sl812_old_password;
sl812_part_t sl812_new_password;
