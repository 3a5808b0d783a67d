# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes that fail, pipes that close, options, and the user's own settings."""

import json
import os
import stat
import unittest
from xml.etree import ElementTree

from harness import carriers, levels, traffic, wine
from harness.command import TOUR, CommandTest
from harness.levels import capture, log, numbers, report

TO_FULL = ["sh", "-c", 'exec "$@" >/dev/full', "sh"]
# No file may grow past 1 KiB, as on a disk that fills up.
ON_FULL_DISK = ["bash", "-c", 'ulimit -f 1 && exec "$@"', "bash"]
TO_NOBODY = ["bash", "-c", 'exec > >(:); wait $!; exec "$@"', "bash"]


class Writes(CommandTest):
    def test_standard_output_is_full(self):
        for words in (["decode", TOUR], ["readings", TOUR], ["check", TOUR], ["--version"],
                      *(["tshark", "-r", TOUR, "-q", "-z", f"hydro,{name}"] for name in ("readings", "stations"))):
            with self.subTest(words):
                self.assertRegex(self.failure(*words, before=TO_FULL), "cannot write .*: No space left on device\n")

    @wine.posix_only("ulimit")
    def test_a_file_is_replaced_whole_or_not_at_all(self):
        source, target = self.file("in/a.log", log(range(50))), self.file("out/old", "old")
        for words in (["readings", source, "--output"], ["convert", source], ["check", *[TOUR] * 3, "--junit"]):
            with self.subTest(words[0]):
                self.assertIn(f"cannot write {target}: File too large",
                              self.failure(*words, target, before=ON_FULL_DISK))
                self.assertEqual((target.read_text(), os.listdir(target.parent)), ("old", ["old"]))

    @wine.posix_only("modes of files")
    def test_a_link_and_the_mode_of_a_file_stay(self):
        target, link = self.file("old", "old"), self.folder / "link"
        target.chmod(0o600)
        link.symlink_to(target)
        self.output("readings", report(1).hex(), "--output", link)
        self.assertEqual((numbers(target.read_text()), stat.S_IMODE(target.stat().st_mode)), ([1], 0o600))

    @wine.posix_only("ulimit")
    def test_temporary_files_cannot_be_written(self):
        self.assertIn("cannot write a temporary file",
                      self.failure("stations", "-", stdin=log(range(50)), before=ON_FULL_DISK))
        self.assertEqual(numbers(self.output("readings", self.file("a.log", log([1])), "--output", "/dev/stdout",
                                             TMPDIR=str(self.folder / "absent"))), [1])

    @wine.posix_only("ulimit")
    def test_a_picture_that_cannot_be_written_is_none(self):
        picture = b"\xff\xd8\xff" + bytes(2000) + b"\xff\xd9"
        head = bytes.fromhex(traffic.sl812_head(1, 1, traffic.MIDNIGHT) + "F3F3")
        frame = traffic.sl812_frame(1, "36", head + picture)
        errors = self.failure("images", self.file("a.log", frame.hex()), self.folder / "out", before=ON_FULL_DISK)
        self.assertRegex(errors, r"\Ahydrowire: cannot write .*\.jpg: .*File too large\n\Z")
        self.assertEqual(os.listdir(self.folder / "out"), [])

    def test_a_closed_pipe(self):
        self.assertEqual(self.run_command("decode", TOUR, "-V", before=TO_NOBODY), ("", ""))
        self.run_command("check", TOUR, TOUR, "--junit", self.folder / "report.xml", before=TO_NOBODY, status=1)
        self.assertEqual(len(ElementTree.parse(self.folder / "report.xml").findall("*/*/failure")), 2)


class Options(CommandTest):
    def test_y_is_the_filter(self):
        path = self.file("a.log", log([1, 2, 3]) + levels.line(4, report(4, 2, "<crc-bad>")).encode())
        self.assertEqual(numbers(self.output("readings", path, "-Yframe.number > 1", "--filter=frame.number < 3")), [2])
        self.assertEqual(self.output("decode", path, "--filter", "frame.number == 2").count("\n"), 1)
        self.assertNotIn("0031500002", self.output("stations", path, "-Y", "frame.number < 4"))
        self.assertIn("0 errors", self.output("check", path, "--display-filter", "frame.number < 4"))

    def test_images_takes_a_filter(self):
        picture = b"\xff\xd8\xff" + bytes(295) + b"\xff\xd9"
        path = self.file("a.log", "".join(part.hex() + "\n" for station in (1, 2)
                                          for part in traffic.sl812_picture(station, 1, traffic.MIDNIGHT, picture)))
        self.run_command("images", path, self.folder / "out", "-Y", 'hydro.station == "0031500002"')
        self.assertEqual(os.listdir(self.folder / "out"), ["0031500002_20240520T000000.jpg"])

    def test_check_as_json_and_stations_to_a_file(self):
        path = self.file("a'好.log" if wine.IS_ON else 'a"好.log', levels.line(1, report(1, check="<crc-bad>")))
        finding, = map(json.loads, self.run_command("check", "--json", path, status=1)[0].splitlines())
        self.assertEqual([finding[key] for key in ("station", "name", "kind", "count", "first_frame", "file")],
                         ["0031500001", None, "sl812.checksum.bad", 1, 1, str(path)])
        self.assertEqual(self.output("stations", TOUR, "--wide", "--output", self.folder / "out.txt"), "")
        self.assertEqual((self.folder / "out.txt").read_text(), self.output("stations", TOUR, "--wide"))

    def test_those_of_tshark_pass_through(self):
        tree = self.output("decode", "-nVO", "sl812", "--disable-protocol", "ip", "-r", self.file("a.log", log([1])))
        self.assertEqual(("10.001" in tree, "Arrival Time" in tree), (True, False))

    def test_a_fault_gets_one_line(self):
        for cause, words in {"unknown option --outptu": ["readings", "--outptu", "a.csv"],
                             "unknown option -Z": ["decode", "-Z"], "decode has no option --json": ["decode", "--json"],
                             "--json takes no value": ["readings", "--json=no"], "-Y needs a value": ["decode", "-Y"],
                             "no use for -t": ["readings", "-t", "ad"], "not both": ["decode", "-i", "lo"],
                             "Invalid -z argument": ["decode", "-z", "nonsense"]}.items():
            with self.subTest(cause):
                self.assertRegex(self.failure(words[0], TOUR, *words[1:]), rf"\Ahydrowire: .*{cause}.*\n\Z")


class Settings(CommandTest):
    def test_the_zone_of_the_preferences_counts_for_logs(self):
        self.file("wireshark/preferences", "hydro.utc_offset: +06:00\nhydro.logs: never\n")
        paths = [self.file(f"{number}.log", log([number])) for number in (1, 2)]
        for inputs, options, zone in ((paths[:1], [], 6), (paths, [], 6), (paths, ["-o", "hydro.utc_offset:+5"], 5)):
            self.assertEqual(levels.rows(self.output("readings", *inputs, *options))[0]["captured"],
                             f"2024-05-20T00:01:00+0{zone}:00")

    def test_their_own_row_for_link_type_147(self):
        row = '"User 0 (DLT=147)","{}","{}","","0",""'
        self.file("wireshark/user_dlts", row.format("ip", 0) + "\n")
        self.assertEqual(numbers(self.output("readings", self.file("a.pcapng", capture([1], "serial")))), [1])
        # One that names us says where our bytes start.
        self.file("wireshark/user_dlts", row.format("hydro", 2) + "\n")
        pieces = [(1, b"xx" + report(1)[:30]), (1, b"xx" + report(1)[30:])]
        path = self.file("b.pcapng", carriers.capture(levels.records(pieces, "serial")))
        self.assertEqual(numbers(self.output("readings", path)), [1])

    def test_their_table_and_rows_that_options_add(self):
        self.file("wireshark/hydro_stations", '"0031500001","一号站",""\n')
        more = [f'-ouat:hydro_stations:"{number}","站{number}",""' for number in range(40)]
        self.assertIn("一号站", self.output("stations", report(1).hex(), *more))


if __name__ == "__main__":
    unittest.main()
