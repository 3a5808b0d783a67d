/* Takes our own options and the inputs out of a command line. The rest goes to tshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/command/options.h"

#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/text.h"
#include "programs/running/wireshark.h"

/* The letters of tshark's options, and those of Wireshark's that take a value. */
#define FLAGS "2DgILlnpPqQvVx"
#define VALUED "aAbBcCdeEfFGHijJkKMNoOrRsStTuUwWXyYz"
#define VALUED_IN_WINDOW "aAbBcCdfFgiJKmNoPrRstuwXyYz"

#define PRINTING "OPTVx"
#define OF_PRINTING "Stu"
#define OF_LOGS "Co" /* they may set the zone */

static const struct {
    const char *name;
    option_t option;
    bool has_value;
    const char *alias; /* tshark's name for it */
} own_options[] = {
    {"--json", OPTION_JSON, false, NULL},
    {"--unique", OPTION_UNIQUE, false, NULL},
    {"--strict", OPTION_STRICT, false, NULL},
    {"--wide", OPTION_WIDE, false, NULL},
    {"--explain", OPTION_EXPLAIN, false, NULL},
    {"--follow", OPTION_FOLLOW, false, NULL},
    {"--output", OPTION_OUTPUT, true, NULL},
    {"--junit", OPTION_JUNIT, true, NULL},
    {"--ignore", OPTION_IGNORE, true, NULL},
    {"--filter", OPTION_FILTER, true, NULL},
    {"--display-filter", OPTION_FILTER, true, "-Y"},
    {"--interface", OPTION_INTERFACE, true, "-i"},
    {"--read-file", OPTION_READ, true, "-r"},
};

typedef struct {
    options_t *options;
    const char *command;
    unsigned accepted;
    char **next;
    char *help;         /* of tshark, once it is needed */
    const char *format; /* an option that shapes what is printed of packets */
} parser_t;

static const char *take_value(parser_t *parser, const char *name, const char *attached, GError **error)
{
    const char *value = attached ? attached : *parser->next ? *parser->next++ : NULL;

    if (!value)
        fail(error, "%s needs a value", name);
    return value;
}

static void add_filter(options_t *options, const char *filter)
{
    g_autofree char *before = options->filter;

    options->filter = g_strdup_printf("%s%s(%s)", before ? before : "", before ? " && " : "", filter);
}

static void keep_own(options_t *options, option_t option, const char *value)
{
    options->given |= option;
    if (option == OPTION_OUTPUT)
        options->output = value;
    else if (option == OPTION_JUNIT)
        options->junit = value;
    else if (option == OPTION_IGNORE)
        text_add(options->ignored, value, NULL);
    else if (option == OPTION_FILTER)
        add_filter(options, value);
    else if (option == OPTION_READ || (option == OPTION_INTERFACE && strcmp(value, "-") == 0))
        text_add(options->words, value, NULL);
    else if (option == OPTION_INTERFACE) {
        text_add(options->interfaces, value, NULL);
        text_add(options->tshark, "-i", value, NULL);
    }
}

/* Gives whether it is one of ours, even if that fails. */
static bool take_own(parser_t *parser, const char *name, const char *attached, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(own_options); i++) {
        if (strcmp(name, own_options[i].name) != 0 && g_strcmp0(name, own_options[i].alias) != 0)
            continue;
        if (own_options[i].alias && parser->accepted & OPTION_WINDOW)
            return false;

        const char *value = own_options[i].has_value ? take_value(parser, name, attached, error) : "";

        if (!((parser->accepted | OPTION_READ) & own_options[i].option))
            fail(error, "%s has no option %s", parser->command, name);
        else if (own_options[i].has_value ? value && !*value : attached != NULL)
            fail(error, "%s %s value", name, own_options[i].has_value ? _("needs a") : _("takes no"));
        else if (value)
            keep_own(parser->options, own_options[i].option, value);
        return true;
    }
    return false;
}

/* Each version of tshark adds some, so its help says which there are, and which take a value. */
static void take_long(parser_t *parser, const char *word, GError **error)
{
    const char *equals = strchr(word, '=');
    g_autofree char *name = g_strndup(word, strcspn(word, "="));
    g_autofree char *escaped = g_regex_escape_string(name, -1);
    g_autofree char *pattern = g_strdup_printf("^ {1,3}(?:-.*, )?%s[\\w-]*( <|=|)", escaped);

    if (take_own(parser, name, equals ? equals + 1 : NULL, error))
        return;
    if (!parser->help && !(parser->help = wireshark_ask("--help", NULL, error)))
        return;

    g_autofree char *after = text_captured(pattern, parser->help, 1);
    g_autofree char *safe = text_printable(name);

    if (!after && !(parser->accepted & OPTION_WINDOW))
        fail(error, "unknown option %s; `hydrowire --help` lists ours", safe);
    text_add(parser->options->tshark, word, after && *after && !equals ? take_value(parser, name, NULL, error) : NULL,
             NULL);
    parser->options->prints = parser->options->prints || text_matches("^--(print|hexdump)", name);
    parser->format = strcmp(name, "--color") == 0 ? word : parser->format;
}

static void take_letters(parser_t *parser, const char *word, GError **error)
{
    options_t *options = parser->options;
    bool is_window = parser->accepted & OPTION_WINDOW;

    for (const char *letter = word + 1; *letter && !*error; letter++) {
        const char name[] = {'-', *letter, '\0'};
        bool has_value = strchr(is_window ? VALUED_IN_WINDOW : VALUED, *letter);
        const char *attached = has_value && letter[1] ? letter + 1 : NULL;

        if (!has_value && !is_window && !strchr(FLAGS, *letter)) {
            g_autofree char *safe = text_printable(word);

            fail(error, "unknown option %s; `hydrowire --help` lists ours", safe);
        }
        if (*error || take_own(parser, name, attached, error))
            return;

        const char *value = has_value ? take_value(parser, name, attached, error) : NULL;

        text_add(options->tshark, name, value, NULL);
        if (strchr(OF_LOGS, *letter) && value && !g_str_has_prefix(value, "gui."))
            text_add(options->settings, name, value, NULL);
        options->prints = options->prints || strchr(PRINTING, *letter);
        options->writes = options->writes || *letter == 'w';
        options->rereads = options->rereads || *letter == '2';
        parser->format = strchr(OF_PRINTING, *letter) ? word : parser->format;
        if (has_value)
            return;
    }
}

bool options_parse(options_t *options, const char *command, unsigned accepted, char **words, GError **error)
{
    parser_t parser = {options, command, accepted, words, NULL, NULL};
    bool takes_options = true;

    *options = (options_t){command, text_list(), text_list(), text_list(), text_list(), .ignored = text_list()};
    while (*parser.next && !*error) {
        const char *word = *parser.next++;

        if (takes_options && strcmp(word, "--") == 0)
            takes_options = false;
        else if (takes_options && g_str_has_prefix(word, "--"))
            take_long(&parser, word, error);
        else if (takes_options && word[0] == '-' && word[1])
            take_letters(&parser, word, error);
        else
            text_add(options->words, word, NULL);
    }
    g_free(parser.help);
    if (parser.format && !options->prints && !(accepted & (OPTION_PACKETS | OPTION_WINDOW)))
        fail(error, "%s has no use for %s, which shapes what decode prints", command, parser.format);
    if (options->interfaces->len > 0 && options->given & OPTION_FOLLOW)
        fail(error, "--follow is for a file, and -i for an interface: give one of them");
    return !*error;
}

void options_clear(options_t *options)
{
    g_clear_pointer(&options->words, g_ptr_array_unref);
    g_clear_pointer(&options->tshark, g_ptr_array_unref);
    g_clear_pointer(&options->settings, g_ptr_array_unref);
    g_clear_pointer(&options->interfaces, g_ptr_array_unref);
    g_clear_pointer(&options->ignored, g_ptr_array_unref);
    g_clear_pointer(&options->filter, g_free);
}

GPtrArray *options_for_tshark(const options_t *options, const char *report, bool has_two_passes)
{
    GPtrArray *words = text_list();
    g_autofree char *option = report ? g_strjoin(",", report, options->filter, NULL) : NULL;

    if (has_two_passes && !options->rereads)
        text_add(words, "-2", NULL);
    if (report)
        text_add(words, "-q", "-z", option, NULL);
    if (options->filter && (!report || options->prints || options->writes))
        text_add(words, "-Y", options->filter, NULL);
    text_add_all(words, options->tshark);
    return words;
}
