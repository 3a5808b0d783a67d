# SPDX-License-Identifier: GPL-2.0-or-later
"""Holds the plugin against public frames of real devices: public_frames.py FOLDER"""

import json
import lzma
import sys
import unittest
from decimal import Decimal
from pathlib import Path

from harness import carriers, corpus, dissection

FOLDER = Path(sys.argv.pop(1))


def load(name):
    return [json.loads(line) for line in (FOLDER / name).read_text(encoding="utf-8").splitlines()]


def dissect(frames, *options):
    """Each frame on a TCP connection of its own, but the frames of a set on one."""
    links = {}
    with corpus.capture((links.setdefault(frame.get("set", index), carriers.Link("tcp", index)),
                         frame.get("dir") != "down", bytes.fromhex(frame["hex"]))
                        for index, frame in enumerate(frames)) as path:
        return dissection.dissect(path, *options)


def count_suspect(packets):
    return sum(any(row["flag"] == "suspect" for row in packet.readings) for packet in packets)


class PublicFrames(unittest.TestCase):
    def check_envelope(self, protocol, frame, packet):
        self.assertEqual(packet.values(f"{protocol}.checksum.status"), ["1"])
        self.assertEqual(packet.values("hydro.station"), [frame["station"]])
        if "dir" in frame:
            self.assertEqual(packet.values("hydro.direction"), ["0" if frame["dir"] == "up" else "1"])
        self.assertEqual(packet.values("hydro.undecoded") + packet.values("hydro.noise") + packet.uncovered(), [])

    def test_sl651(self):
        frames = load("sl651.jsonl")
        packets = dissect(frames)
        self.assertEqual(len(packets), 148)
        for frame, packet in zip(frames, packets):
            with self.subTest(line=packet.number, end=frame["hex"][-4:]):
                self.check_envelope("sl812", frame, packet)
                self.assertEqual([(row["code"], Decimal(row["value"])) for row in packet.readings if row["value"]],
                                 [(code, Decimal(str(value))) for code, value in frame.get("readings", [])])
        self.assertLessEqual(count_suspect(packets), 3)
        pictures = [item.get("size") for frame, packet in zip(frames, packets) if frame.get("set") == "jpeg-13"
                    for item in packet.items("sl812.picture") + packet.items("image-jfif")]
        self.assertEqual(pictures, ["3313", "3311"])

    def test_sl427(self):
        frames = load("sl427.jsonl")
        packets = dissect(frames)
        self.assertEqual(len(packets), 18)
        for frame, packet in zip(frames, packets):
            with self.subTest(line=packet.number):
                address = 10 if int(frame["hex"][6], 16) & 4 else 8
                self.check_envelope("sl427", {"station": frame["hex"][address:address + 10], **frame}, packet)
                if frame["values"]:
                    self.assertEqual([float(row["value"]) for row in packet.readings if row["value"]], frame["values"])

    def test_hj212(self):
        frames = load("hj212.jsonl")
        keys = {frame["key"] for frame in frames if "key" in frame}
        packets = dissect(frames, *[f'-ouat:hj212_keys:"*","{key}"' for key in keys])
        self.assertEqual(len(packets), len(frames))
        for frame, packet in zip(frames, packets):
            with self.subTest(line=packet.number):
                self.check_envelope("hj212", frame, packet)
                self.assertEqual([[row["code"], row["statistic"], float(row["value"])] for row in packet.readings],
                                 frame["readings"])

    def test_hj212_platform(self):
        lines = lzma.open(FOLDER / "hj212-platform.txt.xz").readlines()
        link = carriers.Link("tcp", 1)
        with corpus.capture((link, True, line) for line in lines) as path:
            good = dissection.run("-r", path, "-Y", "hj212.checksum.status == 1 && !hydro.undecoded && !hydro.noise")
        self.assertEqual((len(lines), good.count("\n")), (98364, 98364))


if __name__ == "__main__":
    unittest.main()
