/* GLib does not build without gettext. This one leaves its messages in English.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#define LC_MESSAGES LC_CTYPE

static inline char *ngettext(const char *one, const char *more, unsigned long count)
{
    return (char *)(count == 1 ? one : more);
}

#define gettext(text) ngettext(text, text, 1)
#define dgettext(domain, text) gettext(text)
#define dcgettext(domain, text, category) gettext(text)
#define dngettext(domain, one, more, count) ngettext(one, more, count)
#define textdomain(domain) gettext("messages")
#define bindtextdomain(domain, folder) gettext(folder)
#define bind_textdomain_codeset(domain, charset) gettext(charset)
