# SPDX-License-Identifier: GPL-2.0-or-later
"""SM4 (GB/T 32907) in ECB mode, as HJ 212-2025 uses it."""

import struct


def rotated(word, count, width=32):
    return (word << count | word >> width - count) & (1 << width) - 1


def mixed(word, counts, width=32):
    result = word
    for count in counts:
        result ^= rotated(word, count, width)
    return result


def substitutions():
    """The S-box is inversion in GF(256) modulo 1F5H, between two like affine maps."""
    powers = [1]
    while len(powers) < 255:
        powers.append(powers[-1] << 1 ^ (0x1F5 if powers[-1] & 0x80 else 0))
    inverse = {0: 0, **{power: powers[-index] for index, power in enumerate(powers)}}
    affine = [mixed(byte, (1, 3, 6, 7), 8) ^ 0xD3 for byte in range(256)]
    return bytes(affine[inverse[affine[byte]]] for byte in range(256))


BOX = substitutions()
KEY_MASKS = (0xA3B1BAC6, 0x56AA3350, 0x677D9197, 0xB27022DC)
CONSTANTS = struct.unpack(">32I", bytes(7 * index % 256 for index in range(128)))


def rounds(words, keys, counts):
    words = list(words)
    for key in keys:
        word = (words[-1] ^ words[-2] ^ words[-3] ^ key).to_bytes(4, "big")
        words.append(words[-4] ^ mixed(int.from_bytes(word.translate(BOX), "big"), counts))
    return words[4:]


def encrypt(key, data):
    """A remainder of less than a block stays as it is."""
    keys = rounds((word ^ mask for word, mask in zip(struct.unpack(">4I", key), KEY_MASKS)), CONSTANTS, (13, 23))
    whole = len(data) // 16 * 16
    return b"".join(struct.pack(">4I", *rounds(block, keys, (2, 10, 18, 24))[:-5:-1])
                    for block in struct.iter_unpack(">4I", data[:whole])) + data[whole:]
