/* An argument that is data, and not the name of a file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/typed.h"

#include "programs/base/text.h"
#include "programs/running/process.h"
#include "programs/running/scratch.h"
#include "programs/running/terminal.h"
#include "programs/running/wireshark.h"

#define SHORTEST_TRIED 8
#define SEGMENT "\\A(QN|ST)=.*&&"
#define FILE_NAME "^[^\\s\"'=]*\\.[A-Za-z]\\w{0,7}$"

/* Data for certain, if perhaps faulty data. */
#define SPELT                                                                                                          \
    "(?i)##\\d{4}[A-Z]|(?:\\b[0-9A-F]{2}H?(?:[ ,]|，)+){4}|(?:0x[0-9A-F]{1,2}\\W+){3}|(?:\\\\x[0-9A-F]{2}){3}"        \
    "|\\A(?!\\d{4}-\\d\\d?-\\d\\d?\\z)(?:[\\s,:_-]*+(?:0x)?[0-9A-F]{2})++\\W*\\z"                                      \
    "|\\A(?!\\d*\\z)(?![^./]*+[./]).*[0-9A-F]{16}"

bool typed_is_hex(const char *word)
{
    return text_matches("^(?:0[xX]|[0-9A-Fa-f,\\s-])++$", word) && strcmp(word, "-") != 0;
}

bool typed_is_certain(const char *text)
{
    return text_matches(SPELT, text);
}

static bool has_frame(const char *path)
{
    g_autoptr(GPtrArray) arguments = text_list();
    g_auto(wireshark_t) tshark = {0};

    text_add(arguments, WIRESHARK_AS_LOG, "-o", "hydro.logs:detect", "-r", path, "-q", NULL);
    return wireshark_prepare(&tshark, "tshark", arguments, NULL) &&
           process_ask(tshark.words, tshark.environment, NULL, NULL) == 0;
}

char *typed_save(const char *text, GError **error)
{
    g_autofree char *segment = text_captured(SEGMENT, text, 0);
    bool is_certain = segment || typed_is_certain(text);
    scratch_t scratch;

    if ((!is_certain && (strlen(text) < SHORTEST_TRIED || text_matches(FILE_NAME, text))) ||
        !scratch_open(&scratch, "", error))
        return NULL;
    if (segment) {
        g_autofree char *start = g_strdup_printf("##%04u", (unsigned)strlen(segment));

        terminal_tell("the argument lacks the start of a packet of HJ 212, which is taken to be %s", start);
        scratch_write(start, strlen(start), &scratch);
    }
    scratch_write(text, strlen(text), &scratch);

    g_autofree char *path = scratch_close(&scratch, error);

    return path && (is_certain || has_frame(path)) ? g_steal_pointer(&path) : NULL;
}
