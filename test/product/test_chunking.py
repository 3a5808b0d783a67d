# SPDX-License-Identifier: GPL-2.0-or-later
"""Any chunking of a stream gives the same messages."""

import itertools
import random
import unittest

from harness import corpus, dissection
from harness.carriers import Link
from harness.traffic import frame

SEED = 651
FRAMES = 60
NOISE = [b"", b"", b"", b"\r\n", b"ping", b"\x7e", b"\x68", b"##", b"\x00\xff\xfe"]
FOLDERS = ["sl812", "sl427", "hj212", "joyo"]


def station_frames(generator):
    """As (up, bytes), in any order."""
    frames = [statement.payload for folder in FOLDERS for statement in generator.sample(corpus.sound(folder), FRAMES)]
    generator.shuffle(frames)
    return [(True, payload) for payload in frames]


def modbus_exchange(generator):
    unit, count = bytes([generator.randint(1, 247)]), generator.randint(1, 6)
    messages = [unit + bytes([3, generator.randrange(8), generator.randrange(256), 0, count]),
                unit + bytes([3, 2 * count]) + generator.randbytes(2 * count)]
    if generator.randrange(3):
        return [frame("modbus", message, "<crc>") for message in messages]
    return [frame("modbus", b":" + message.hex().upper().encode(), "<lrc>", b"\r\n") for message in messages]


def sdi12_exchange(generator):
    sensor, values = generator.choice("0123456789ABz"), [generator.uniform(-99, 99) for _ in range(2)]
    return [f"{sensor}{text}".encode() for text in ("M!", "0002\r\n", "D0!", "{:+.2f}{:+.2f}\r\n".format(*values))]


def ches_exchange(generator):
    return [frame("ches", "A5 01 0500 0000", "<crc>", "FF"),
            frame("ches", "1E 0500", generator.randbytes(2), "A03F", "<crc>", "FF")]


def mixed_frames(generator):
    """The same, each followed by an exchange on the sensor bus."""
    exchanges = modbus_exchange, sdi12_exchange, ches_exchange
    return [message for first in station_frames(generator)
            for message in [first, *zip(itertools.cycle((False, True)), generator.choice(exchanges)(generator))]]


def messages(carrier, packets, *options):
    """Each frame's summary and each reading, without the packet that showed them."""
    link = Link(carrier, 1)
    with corpus.capture((link, up, packet) for up, packet in packets) as path:
        shown = dissection.summarise(path, *options)
    summaries = [piece for packet in shown for piece in packet.info.split(" | ") if piece.startswith(("Up ", "Down "))]
    return ([summary.partition(":")[0].partition(" [")[0] for summary in summaries],
            [dissection.measured(row) for packet in shown for row in packet.readings])


class Chunking(unittest.TestCase):
    def check(self, carrier, frames, generator):
        expected = messages(carrier, frames)
        self.assertEqual(len(expected[0]), len(frames))
        self.assertGreater(len(expected[1]), 20)
        for longest, options in ((1, ()), (3, ("-2",)), (17, ()), (17, ("-2",)), (300, ())):
            packets = [(up, chunk) for up, run in itertools.groupby(frames, lambda item: item[0] or carrier == "tap")
                       for chunk in corpus.chunks(b"".join(payload for _, payload in run), generator, longest)]
            with self.subTest(carrier=carrier, longest=longest, options=options):
                self.assertEqual(messages(carrier, packets, *options), expected)

    def test_stations_with_noise(self):
        for carrier in ("tcp", "serial"):
            generator = random.Random(f"{SEED} {carrier}")
            self.check(carrier, [(up, generator.choice(NOISE) + payload) for up, payload in station_frames(generator)],
                       generator)

    def test_all_protocols_on_one_line(self):
        for carrier in ("serial", "tap"):
            generator = random.Random(f"{SEED} {carrier}")
            self.check(carrier, mixed_frames(generator), generator)


if __name__ == "__main__":
    unittest.main()
