/* Unpacks an archive into temporary files, whose names are ours and whose sizes are bounded.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/archives.h"

#include "common/codecs/language.h"
#include "common/codecs/magic.h"
#include "programs/base/failure.h"
#include "programs/base/system.h"
#include "programs/base/text.h"
#include "programs/running/scratch.h"
#include "programs/running/terminal.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <glib/gstdio.h>

#define BLOCK 65536
#define MOST_MEMBERS 50000
#define ALWAYS_ALLOWED (256LL << 20)
#define MOST_GROWTH 200
#define MOST_BYTES (16LL << 30)

typedef struct {
    struct archive *archive;
    int file;
    const char *name;
} reader_t;

static int (*const supports[])(struct archive *) = {
    archive_read_support_filter_gzip, archive_read_support_filter_bzip2, archive_read_support_filter_xz,
    archive_read_support_filter_zstd, archive_read_support_filter_lz4,   archive_read_support_format_empty,
    archive_read_support_format_raw,
};
static int (*const formats[])(struct archive *) = {
    archive_read_support_format_zip, archive_read_support_format_7zip, archive_read_support_format_tar,
    archive_read_support_format_rar, archive_read_support_format_rar5,
};

static bool fail_to_unpack(const reader_t *reader, const char *name, GError **error)
{
    const char *cause = archive_error_string(reader->archive);
    g_autofree char *safe = text_printable(cause ? cause : _("it is damaged"));

    if (archive_read_has_encrypted_entries(reader->archive) > 0)
        return fail(error, "cannot unpack %s: it needs a password. Unpack it yourself", name);
    return fail(error, "cannot unpack %s: %s", name, safe);
}

static bool open_reader(reader_t *reader, const char *path, const char *name, bool has_members, GError **error)
{
    *reader = (reader_t){archive_read_new(), system_open(path, O_RDONLY, 0), name};
    if (reader->file < 0)
        return fail_to(error, "read", name);
    for (size_t i = 0; i < G_N_ELEMENTS(supports); i++)
        supports[i](reader->archive);
    for (size_t i = 0; i < G_N_ELEMENTS(formats) && has_members; i++)
        formats[i](reader->archive);
    archive_read_set_format_option(reader->archive, "zip", "mac-ext", NULL);
#ifdef G_OS_WIN32
    /* It would read names in the local code page. In this charset their bytes stay, for name_of. */
    archive_read_set_option(reader->archive, NULL, "hdrcharset", "ISO-8859-1");
#endif
    return archive_read_open_fd(reader->archive, reader->file, BLOCK) >= ARCHIVE_WARN ||
           fail_to_unpack(reader, name, error);
}

static void close_reader(reader_t *reader)
{
    archive_read_free(reader->archive);
    if (reader->file >= 0)
        g_close(reader->file, NULL);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(reader_t, close_reader)

gssize unpack_head(const char *path, const char *name, char *head, size_t room, GError **error)
{
    g_auto(reader_t) reader = {.file = -1};
    struct archive_entry *entry;

    if (!open_reader(&reader, path, name, false, error))
        return -1;

    int status = archive_read_next_header(reader.archive, &entry);
    gssize count = status == ARCHIVE_EOF   ? 0
                   : status < ARCHIVE_WARN ? -1
                                           : archive_read_data(reader.archive, head, room);

    if (count < 0)
        fail_to_unpack(&reader, name, error);
    return count;
}

unpack_allowance_t unpack_allowance_for(int64_t size)
{
    return (unpack_allowance_t){MIN(ALWAYS_ALLOWED + MOST_GROWTH * size, MOST_BYTES), MOST_MEMBERS};
}

static char *name_of(const reader_t *reader, struct archive_entry *entry)
{
    const char *name = archive_entry_pathname_utf8(entry);

    if (archive_format(reader->archive) == ARCHIVE_FORMAT_RAW)
        return NULL;
    name = name ? name : archive_entry_pathname(entry);
    name = name ? name : "?";
#ifdef G_OS_WIN32
    g_autofree char *bytes = g_convert(name, -1, "ISO-8859-1", "UTF-8", NULL, NULL, NULL);
    g_autofree char *back = bytes ? g_convert(bytes, -1, "UTF-8", "ISO-8859-1", NULL, NULL, NULL) : NULL;

    name = g_strcmp0(back, name) == 0 ? bytes : name;
#endif
    return g_strdelimit(text_in_utf8(name + (g_str_has_prefix(name, "./") ? 2 : 0)), "\\", '/');
}

static void free_member(void *data)
{
    member_t *member = data;

    g_free(member->name);
    g_free(member->path);
    g_clear_error(&member->fault);
    g_free(member);
}

GPtrArray *unpack_new_members(void)
{
    return g_ptr_array_new_with_free_func(free_member);
}

/* What comes before a damaged place is kept. False ends the archive. */
static bool unpack_member(const reader_t *reader, member_t *member, unpack_allowance_t *allowance, GError **error)
{
    char block[BLOCK];
    g_autofree char *inner = member->name ? text_printable(member->name) : NULL;
    g_autofree char *name = g_strjoin("/", reader->name, inner, NULL);
    scratch_t scratch;
    gssize count;

    if (!scratch_open(&scratch, name, error))
        return false;
    while ((count = archive_read_data(reader->archive, block, BLOCK)) > 0 && (allowance->bytes -= count) >= 0 &&
           scratch_write(block, (size_t)count, &scratch))
        terminal_progress(name, "%d MB unpacked", (int)(scratch.size / 1000000));
    member->path = scratch_close(&scratch, error);
    if (count < 0)
        fail_to_unpack(reader, name, &member->fault);
    if (member->path && (allowance->bytes < 0 || (count < 0 && scratch.size == 0))) {
        g_unlink(member->path);
        g_clear_pointer(&member->path, g_free);
    }
    if (allowance->bytes < 0)
        return fail(error, "cannot unpack %s: it grows to over %d times its size, or over %d GiB. Unpack it yourself",
                    name, MOST_GROWTH, (int)(MOST_BYTES >> 30));
    return scratch.fault == 0 && count != ARCHIVE_FATAL;
}

GPtrArray *unpack_all(const char *path, const char *name, unpack_allowance_t *allowance, GError **error)
{
    g_auto(reader_t) reader = {.file = -1};
    GPtrArray *members = unpack_new_members();
    struct archive_entry *entry;
    char head[MAGIC_LENGTH];
    gssize length = unpack_head(path, name, head, sizeof head, error);
    /* libarchive would take a log that starts with zeros for an empty tar file. */
    bool goes_on =
        length >= 0 && open_reader(&reader, path, name, hydro_magic_of(head, (size_t)length) == MAGIC_ARCHIVE, error);

    for (int status; goes_on && (status = archive_read_next_header(reader.archive, &entry)) != ARCHIVE_EOF;) {
        if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) {
            goes_on = fail_to_unpack(&reader, name, error);
        } else if (allowance->members-- <= 0) {
            goes_on = fail(error, "cannot unpack %s: it has over %d members. Unpack it yourself", name, MOST_MEMBERS);
        } else if (archive_entry_filetype(entry) == AE_IFREG && !archive_entry_hardlink(entry)) {
            member_t *member = g_new0(member_t, 1);

            member->name = name_of(&reader, entry);
            member->modified = archive_entry_mtime(entry);
            g_ptr_array_add(members, member);
            goes_on = unpack_member(&reader, member, allowance, error);
        }
    }
    return members;
}
