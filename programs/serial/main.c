/* Live capture from serial ports, in Wireshark's extcap protocol. It never writes to a port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/codecs/language.h"
#include "programs/base/failure.h"
#include "programs/base/pcapng.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/serial/listen.h"

#include <fcntl.h>

#define ANY_PORT                                                                                                       \
    "hydrowire-serial" /* the interface for a port that is not listed, and the prefix of those that are                \
                        */
#define BAUD "9600"
#define MOST_CHOICES 5

enum {
    BITS,
    PARITY,
    STOP,
    SETTINGS
};

static const struct {
    const char *option;
    const char *title;
    const char *usual;
    struct {
        const char *name;
        int value;
    } choices[MOST_CHOICES + 1];
} settings[SETTINGS] = {
    {"--bits", "Data bits", "8", {{"5", 5}, {"6", 6}, {"7", 7}, {"8", 8}}},
    {"--parity",
     "Parity",
     "none",
     {{"none", SP_PARITY_NONE},
      {"even", SP_PARITY_EVEN},
      {"odd", SP_PARITY_ODD},
      {"mark", SP_PARITY_MARK},
      {"space", SP_PARITY_SPACE}}},
    {"--stop", "Stop bits", "1", {{"1", 1}, {"1.5", 2}, {"2", 2}}}, /* a receiver checks only the first */
};

/* Each version of Wireshark adds options, so those that we do not ask for are passed over. */
static const char *value_of(char **words, const char *option, const char *usual)
{
    size_t length = strlen(option);

    for (; *words; words++) {
        if (strcmp(*words, option) == 0)
            usual = words[1] && !g_str_has_prefix(words[1], "--") ? words[1] : "";
        else if (g_str_has_prefix(*words, option) && (*words)[length] == '=')
            usual = *words + length + 1;
    }
    return usual;
}

/* The protocol has no way to quote a brace. */
static char *unbraced(const char *text)
{
    return g_strdelimit(g_strdelimit(text_printable(text), "{", '('), "}", ')');
}

static void list_interfaces(GString *answer)
{
    g_autoptr(GPtrArray) names = text_list();
    g_autoptr(GPtrArray) descriptions = text_list();

    port_list(names, descriptions);
    g_string_append(answer, "extcap {version=1.0}{display=hydrowire}\n");
    for (unsigned i = 0; i < names->len; i++) {
        g_autofree char *name = unbraced(names->pdata[i]);
        g_autofree char *description = unbraced(descriptions->pdata[i]);
        bool says_more = *description && !g_str_has_suffix(name, description);

        g_string_append_printf(answer, "interface {value=" ANY_PORT "-%s}{display=Serial port %s%s%s}\n", name, name,
                               says_more ? ": " : "", says_more ? description : "");
    }
    g_string_append(answer, "interface {value=" ANY_PORT "}{display=Serial port, by name}\n");
}

static void describe(GString *answer, const char *interface)
{
    if (strcmp(interface, ANY_PORT) == 0)
        g_string_append(answer, "arg {number=0}{call=--port}{display=Port}{type=string}{required=true}\n");
    g_string_append(answer, "arg {number=1}{call=--baud}{display=Baud rate}{type=unsigned}{default=" BAUD "}\n");
    for (int i = 0; i < SETTINGS; i++) {
        g_string_append_printf(answer, "arg {number=%d}{call=%s}{display=%s}{type=selector}\n", i + 2,
                               settings[i].option, settings[i].title);
        for (int j = 0; settings[i].choices[j].name; j++) {
            const char *name = settings[i].choices[j].name;

            g_string_append_printf(answer, "value {arg=%d}{value=%s}{display=%s}{default=%s}\n", i + 2, name, name,
                                   strcmp(name, settings[i].usual) == 0 ? "true" : "false");
        }
    }
    g_string_append_printf(answer,
                           "arg {number=%d}{call=--second}{display=Second port}{type=string}{tooltip=Hears the other "
                           "direction. Its bytes show as sent, and those of the first port as received}\n",
                           SETTINGS + 2);
}

static int choice_of(char **words, int setting, GError **error)
{
    const char *chosen = value_of(words, settings[setting].option, settings[setting].usual);

    for (int i = 0; settings[setting].choices[i].name; i++)
        if (strcmp(chosen, settings[setting].choices[i].name) == 0)
            return settings[setting].choices[i].value;
    fail(error, "%s cannot be '%s'", settings[setting].option, chosen);
    return 0;
}

static GPtrArray *names_of(char **words)
{
    const char *interface = value_of(words, "--extcap-interface", "");
    const char *first = value_of(words, "--port", "");
    g_autofree char *second = g_strstrip(g_strdup(value_of(words, "--second", "")));
    GPtrArray *names = text_list();

    if (!*first && g_str_has_prefix(interface, ANY_PORT "-"))
        first = interface + strlen(ANY_PORT "-");
    g_ptr_array_add(names, g_strstrip(g_strdup(first)));
    text_add(names, *second ? second : NULL, NULL);
    return names;
}

static bool check_names(const GPtrArray *names, GError **error)
{
    const char *first = names->pdata[0];
    g_autofree char *real = system_real_path(first);
    g_autofree char *other = names->len > 1 ? system_real_path(names->pdata[1]) : NULL;

    if (!*first)
        return fail(error, "no port is named: set Port in the options of the interface");
    return g_strcmp0(real, other) != 0 || fail(error, "the second port is the same as the first, %s", first);
}

/* Wireshark ends this process as soon as the pipe closes, so it stays open until a failure has been told. */
static void capture(char **words, GError **error)
{
    const char *fifo = value_of(words, "--fifo", "");
    const char *baud = value_of(words, "--baud", BAUD);
    g_autoptr(GPtrArray) names = names_of(words);
    int pipe = system_open(fifo, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    guint64 rate = 0;

    if (pipe < 0)
        fail_to(error, "write to", fifo);
    if (pipe < 0 || !listen_start(pipe, names, error) || !check_names(names, error))
        return;
    if (!g_ascii_string_to_unsigned(baud, 10, 1, G_MAXINT, &rate, NULL))
        fail(error, "%s is no baud rate", baud);

    port_settings_t chosen = {(int)rate, choice_of(words, BITS, error), choice_of(words, PARITY, error),
                              choice_of(words, STOP, error)};

    if (!*error)
        listen_to(pipe, names, &chosen, error);
}

int main(int count G_GNUC_UNUSED, char **arguments)
{
    char **words = system_start(arguments) + 1;
    g_autoptr(GString) answer = g_string_new("");
    g_autoptr(GError) error = NULL;

    hydro_choose_chinese(hydro_system_is_chinese());
    if (value_of(words, "--capture", NULL))
        capture(words, &error);
    else if (value_of(words, "--extcap-dlts", NULL))
        g_string_printf(answer, "dlt {number=%d}{name=WIRESHARK_UPPER_PDU}{display=Serial bytes}\n",
                        PCAPNG_EXPORTED_PDU);
    else if (value_of(words, "--extcap-config", NULL))
        describe(answer, value_of(words, "--extcap-interface", ""));
    else
        list_interfaces(answer);
    if (!system_write(SYSTEM_OUTPUT, answer->str, answer->len))
        fail_to(&error, "write", _("standard output"));
    if (!error)
        return STATUS_GOOD;
    g_string_printf(answer, ANY_PORT ": %s\n", error->message);
    system_write(SYSTEM_ERRORS, answer->str, answer->len);
    return STATUS_FAILED;
}
