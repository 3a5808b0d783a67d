/* The rows of -z hydro,check,json, and how they are shown: as text, as JSON and as JUnit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/findings.h"

#include "common/codecs/language.h"
#include "common/codecs/quote.h"
#include "programs/base/text.h"

#define MANY_STATIONS 10

static const char *const keys[FINDING_KEYS] = {"station", "name",        "protocol", "severity", "kind",
                                               "count",   "first_frame", "clause",   "message"};
static const char outside[] = N_("outside any frame");
static const char *const severities[] = {N_("error"), N_("warning"), N_("note")};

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

static char *owner_of(const finding_t *finding, const char *nobody)
{
    static const int parts[] = {FINDING_PROTOCOL, FINDING_STATION, FINDING_NAME};
    g_autoptr(GPtrArray) words = text_list();

    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        text_add(words, finding->cells[parts[i]], NULL);

    g_autofree char *owner = text_join(words, " ");

    return text_printable(*owner ? owner : nobody);
}

static void add_message(GString *text, const finding_t *finding)
{
    g_string_append_printf(text, ": %s", message_of(finding));
    if (finding->cells[FINDING_CLAUSE])
        g_string_append_printf(text, " (%s)", finding->cells[FINDING_CLAUSE]);
}

static char *describe(const finding_t *finding)
{
    g_autoptr(GString) text = g_string_new("");

    g_string_printf(text, _("%s %s, %u time%s"), _(finding->cells[FINDING_SEVERITY]), finding->cells[FINDING_KIND],
                    count_of(finding), TEXT_PLURAL(count_of(finding)));
    if (finding->cells[FINDING_FRAME])
        g_string_append_printf(text, _(", first in frame %s"), finding->cells[FINDING_FRAME]);
    add_message(text, finding);
    return text_printable(text->str);
}

static unsigned rank_of(const finding_t *finding)
{
    unsigned rank = 0;

    while (rank + 1 < G_N_ELEMENTS(severities) && strcmp(finding->cells[FINDING_SEVERITY], severities[rank]) != 0)
        rank++;
    return rank;
}

/* The findings of one kind and severity. */
typedef struct {
    const finding_t *first;
    unsigned count;
    unsigned stations;
    bool is_folded; /* a note that most stations share is not listed for each */
} kind_t;

static kind_t *kind_of(GArray *kinds, const finding_t *finding)
{
    for (unsigned i = 0; i < kinds->len; i++) {
        kind_t *kind = &g_array_index(kinds, kind_t, i);

        if (strcmp(kind->first->cells[FINDING_KIND], finding->cells[FINDING_KIND]) == 0 &&
            rank_of(kind->first) == rank_of(finding))
            return kind;
    }
    return &g_array_index(g_array_append_vals(kinds, &(kind_t){.first = finding}, 1), kind_t, kinds->len - 1);
}

static int by_weight(const void *first, const void *second)
{
    const kind_t *a = first;
    const kind_t *b = second;

    return rank_of(a->first) != rank_of(b->first) ? (int)rank_of(a->first) - (int)rank_of(b->first)
                                                  : (int)b->stations - (int)a->stations;
}

static void add_summary(GString *text, GArray *kinds, unsigned stations)
{
    g_array_sort(kinds, by_weight);
    g_string_append(text, _("  By kind\n"));
    for (unsigned i = 0; i < kinds->len; i++) {
        kind_t *kind = &g_array_index(kinds, kind_t, i);
        const char *remedy = hydro_remedy(kind->first->cells[FINDING_KIND]);
        g_autoptr(GString) line = g_string_new("");

        kind->is_folded =
            stations >= MANY_STATIONS && !finding_fails(kind->first, true) && 2 * kind->stations > stations;
        g_string_printf(line, _("%s %s, %u time%s"), _(kind->first->cells[FINDING_SEVERITY]),
                        kind->first->cells[FINDING_KIND], kind->count, TEXT_PLURAL(kind->count));
        if (kind->stations > 0)
            g_string_append_printf(line, _(" at %u station%s"), kind->stations, TEXT_PLURAL(kind->stations));
        g_string_append(line, kind->is_folded ? _(", not listed below") : "");
        add_message(line, kind->first);

        g_autofree char *safe = text_printable(line->str);

        g_string_append_printf(text, "    %s\n", safe);
        if (remedy)
            g_string_append_printf(text, "      %s\n", remedy);
    }
}

void findings_as_text(GString *text, const verdict_t *verdict, bool explains)
{
    g_autoptr(GArray) kinds = g_array_new(false, false, sizeof(kind_t));
    g_autoptr(GHashTable) stations = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree char *last_owner = NULL;
    unsigned totals[G_N_ELEMENTS(severities)] = {0};

    for (unsigned i = 0; i < verdict->findings->len; i++) {
        const finding_t *finding = verdict->findings->pdata[i];
        kind_t *kind = kind_of(kinds, finding);

        kind->count += count_of(finding);
        totals[rank_of(finding)] += count_of(finding);
        if (finding->cells[FINDING_STATION]) {
            kind->stations++;
            g_hash_table_add(stations, finding->cells[FINDING_STATION]);
        }
    }
    g_string_append_printf(text, _("%s: %u error%s, %u warning%s, %u note%s\n"), verdict->name, totals[0],
                           TEXT_PLURAL(totals[0]), totals[1], TEXT_PLURAL(totals[1]), totals[2],
                           TEXT_PLURAL(totals[2]));
    if (kinds->len > 0 && (explains || g_hash_table_size(stations) >= MANY_STATIONS))
        add_summary(text, kinds, g_hash_table_size(stations));
    for (unsigned i = 0; i < verdict->findings->len; i++) {
        if (kind_of(kinds, verdict->findings->pdata[i])->is_folded)
            continue;

        g_autofree char *description = describe(verdict->findings->pdata[i]);
        char *owner = owner_of(verdict->findings->pdata[i], _(outside));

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
    g_autofree char *owner = owner_of(finding, outside);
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
