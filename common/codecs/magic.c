/* Tells a file by its first bytes. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "programs/inputs/magic.h"

#include <string.h>

#define MAGIC(offset, bytes, kind)                                                                                     \
    {                                                                                                                  \
        offset, bytes, sizeof(bytes) - 1, kind                                                                         \
    }

static const struct {
    size_t offset;
    const char *bytes;
    size_t length;
    magic_t kind;
} magics[] = {
    MAGIC(0, "\n\r\r\n", MAGIC_CAPTURE),
    MAGIC(0, "\xA1\xB2\xC3\xD4", MAGIC_CAPTURE),
    MAGIC(0, "\xD4\xC3\xB2\xA1", MAGIC_CAPTURE),
    MAGIC(0, "\xA1\xB2\x3C\x4D", MAGIC_CAPTURE),
    MAGIC(0, "\x4D\x3C\xB2\xA1", MAGIC_CAPTURE),
    MAGIC(0, "\xA1\xB2\xCD\x34", MAGIC_CAPTURE),
    MAGIC(0, "\x34\xCD\xB2\xA1", MAGIC_CAPTURE),
    MAGIC(0, "snoop\0", MAGIC_CAPTURE),
    MAGIC(0, "btsnoop\0", MAGIC_CAPTURE),
    MAGIC(0, "GMBU", MAGIC_CAPTURE),
    MAGIC(0, "RTSS", MAGIC_CAPTURE),
    MAGIC(0, "XCP\0", MAGIC_CAPTURE),
    MAGIC(0, "TRSNIFF ", MAGIC_CAPTURE),
    MAGIC(0, "\x7Fver", MAGIC_CAPTURE),
    MAGIC(0, "iptrace ", MAGIC_CAPTURE),
    MAGIC(0, "Observer", MAGIC_CAPTURE),
    MAGIC(0, "\x05VNF", MAGIC_CAPTURE),
    MAGIC(0, "\x1F\x8B\x08", MAGIC_PACKED),
    MAGIC(0, "\x28\xB5\x2F\xFD", MAGIC_PACKED), /* Zstandard */
    MAGIC(0, "\x04\x22\x4D\x18", MAGIC_PACKED), /* LZ4 */
    MAGIC(0, "PK\x03\x04", MAGIC_ARCHIVE),
    MAGIC(0, "PK\x05\x06", MAGIC_ARCHIVE),
    MAGIC(0, "7z\xBC\xAF\x27\x1C", MAGIC_ARCHIVE),
    MAGIC(0, "Rar!\x1A\x07", MAGIC_ARCHIVE),
    MAGIC(0, "\xFD\x37zXZ", MAGIC_ARCHIVE),
    MAGIC(4, "1AY&SY", MAGIC_ARCHIVE), /* bzip2 */
    MAGIC(257, "ustar", MAGIC_ARCHIVE),
};

magic_t magic_of(const char *head, size_t length)
{
    for (size_t i = 0; i < G_N_ELEMENTS(magics); i++)
        if (length >= magics[i].offset + magics[i].length &&
            memcmp(head + magics[i].offset, magics[i].bytes, magics[i].length) == 0)
            return magics[i].kind;
    return MAGIC_NONE;
}
