/* The rows of -z hydro,check,json, and how they are shown: as text, as JSON and as JUnit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/findings.h"

#include "common/codecs/quote.h"
#include "programs/base/text.h"

static const char *const keys[FINDING_KEYS] = {"station", "name",        "protocol", "severity", "kind",
                                               "count",   "first_frame", "clause",   "message"};
static const char *const severities[] = {"error", "warning", "note"};

/* Reads a value as the plugin writes it: a string, a whole number, or null. */
static char *read_value(const char **next)
{
    const char *text = *next;

    if (*text != '"') {
        *next += strcspn(text, ",}");
        return g_ascii_isdigit(*text) ? g_strndup(text, (size_t)(*next - text)) : NULL;
    }

    GString *value = g_string_new("");

    for (text++; *text && *text != '"'; text++) {
        if (g_str_has_prefix(text, "\\u00") && g_ascii_isxdigit(text[4]) && g_ascii_isxdigit(text[5])) {
            g_string_append_c(value, (char)(g_ascii_xdigit_value(text[4]) << 4 | g_ascii_xdigit_value(text[5])));
            text += 5;
        } else {
            text += text[0] == '\\' && text[1];
            g_string_append_c(value, *text);
        }
    }
    *next = text + (*text == '"');
    return g_string_free(value, false);
}

void finding_free(void *data)
{
    finding_t *finding = data;

    for (int i = 0; i < FINDING_KEYS; i++)
        g_free(finding->cells[i]);
    g_free(finding);
}

finding_t *finding_from_json(const char *line)
{
    finding_t *finding = g_new0(finding_t, 1);
    int count = 0;

    for (; count < FINDING_KEYS; count++) {
        g_autofree char *key = g_strdup_printf("%s\"%s\": ", count == 0 ? "{" : ", ", keys[count]);

        if (!g_str_has_prefix(line, key))
            break;
        line += strlen(key);
        finding->cells[count] = read_value(&line);
    }
    if (count < FINDING_KEYS || !finding->cells[FINDING_SEVERITY] || !finding->cells[FINDING_KIND] ||
        !finding->cells[FINDING_COUNT])
        g_clear_pointer(&finding, finding_free);
    return finding;
}

finding_t *finding_new_error(const char *kind, const char *message)
{
    finding_t *finding = g_new0(finding_t, 1);

    finding->cells[FINDING_SEVERITY] = g_strdup(severities[0]);
    finding->cells[FINDING_KIND] = g_strdup(kind);
    finding->cells[FINDING_COUNT] = g_strdup("1");
    finding->cells[FINDING_MESSAGE] = g_strdup(message);
    return finding;
}

bool finding_fails(const finding_t *finding, bool is_strict)
{
    const char *severity = finding->cells[FINDING_SEVERITY];

    return strcmp(severity, severities[0]) == 0 || (is_strict && strcmp(severity, severities[1]) == 0);
}

static unsigned count_of(const finding_t *finding)
{
    return (unsigned)g_ascii_strtoull(finding->cells[FINDING_COUNT], NULL, 10);
}

static const char *message_of(const finding_t *finding)
{
    return finding->cells[FINDING_MESSAGE] ? finding->cells[FINDING_MESSAGE] : "";
}

static char *owner_of(const finding_t *finding)
{
    static const int parts[] = {FINDING_PROTOCOL, FINDING_STATION, FINDING_NAME};
    g_autoptr(GPtrArray) words = text_list();

    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        text_add(words, finding->cells[parts[i]], NULL);

    g_autofree char *owner = text_join(words, " ");

    return text_printable(*owner ? owner : "outside any frame");
}

static char *describe(const finding_t *finding)
{
    g_autoptr(GString) text = g_string_new("");

    g_string_printf(text, "%s %s, %u time%s", finding->cells[FINDING_SEVERITY], finding->cells[FINDING_KIND],
                    count_of(finding), TEXT_PLURAL(count_of(finding)));
    if (finding->cells[FINDING_FRAME])
        g_string_append_printf(text, ", first in frame %s", finding->cells[FINDING_FRAME]);
    g_string_append_printf(text, ": %s", message_of(finding));
    if (finding->cells[FINDING_CLAUSE])
        g_string_append_printf(text, " (%s)", finding->cells[FINDING_CLAUSE]);
    return text_printable(text->str);
}

void findings_as_text(GString *text, const verdict_t *verdict)
{
    g_autofree char *last_owner = NULL;

    g_string_append_printf(text, "%s: ", verdict->name);
    for (size_t i = 0; i < G_N_ELEMENTS(severities); i++) {
        unsigned total = 0;

        for (unsigned j = 0; j < verdict->findings->len; j++) {
            const finding_t *finding = verdict->findings->pdata[j];

            total += strcmp(finding->cells[FINDING_SEVERITY], severities[i]) == 0 ? count_of(finding) : 0;
        }
        g_string_append_printf(text, "%u %s%s%s", total, severities[i], TEXT_PLURAL(total),
                               i + 1 < G_N_ELEMENTS(severities) ? ", " : "\n");
    }
    for (unsigned i = 0; i < verdict->findings->len; i++) {
        g_autofree char *description = describe(verdict->findings->pdata[i]);
        char *owner = owner_of(verdict->findings->pdata[i]);

        if (g_strcmp0(owner, last_owner) != 0)
            g_string_append_printf(text, "  %s\n", owner);
        g_string_append_printf(text, "    %s\n", description);
        g_free(last_owner);
        last_owner = owner;
    }
}

void findings_as_json(GString *text, const verdict_t *verdict)
{
    for (unsigned i = 0; i < verdict->findings->len; i++) {
        const finding_t *finding = verdict->findings->pdata[i];

        for (int key = 0; key < FINDING_KEYS; key++) {
            g_string_append_printf(text, "%s\"%s\": ", key == 0 ? "{" : ", ", keys[key]);
            if (finding->cells[key] && (key == FINDING_COUNT || key == FINDING_FRAME))
                g_string_append(text, finding->cells[key]);
            else
                hydro_json_append(text, finding->cells[key]);
        }
        hydro_json_append(g_string_append(text, ", \"file\": "), verdict->name);
        g_string_append(text, "}\n");
    }
}

static void add_markup(GString *text, const char *format, ...) G_GNUC_PRINTF(2, 3);
static void add_markup(GString *text, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *markup = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);

    g_string_append(text, markup);
}

static void add_case(GString *text, const finding_t *finding, bool is_strict)
{
    g_autofree char *owner = owner_of(finding);
    g_autofree char *description = describe(finding);
    g_autofree char *message = text_printable(message_of(finding));

    add_markup(text, "    <testcase classname=\"%s\" name=\"%s\">\n", owner, finding->cells[FINDING_KIND]);
    if (finding_fails(finding, is_strict))
        add_markup(text, "      <failure type=\"%s\" message=\"%s\">%s</failure>\n", finding->cells[FINDING_SEVERITY],
                   message, description);
    else
        add_markup(text, "      <system-out>%s</system-out>\n", description);
    g_string_append(text, "    </testcase>\n");
}

void findings_as_suite(GString *text, const verdict_t *verdict, bool is_strict)
{
    g_autofree char *failure = verdict->failure ? text_printable(verdict->failure->message) : NULL;
    unsigned failures = 0;

    for (unsigned i = 0; i < verdict->findings->len; i++)
        failures += finding_fails(verdict->findings->pdata[i], is_strict);
    add_markup(text, "  <testsuite name=\"%s\" tests=\"%u\" failures=\"%u\" errors=\"%d\">\n", verdict->name,
               verdict->findings->len + 1, failures, failure ? 1 : 0);
    add_markup(text, "    <testcase classname=\"%s\" name=\"has frames\"%s>\n", verdict->name, failure ? "" : " /");
    if (failure)
        add_markup(text, "      <error message=\"%s\" />\n    </testcase>\n", failure);
    for (unsigned i = 0; i < verdict->findings->len; i++)
        add_case(text, verdict->findings->pdata[i], is_strict);
    g_string_append(text, "  </testsuite>\n");
}
