# SPDX-License-Identifier: GPL-2.0-or-later
"""The hydrowire command: decode, readings and tshark."""

import unittest

from harness import corpus
from harness.carriers import Link
from harness.command import TOUR, CommandTest

LEVEL = ",sl812,0061020300,2024-05-20T08:00:00+08:00,Z,,,12.350,m,,Water level,瞬时河道水位、潮位,10.0.1.1:50001,,\n"


class Command(CommandTest):
    def test_decode_passes_options_on(self):
        output = self.output("decode", "-Y", "sl812.element.z > 100", TOUR, "-T", "fields", "-e", "hydro.station")
        self.assertEqual(output, "0061030500\n")

    def test_decode_makes_two_passes(self):
        self.assertIn("[Response in (响应所在帧): 7]", self.output("decode", TOUR, "-V", "-Y", "frame.number == 6"))

    def test_readings(self):
        self.assertIn("\n6,2024-05-20T08:00:04+08:00" + LEVEL, self.output("readings", TOUR))

    def test_standard_input(self):
        self.assertIn(LEVEL, self.output("readings", "-", stdin=TOUR.read_bytes()))

    def test_another_time_zone(self):
        self.assertIn(",2024-05-20T08:00:00+06:00,Z,", self.output("readings", TOUR, "-o", "hydro.utc_offset:+6"))

    def test_aliases_and_heuristics_in_a_bare_tshark(self):
        self.assertIn("0061020300", self.output("tshark", "-r", TOUR, "-Y", "sl651.function == 0x34"))

    def test_failures_name_their_cause(self):
        self.assertIn("unknown command 'dekode'", self.failure("dekode", TOUR))
        self.assertIn("needs an INPUT", self.failure("decode", "-V"))
        self.assertIn("No such file", self.failure("decode", self.folder / "absent.pcapng"))
        self.assertIn("Is a directory", self.failure("decode", self.folder))
        self.assertIn("is empty", self.failure("decode", self.file("empty.pcapng", "")))
        with corpus.capture([(Link("tcp", 1), True, b"hello")]) as path:
            self.assertIn("no frame of a monitoring station", self.failure("readings", path))


if __name__ == "__main__":
    unittest.main()
