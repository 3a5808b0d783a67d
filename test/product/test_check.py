# SPDX-License-Identifier: GPL-2.0-or-later
"""hydrowire check: its findings, exit status and JUnit file."""

import unittest
from xml.etree import ElementTree

from harness import carriers, corpus, traffic
from harness.carriers import Link
from harness.command import CommandTest

GOOD = traffic.sl812(1, 1, traffic.MIDNIGHT)
BAD = [traffic.sl812(2, serial, traffic.MIDNIGHT, "<crc-bad>")[0] for serial in (1, 2)]
# A warning, for the CRC of Modbus, and a note for the short MN.
BENT = traffic.hj212_packet("88888880000001", traffic.MIDNIGHT, 2011, "DataTime=20240520000000;w01018-Rtd=1.5",
                            check="<crc-modbus>")


class Check(CommandTest):
    def capture(self, name, *frames):
        link = Link("tcp", 1)
        return self.file(name, carriers.capture(corpus.records_of((link, data != GOOD[1], data) for data in frames)))

    def test_a_sound_capture(self):
        self.assertRegex(self.output("check", "--strict", self.capture("a.pcapng", *GOOD)),
                         r"^\S*a.pcapng: 0 errors, 0 warnings, 0 notes\n$")

    def test_an_error_has_its_count_frame_and_clause(self):
        output = self.run_command("check", self.capture("a.pcapng", *GOOD, *BAD), status=1)[0]
        self.assertRegex(output, r"2 errors, 0 warnings, 0 notes\n  sl812 0031500002\n"
                                 r"    error sl812.checksum.bad, 2 times, first in frame 3: .* \(7\.3\.[\d.]+\)\n$")

    def test_a_warning_fails_only_if_strict(self):
        path = self.capture("a.pcapng", BENT)
        self.assertIn("0 errors, 1 warning,", self.output("check", path))
        self.run_command("check", "--strict", path, status=1)

    def test_ignore(self):
        path = self.capture("a.pcapng", *BAD, BENT)
        self.output("check", path, "--ignore", "sl812.checksum.bad")
        self.run_command("check", path, "--strict", "--ignore", "sl812.checksum.bad", status=1)
        self.output("check", path, "--strict", "--ignore", "sl812.checksum.bad", "--ignore=hj212.*")

    def test_a_truncated_capture_is_still_checked(self):
        path = self.capture("a.pcapng", *BAD, *GOOD)
        path.write_bytes(path.read_bytes()[:-20])
        output = self.run_command("check", path, status=1)[0]
        self.assertIn("error capture.truncated", output)
        self.assertIn("sl812.checksum.bad, 2 times", output)

    def test_many_inputs_and_junit(self):
        report = self.folder / "report.xml"
        paths = [self.capture("好.pcapng", *GOOD), self.folder / "absent", self.capture("bad.pcapng", *BAD, BENT)]
        output, errors = self.run_command("check", *paths, "--junit", report, status=2)
        self.assertLess(output.index("好.pcapng: 0 errors"), output.index("bad.pcapng: 2 errors"))
        self.assertIn("absent: No such file", errors)
        self.assertEqual([[suite.get(name) for name in ("tests", "failures", "errors")]
                          for suite in ElementTree.parse(report).getroot()],
                         [["1", "0", "0"], ["1", "0", "1"], ["4", "1", "0"]])

    def test_text_from_the_wire_stays_text(self):
        report = self.folder / "report.xml"
        packet = traffic.hj212_packet(b"<a>\x1b[2J\x01\xff\xc2\x9b", traffic.MIDNIGHT, 2011,
                                      b"w01018-Rtd=\x1b]0;]]>\x07")
        output = self.run_command("check", self.capture("a.pcapng", packet), "--junit", report, status=1)[0]
        self.assertTrue(all(line.isprintable() for line in output.split("\n")), output)
        self.assertIn("<a>", ElementTree.parse(report).find("*/testcase[failure]").get("classname"))

    def test_the_report_is_never_an_input(self):
        path = self.capture("a.pcapng", *GOOD)
        self.assertIn("would be overwritten", self.failure("check", path, "--junit", path))


if __name__ == "__main__":
    unittest.main()
