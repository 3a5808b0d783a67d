# SPDX-License-Identifier: GPL-2.0-or-later
"""Tunnels, PPP, USB, noisy lines, read filters and exported PDUs lose no value, and add none."""

import csv
import io
import random
import struct
import subprocess
import unittest
from datetime import timedelta

from harness import corpus, dissection, pcapng, traffic
from harness.carriers import ETHERNET, USBPCAP, USER0, Link
from harness.command import CommandTest

LEVELS = [f"10.{serial:03d}" for serial in range(1, 7)]
ETHERNET_HEADER = 14
# Port -> what stands between UDP and the station's own Ethernet frame or IP packet.
TUNNELS = {
    4789: lambda frame: bytes.fromhex("08000000 00002a00") + frame,
    8472: lambda frame: bytes.fromhex("08000000 00000100") + frame,  # Linux's port for VXLAN
    6081: lambda frame: bytes.fromhex("00006558 00002a00") + frame,
    37008: lambda frame: bytes.fromhex("01000001 01") + frame,
    2152: lambda frame: struct.pack(">BBHI", 0x30, 0xFF, len(frame) - ETHERNET_HEADER, 7) + frame[ETHERNET_HEADER:],
    1701: lambda frame: bytes.fromhex("0002 0001 0001 ff03 0021") + frame[ETHERNET_HEADER:],
}


def reports(station=1):
    return [traffic.sl812(station, serial, traffic.MIDNIGHT + timedelta(minutes=serial))[0] for serial in range(1, 7)]


def split_reports(link):
    """Packets with a whole report, with a piece of one, and with pieces of two."""
    stream = b"".join(reports(link.number))
    size = len(stream) // 6
    cuts = [0, size, size + 20, 3 * size + 9, 4 * size, 5 * size - 1, len(stream)]
    return [link.wrap(True, stream[start:end]) for start, end in zip(cuts, cuts[1:])]


def ppp(content, leading_flag=True):
    """RFC 1662, with every control character escaped."""
    fcs = 0xFFFF
    for byte in content:
        fcs ^= byte
        for _ in range(8):
            fcs = fcs >> 1 ^ 0x8408 * (fcs & 1)
    escaped = b"".join(bytes([0x7D, byte ^ 0x20]) if byte < 0x20 or byte in b"}~" else bytes([byte])
                       for byte in content + struct.pack("<H", fcs ^ 0xFFFF))
    return b"~" * leading_flag + escaped + b"~"


class Carriers(CommandTest):
    maxDiff = None

    def capture(self, link_type, packets):
        file = io.BytesIO()
        writer = pcapng.Writer(file)
        interface = writer.interface(link_type)
        for index, data in enumerate(packets):
            writer.packet(interface, corpus.START + 1000 * index, data)
        return self.file("made.pcapng", file.getvalue())

    def values(self, path, *options, code="Z"):
        output = dissection.run("-r", path, "-q", "-z", "hydro,readings", *options)
        return [row["value"] for row in csv.DictReader(output.splitlines()) if row["code"] == code]

    def assert_levels(self, path, *options, expected=tuple(LEVELS)):
        for passes in ((), ("-2",)):
            self.assertEqual(self.values(path, *options, *passes), list(expected), passes)

    def test_tunnels(self):
        for port, wrap in TUNNELS.items():
            for carrier in ("tcp", "udp"):
                with self.subTest(port=port, carrier=carrier):
                    outer = Link("udp", 9, port)
                    self.assert_levels(self.capture(ETHERNET, [outer.wrap(True, wrap(packet))
                                                               for packet in split_reports(Link(carrier, 1))]))

    def test_a_station_on_the_port_of_a_tunnel(self):
        self.assert_levels(self.capture(ETHERNET, split_reports(Link("udp", 1, 4789))))

    def test_a_first_frame_in_pieces_on_the_port_of_a_stock_dissector(self):
        links = [Link("tcp", number, port) for number, port in enumerate((6000, 7000, 1883, 5000, 8080, 502), 1)]
        packets = [link.wrap(True, report[at:at + 18]) for link in links for report in reports(link.number)
                   for at in range(0, len(report), 18)]
        self.assert_levels(self.capture(ETHERNET, packets), expected=LEVELS * len(links))

    def test_hex_text_after_a_hole_of_half_a_byte(self):
        link, texts = Link("tcp", 1), [report.hex().encode() for report in reports()]
        packets = [link.wrap(True, data)
                   for data in (texts[0], texts[1][:40], texts[1][40:71], texts[1][71:], *texts[2:])]
        del packets[2]
        self.assert_levels(self.capture(ETHERNET, [*packets, link.wrap(False, b"")]), expected=LEVELS[:1] + LEVELS[2:])

    def test_noise_before_the_first_sign_puts_the_channels_in_doubt(self):
        with corpus.capture((Link("tap", 1), True, data)
                            for data in (b"0M!", b"00002\r\n", b"0D0!", b"00+1.5-3.5\r\n")) as path:
            self.assertEqual([row["flag"] for row in dissection.summarise(path)[3].readings],
                             ["invalid", "suspect", "suspect"])

    def test_ppp(self):
        for header, flags in ((b"\xff\x03\x00\x21", True), (b"\x21", True), (b"\xff\x03\x00\x21", False)):
            line = b"ATD*99#\r\nCONNECT\r\n" + ppp(bytes.fromhex("ff03 c021 01010004")) + b"".join(
                ppp(header + packet[ETHERNET_HEADER:], flags) for packet in split_reports(Link("tcp", 1)))
            for longest in (1, 9, 300, 10000):
                with self.subTest(header=header, flags=flags, longest=longest):
                    self.assert_levels(self.capture(USER0, corpus.chunks(line, random.Random(longest), longest)))

    def test_a_damaged_ppp_frame_costs_only_itself(self):
        link = Link("udp", 1)
        frames = [ppp(b"\xff\x03\x00\x21" + link.wrap(True, report)[ETHERNET_HEADER:]) for report in reports()]
        frames[2] = frames[2].replace(b"H", b"I")
        path = self.capture(USER0, frames)
        self.assert_levels(path, expected=LEVELS[:2] + LEVELS[3:])
        self.assertIn("dtu.checksum.bad", self.run_command("check", path, status=1)[0])

    def test_each_port_of_an_adapter_is_a_stream(self):
        link = Link("usbpcap", 1)
        halves = [link.usbpcap(True, report[part], endpoint) for pair in zip(reports(1), reports(2))
                  for part in (slice(30), slice(30, None)) for endpoint, report in zip((1, 3), pair)]
        self.assert_levels(self.capture(USBPCAP, halves), expected=sorted(LEVELS * 2))

    def test_decode_as_leaves_out_status_bytes_and_notifications(self):
        link = Link("usbpcap", 4)
        notification = link.usbpcap(True, bytes.fromhex("a1200000000002000300"), 2, transfer=1)
        packets = [packet for report in reports() for packet in
                   (link.usbpcap(True, b"\x01\x60" + report[:30]), notification,
                    link.usbpcap(True, b"\x01\x60" + report[30:]))]
        self.assert_levels(self.capture(USBPCAP, packets), "-d", "usb.device==0x00010005,hydro")

    def test_modbus_registers_keep_their_numbers_on_usb(self):
        link = Link("usbpcap", 1)
        path = self.capture(USBPCAP, [link.usbpcap(False, bytes.fromhex("11 03 006B 0003 7687")),
                                      link.usbpcap(True, bytes.fromhex("11 03 06 AE41 5652 4340 49AD"))])
        self.assertEqual(dissection.dissect(path)[1].values("modbus.regnum16"), ["107", "108", "109"])

    def test_any_byte_of_noise_before_an_sdi12_exchange(self):
        exchange = [b"0M!", b"00002\r\n", b"0D0!", b"0+1.5+2.5\r\n"]
        packets = [(Link("tap", byte + 1), True, data) for byte in range(256)
                   for data in (*exchange, bytes([byte]), *exchange)]
        with corpus.capture(packets) as path:
            self.assertEqual([row["value"] for packet in dissection.summarise(path) for row in packet.readings],
                             ["1.5", "2.5"] * 512)

    def test_a_cut_frame_does_not_cost_the_next(self):
        packets, cases = [], []
        for maker in (traffic.sl812, traffic.sl427, traffic.hj212, traffic.joyo):
            first, second, third = (maker(1, serial, traffic.MIDNIGHT)[0] for serial in (1, 2, 3))
            for carrier in ("tcp", "udp", "serial"):
                for kept in range(1, len(second) - 2, 1 + len(second) // 50):
                    for size in (5, 16, len(third)):
                        cases.append((maker.__name__, carrier, kept, size))
                        link = Link(carrier, len(cases))
                        pieces = [first, second[:kept], *(third[at:at + size] for at in range(0, len(third), size))]
                        packets += [(link, True, piece) for piece in pieces]
        with corpus.capture(packets) as path:
            shown = dissection.summarise(path)
        found = {}
        for (link, _, _), packet in zip(packets, shown):
            found.setdefault(cases[link.number - 1], []).extend(
                row["value"] for row in packet.readings if row["code"] in ("Z", "water_level", "w01018", "forward"))
        self.assertEqual({case: values for case, values in found.items()
                          if values not in (["10.001", "10.003"], ["1.5", "3.5"], ["54322", "54324"])}, {})

    def test_a_read_filter(self):
        for carrier in ("tcp", "udp"):
            ours, others = split_reports(Link(carrier, 1)), split_reports(Link(carrier, 2))
            path = self.capture(ETHERNET, [packet for pair in zip(others, ours) for packet in pair])
            for selection in ("ip.src == 10.0.1.1", f'hydro.station == "{traffic.address(1)}"'):
                with self.subTest(carrier=carrier, selection=selection):
                    self.assertEqual(self.values(path, "-2", "-R", selection), LEVELS)

    def test_exported_pdus(self):
        for carrier in ("tcp", "udp"):
            with self.subTest(carrier):
                exported = self.folder / "exported.pcapng"
                path = self.capture(ETHERNET, split_reports(Link(carrier, 1)))
                words, environment = dissection.tshark.command(["-r", str(path), "-U", "OSI layer 4", "-w", "-"])
                exported.write_bytes(subprocess.run(words, env=environment, capture_output=True, check=True).stdout)
                self.assert_levels(exported)


if __name__ == "__main__":
    unittest.main()
