/* The pictures, for File > Export Objects > HYDRO, --export-objects hydro,DIR and -z hydro,images,DIR.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "plugins/reports/report.h"

extern const hydro_report_t hydro_images_report;

/* Wireshark wants this while protocols register. */
void hydro_images_register(int proto);
