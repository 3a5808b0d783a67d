/* File > Export Objects > HYDRO, and --export-objects hydro,DIR.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/compat.h"

/* Wireshark wants this while protocols register. */
void hydro_images_register(int proto);
