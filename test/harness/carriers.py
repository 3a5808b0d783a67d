# SPDX-License-Identifier: GPL-2.0-or-later
"""Wraps payloads in what carries them, and writes the capture."""

import io
import struct
from dataclasses import dataclass, field

from harness import pcapng

ETHERNET, USER0, USBMON, USBPCAP, RTAC_SERIAL = 1, 147, 220, 249, 250
RESPONSE = "response"  # in place of the path of a CoAP message
FIN, SYN, RST, PSH, ACK = 1, 2, 4, 8, 16


@dataclass
class Link:
    """A connection or a serial line between a station and its centre."""
    carrier: str
    number: int
    port: int = 8651
    topic: str = ""
    token: int = 0  # of CoAP
    sequence: dict = field(default_factory=lambda: {True: 1000, False: 5000})

    def ip(self, up, protocol, segment):
        ends = [bytes([10, *(self.number + 256).to_bytes(3, "big")]), bytes([192, 0, 2, 1])][::1 if up else -1]
        header = struct.pack(">BBHHHBB", 0x45, 0, 20 + len(segment), 0, 0x4000, 64, protocol)
        total = sum(struct.unpack(">9H", header + b"".join(ends)))
        checksum = struct.pack(">H", 0xFFFF - total % 0xFFFF)
        return b"".join(b"\2\0" + end for end in ends[::-1]) + b"\x08\0" + header + checksum + b"".join(ends) + segment

    def ports(self, up):
        return struct.pack(">HH", *[50000 + self.number % 4000, self.port][::1 if up else -1])

    def tcp(self, up, data, flags=PSH | ACK):
        numbers = self.sequence[up], self.sequence[not up] if flags & ACK else 0
        self.sequence[up] += len(data) + bool(flags & (SYN | FIN))
        return self.segment(up, *numbers, data, flags)

    def segment(self, up, sequence, acknowledged, data=b"", flags=ACK):
        header = struct.pack(">IIBBHI", sequence % 2**32, acknowledged % 2**32, 0x50, flags, 0xFFFF, 0)
        return self.ip(up, 6, self.ports(up) + header + data)

    def udp(self, up, data):
        return self.ip(up, 17, self.ports(up) + struct.pack(">HH", 8 + len(data), 0) + data)

    def mqtt(self, up, data):
        """A PUBLISH."""
        rest = struct.pack(">H", len(self.topic.encode())) + self.topic.encode() + data
        length = bytes([len(rest)]) if len(rest) < 128 else bytes([0x80 | len(rest) & 0x7F, len(rest) >> 7])
        return self.tcp(up, b"\x30" + length + rest)

    def coap(self, up, data):
        """A non-confirmable POST, each level of whose path has under 13 bytes; or the response to the last."""
        if self.topic == RESPONSE:
            return self.udp(up, struct.pack(">BBHB", 0x51, 0x45, self.sequence[not up], self.token) + b"\xff" + data)
        self.sequence[up] += 1
        self.token = (self.token + 1) % 256
        levels = [level.encode() for level in self.topic.split("/")]
        path = b"".join(bytes([(0 if index else 0xB0) | len(level)]) + level for index, level in enumerate(levels))
        return self.udp(up, struct.pack(">BBHB", 0x51, 2, self.sequence[up], self.token) + path + b"\xff" + data)

    def usbpcap(self, up, data, endpoint=1, transfer=3, stage=b""):
        """A bulk transfer as USBPcap has it: what the host sends in its request, what it reads in the answer."""
        return struct.pack("<HQIHBHHBBI", 27 + len(stage), self.number, 0, 9, up, 1, self.number % 127 + 1,
                           endpoint and (endpoint | 0x80 if up else endpoint + 1) or 0x80, transfer,
                           len(data)) + stage + data

    def usbmon(self, up, data):
        return struct.pack("<QcBBBHcbqiiII8x16x", self.number, b"C" if up else b"S", 3, 0x81 if up else 2,
                           self.number % 127 + 1, 1, b"-", 0, 0, 0, 0, len(data), len(data)) + data

    def plug(self, vendor, product):
        """The request for the device descriptor, and its answer."""
        descriptor = struct.pack("<BBHBBBBHHHBBBB", 18, 1, 0x200, 0, 0, 0, 8, vendor, product, 0x600, 1, 2, 3, 1)
        return [self.usbpcap(False, bytes.fromhex("8006000100001200"), 0, 2, b"\0"),
                self.usbpcap(True, descriptor, 0, 2, b"\3")]

    def handshake(self):
        return [self.tcp(True, b"", SYN), self.tcp(False, b"", SYN | ACK), self.tcp(True, b"", ACK)]

    def wrap(self, up, data):
        return CARRIERS[self.carrier][1](self, up, data)


# Carrier -> its link type, and how it wraps a payload. A capture is taken at the centre.
CARRIERS = {
    "tcp": (ETHERNET, Link.tcp),
    "udp": (ETHERNET, Link.udp),
    "mqtt": (ETHERNET, Link.mqtt),
    "coap": (ETHERNET, Link.coap),
    "usbpcap": (USBPCAP, Link.usbpcap),
    "usbmon": (USBMON, Link.usbmon),
    "serial": (USER0, lambda link, up, data: data),
    "tap": (USER0, lambda link, up, data: data),  # records no direction
    "rtac": (RTAC_SERIAL, lambda link, up, data: bytes(8) + bytes([2 if up else 1, 0, 0, 0]) + data),
    "pdu": (pcapng.EXPORTED_PDU, lambda link, up, data: pcapng.exported_pdu(data, "hydro", up)),
}


@dataclass
class Record:
    link: Link
    up: bool
    microseconds: int
    data: bytes


def capture(records):
    """The pcapng file of the records. Each serial line is an interface."""
    file = io.BytesIO()
    writer = pcapng.Writer(file)
    interfaces = {}
    for record in records:
        link_type = CARRIERS[record.link.carrier][0]
        key = None if link_type == ETHERNET else record.link.number
        if key not in interfaces:
            interfaces[key] = writer.interface(link_type)
        inbound = record.up if record.link.carrier == "serial" else None
        writer.packet(interfaces[key], record.microseconds, record.data, inbound)
    return file.getvalue()
