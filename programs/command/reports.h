/* The commands that read their inputs as one: decode, readings, stations, report, images and convert.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "programs/command/options.h"

/* Each gives the exit status. */
int command_decode(options_t *options, GError **error);
int command_readings(options_t *options, GError **error);
int command_stations(options_t *options, GError **error);
int command_report(options_t *options, GError **error);
int command_images(options_t *options, GError **error);
int command_convert(options_t *options, GError **error);
