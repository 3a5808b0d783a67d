# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes pcapng files."""

import struct
from typing import BinaryIO, Optional

EXPORTED_PDU = 252

SECTION = 0x0A0D0D0A
INTERFACE = 1
PACKET = 6
OPTION_FLAGS = 2  # of a packet
INBOUND = 1
OUTBOUND = 2
PACKET_START = struct.Struct("<7I")
PAIR_OF_SHORTS = struct.Struct("<HH")
LENGTH = struct.Struct("<I")
PADDING = [bytes(-size % 4) for size in range(4)]  # by the size modulo 4

# Of an exported PDU.
TAG_DISSECTOR = 12
TAG_DIRECTION = 35


def padded(data: bytes) -> bytes:
    return data + PADDING[len(data) % 4]


def option(code: int, value: bytes) -> bytes:
    return PAIR_OF_SHORTS.pack(code, len(value)) + value + PADDING[len(value) % 4]


def tag(code: int, value: bytes) -> bytes:
    value = padded(value)
    return struct.pack(">HH", code, len(value)) + value


def exported_pdu(data: bytes, dissector: str, inbound: Optional[bool]) -> bytes:
    """A record that names its own dissector, and so opens with no settings."""
    direction = b"" if inbound is None else tag(TAG_DIRECTION, struct.pack(">I", inbound))
    return tag(TAG_DISSECTOR, dissector.encode()) + direction + tag(0, b"") + data


END_OF_OPTIONS = option(0, b"")
FLAGS = {None: b"", True: option(OPTION_FLAGS, struct.pack("<I", INBOUND)),
         False: option(OPTION_FLAGS, struct.pack("<I", OUTBOUND))}


class Writer:
    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.interfaces = 0
        self.block(SECTION, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))

    def block(self, kind: int, body: bytes) -> None:
        length = LENGTH.pack(len(body) + 12)
        self.file.write(struct.pack("<I", kind) + length + body + length)

    def interface(self, link_type: int) -> int:
        """Declares an interface, and gives its number."""
        self.block(INTERFACE, struct.pack("<HHI", link_type, 0, 0))
        self.interfaces += 1
        return self.interfaces - 1

    def packet(self, interface: int, microseconds: int, data: bytes, inbound: Optional[bool] = None) -> None:
        options = FLAGS[inbound]
        size = len(data)
        body = data + PADDING[size % 4] + (options and options + END_OF_OPTIONS)
        length = PACKET_START.size + len(body) + LENGTH.size
        start = PACKET_START.pack(PACKET, length, interface, microseconds >> 32, microseconds & 0xFFFFFFFF, size, size)
        self.file.write(start + body + LENGTH.pack(length))
