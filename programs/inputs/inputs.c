/* From the words of a command line to the captures and logs that they stand for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/inputs.h"

#include "common/codecs/language.h"
#include "common/codecs/magic.h"
#include "programs/base/failure.h"
#include "programs/base/files.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/inputs/typed.h"
#include "programs/inputs/wildcards.h"
#include "programs/inputs/workbook.h"

#include <glib/gstdio.h>
#include <utime.h>

#define DEEPEST 3 /* archives within each other */
#define ROTATED "^(.*)\\.(\\d{1,3})(?:\\.(?:gz|xz|bz2|zst))?$"
/* What systems and editors leave beside the user's files. */
#define LITTER "(^|/)(\\.[^./]|~\\$|__MACOSX/|Thumbs\\.db$|desktop\\.ini$)"

static void free_input(void *data)
{
    input_t *input = data;

    g_free(input->name);
    g_free(input->path);
    g_clear_error(&input->fault);
    g_free(input);
}

GPtrArray *inputs_new(void)
{
    return g_ptr_array_new_with_free_func(free_input);
}

input_t *inputs_add(GPtrArray *inputs, const input_t *like, const char *name, const char *path)
{
    input_t *input = g_memdup2(like, sizeof *like);

    input->name = text_printable(name);
    input->path = g_strdup(path);
    input->fault = like->fault ? g_error_copy(like->fault) : NULL;
    g_ptr_array_add(inputs, input);
    return input;
}

static bool keep_head(const char *bytes, size_t length, void *head)
{
    g_string_append_len(head, bytes, (gssize)MIN(length, MAGIC_LENGTH));
    return false;
}

static void examine(input_t *input)
{
    g_autoptr(GString) head = g_string_sized_new(MAGIC_LENGTH);
    GStatBuf status;

    if (g_stat(input->path, &status) == 0) {
        input->size = status.st_size;
        input->modified = input->modified ? input->modified : status.st_mtime;
    }
    files_read(input->path, input->name, keep_head, head, &input->fault);

    magic_t magic = hydro_magic_of(head->str, head->len);
    gssize length = (gssize)head->len;

    input->is_packed = magic == MAGIC_PACKED;
    if (input->is_packed) {
        length = unpack_head(input->path, input->name, head->str, MAGIC_LENGTH, &input->fault);
        magic = hydro_magic_of(head->str, (size_t)MAX(length, 0));
    }
    input->kind = input->fault             ? INPUT_FAULT
                  : magic == MAGIC_CAPTURE ? INPUT_CAPTURE
                  : magic == MAGIC_NONE    ? INPUT_LOG
                                           : INPUT_ARCHIVE;
    if (input->kind == INPUT_LOG && length == 0) {
        input->kind = INPUT_BARREN;
        fail(&input->fault, "%s is empty", input->name);
    }
}

static void add_fault(GPtrArray *inputs, const input_t *of, const GError *fault)
{
    inputs_add(inputs, &(input_t){.kind = INPUT_FAULT, .argument = of->argument, .fault = (GError *)fault}, of->name,
               NULL);
}

static int64_t outer_size_of(const input_t *input)
{
    return input->depth > 0 ? input->outer_size : input->size;
}

static void add_members(GPtrArray *inputs, const input_t *archive, const GPtrArray *members, bool are_sheets)
{
    for (unsigned i = 0; i < members->len; i++) {
        const member_t *member = members->pdata[i];
        g_autofree char *name = !member->name
                                    ? g_strdup(archive->name)
                                    : g_strdup_printf(are_sheets ? "%s [%s]" : "%s/%s", archive->name, member->name);
        input_t like = {.name = name,
                        .modified = member->modified ? member->modified : archive->modified,
                        .outer_size = outer_size_of(archive),
                        .argument = archive->argument,
                        .depth = archive->depth + 1,
                        .is_named = archive->is_named && !member->name,
                        .is_temporary = true};

        if (!are_sheets && member->name && text_matches(LITTER, member->name))
            continue;
        if (member->fault)
            add_fault(inputs, &like, member->fault);
        if (member->path) {
            g_utime(member->path, &(struct utimbuf){(time_t)like.modified, (time_t)like.modified});
            examine(inputs_add(inputs, &like, name, member->path));
        }
    }
}

static void add_contents(GPtrArray *inputs, const input_t *archive, unpack_allowance_t *allowance)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) members = unpack_all(archive->path, archive->name, allowance, &error);
    g_autoptr(GPtrArray) sheets = workbook_sheets(members, archive->name, allowance, &error);
    const char *foreign = workbook_foreign_kind(members);
    unsigned before = inputs->len;

    if (!foreign)
        add_members(inputs, archive, sheets ? sheets : members, sheets);
    if (error) {
        add_fault(inputs, archive, error);
    } else if (inputs->len == before) {
        input_t *input = inputs_add(inputs, archive, archive->name, NULL);

        input->kind = foreign ? INPUT_FAULT : INPUT_BARREN;
        if (foreign)
            fail(&input->fault, "%s is %s, which is not read: save it as text", input->name, _(foreign));
        else
            fail(&input->fault, "%s is an archive with no file in it", input->name);
    }
}

void inputs_unpack(GPtrArray *inputs, bool unpacks_all)
{
    unpack_allowance_t allowance = {0};
    int64_t outer_size = -1; /* that it is for */

    for (unsigned i = 0; i < inputs->len;) {
        input_t *input = inputs->pdata[i];
        bool is_readable = input->kind == INPUT_CAPTURE || input->kind == INPUT_LOG;

        if (input->kind == INPUT_ARCHIVE && input->depth >= DEEPEST) {
            input->kind = INPUT_FAULT;
            fail(&input->fault, "cannot unpack %s: it is within %d other archives", input->name, DEEPEST);
        }
        if (input->kind != INPUT_ARCHIVE && !(is_readable && input->is_packed && unpacks_all)) {
            i++;
            continue;
        }

        GPtrArray *contents = g_ptr_array_new();

        if (input->depth == 0 || input->outer_size != outer_size) {
            outer_size = outer_size_of(input);
            allowance = unpack_allowance_for(outer_size);
        }
        add_contents(contents, input, &allowance);
        g_ptr_array_remove_index(inputs, i);
        for (unsigned j = 0; j < contents->len; j++)
            g_ptr_array_insert(inputs, (int)(i + j), contents->pdata[j]);
        g_ptr_array_unref(contents);
    }
}

input_t *inputs_add_temporary(GPtrArray *inputs, const char *name, const char *path, unsigned argument)
{
    input_t *input =
        inputs_add(inputs, &(input_t){.argument = argument, .is_named = true, .is_temporary = true}, name, path);

    examine(input);
    return input;
}

/* Links to folders are not followed. */
static void add_folder(GPtrArray *inputs, const char *folder, const input_t *like)
{
    g_autoptr(GPtrArray) pending = text_list();
    unsigned before = inputs->len;

    for (text_add(pending, folder, NULL); pending->len > 0;) {
        g_autofree char *inner = g_ptr_array_steal_index(pending, 0);
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) names = files_list(inner, &error);

        if (error)
            add_fault(inputs, &(input_t){inner, .argument = like->argument}, error);
        for (unsigned i = 0; i < names->len; i++) {
            g_autofree char *path = g_build_filename(inner, names->pdata[i], NULL);

            if (text_matches(LITTER, names->pdata[i]) || strcmp(names->pdata[i], "__MACOSX") == 0)
                continue;
            if (files_is_folder(path))
                text_add(pending, path, NULL);
            else if (!system_is_special(path))
                examine(inputs_add(inputs, &(input_t){.argument = like->argument}, path, path));
        }
    }
    if (inputs->len == before) {
        input_t *input = inputs_add(inputs, like, folder, NULL);

        input->kind = INPUT_BARREN;
        fail(&input->fault, "cannot read %s: Is a directory with no file in it", input->name);
    }
}

static void add_path(GPtrArray *inputs, const char *path, unsigned argument)
{
    input_t like = {.argument = argument, .is_named = true};
    bool is_standard = strcmp(path, "-") == 0;

    if (!is_standard && g_file_test(path, G_FILE_TEST_IS_DIR))
        add_folder(inputs, path, &like);
    else if (!is_standard && !system_is_special(path))
        examine(inputs_add(inputs, &like, path, path));
    else
        inputs_add(inputs, &like, is_standard ? _("standard input") : path, path)->kind = INPUT_PIPE;
}

static bool exists(const char *word)
{
    return strcmp(word, "-") == 0 || g_file_test(word, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK);
}

static bool add_typed(GPtrArray *inputs, const char *text, unsigned argument)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path = typed_save(text, &error);

    if (path)
        inputs_add_temporary(inputs, _("the argument"), path, argument)->typed = g_intern_string(text);
    else if (error)
        add_fault(inputs, &(input_t){(char *)_("the argument"), .argument = argument}, error);
    return path || error;
}

/* Hex, or a line of a log, that was typed without quotes. */
static bool add_typed_words(GPtrArray *inputs, const GPtrArray *words)
{
    g_autofree char *text = text_join(words, " ");
    bool are_hex = true;
    bool are_whole = true;

    for (unsigned i = 0; i < words->len; i++) {
        g_autoptr(GPtrArray) matches = wildcards_expand(words->pdata[i]);

        if (exists(words->pdata[i]) || matches->len > 0)
            return false;
        are_hex = are_hex && typed_is_hex(words->pdata[i]);
        are_whole = are_whole && typed_is_certain(words->pdata[i]);
    }
    return words->len > 1 && (are_hex || !are_whole) && add_typed(inputs, text, 0);
}

GPtrArray *inputs_gather(const GPtrArray *words)
{
    GPtrArray *inputs = inputs_new();

    if (add_typed_words(inputs, words))
        return inputs;
    for (unsigned i = 0; i < words->len; i++) {
        const char *word = words->pdata[i];
        g_autoptr(GPtrArray) matches = exists(word) ? text_list() : wildcards_expand(word);

        for (unsigned j = 0; j < matches->len; j++)
            add_path(inputs, matches->pdata[j], i);
        if (matches->len == 0 && (exists(word) || !add_typed(inputs, word, i)))
            add_path(inputs, word, i);
    }
    return inputs;
}

void inputs_drop_repeats(GPtrArray *inputs)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (unsigned i = 0; i < inputs->len; i++) {
        const input_t *input = inputs->pdata[i];
        char *identity = input->path ? system_file_identity(input->path) : NULL;

        if (identity && !g_hash_table_add(seen, identity))
            g_ptr_array_remove_index(inputs, i--);
    }
}

typedef struct {
    input_t *log;
    unsigned series; /* the place of the first of its name */
    unsigned age;
} rotated_t;

static int by_age(const void *first, const void *second)
{
    const rotated_t *a = first;
    const rotated_t *b = second;

    return a->series != b->series ? (int)a->series - (int)b->series : (int)b->age - (int)a->age;
}

void inputs_order_rotated(GPtrArray *logs)
{
    g_autoptr(GHashTable) series = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GArray) order = g_array_new(false, false, sizeof(rotated_t));

    for (unsigned i = 0; i < logs->len; i++) {
        input_t *log = logs->pdata[i];
        g_autofree char *age = text_captured(ROTATED, log->name, 2);
        char *stem = age ? text_captured(ROTATED, log->name, 1) : g_strdup(log->name);
        void *first = g_hash_table_contains(series, stem) ? g_hash_table_lookup(series, stem) : GUINT_TO_POINTER(i);

        g_hash_table_insert(series, stem, first);
        g_array_append_vals(
            order, &(rotated_t){log, GPOINTER_TO_UINT(first), age ? (unsigned)g_ascii_strtoull(age, NULL, 10) + 1 : 0},
            1);
    }
    g_array_sort(order, by_age);
    for (unsigned i = 0; i < logs->len; i++)
        logs->pdata[i] = g_array_index(order, rotated_t, i).log;
}

bool inputs_have(const GPtrArray *inputs, const char *path)
{
    g_autofree char *wanted = path && g_file_test(path, G_FILE_TEST_IS_REGULAR) ? system_file_identity(path) : NULL;

    for (unsigned i = 0; wanted && i < inputs->len; i++) {
        const input_t *input = inputs->pdata[i];
        g_autofree char *identity = input->path ? system_file_identity(input->path) : NULL;

        if (g_strcmp0(identity, wanted) == 0)
            return true;
    }
    return false;
}
