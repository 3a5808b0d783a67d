/* Messages in the chosen language, and labels in both.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/codecs/language.h"
#include "common/compat.h"
#include "common/tables/table.h"

/* Translates the format, and the clause in brackets that the message ends with. */
const char *hydro_say(wmem_allocator_t *pool, const char *format, va_list arguments) G_GNUC_PRINTF(2, 0);

/* In place of Wireshark's expert_add_info and expert_add_info_format. */
void hydro_expert(packet_info *pinfo, proto_item *item, expert_field *expert);
void hydro_expert_format(packet_info *pinfo, proto_item *item, expert_field *expert, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* As "Station (测站)"; or as it is, if it has no Chinese text. */
const char *hydro_label(wmem_allocator_t *pool, const char *english);

/* The same for what is registered, and the way back. */
const char *hydro_lasting_label(const char *english);
const char *hydro_english_summary(expert_field *expert);

/* For a message. */
const char *hydro_field_name(int hf);
const char *hydro_row_name(const hydro_row_t *row);
