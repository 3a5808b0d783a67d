# SPDX-License-Identifier: GPL-2.0-or-later
"""What leaves the plugin as files: readings and pictures."""

import csv
import json
import unittest
from datetime import timedelta

from harness import corpus, traffic, wine
from harness.carriers import Link
from harness.command import TOUR, CommandTest
from harness.traffic import MIDNIGHT, PICTURE

HOSTILE = [b"=cmd|'/c calc'!A1", b"+1+1", b"-2+3", b"@SUM(A1)", b'a"b', b"\t=1", b"\x1b[2J", b"\xff\xfe\\",
           b"\xc2\x9b2J", b"../../x"]


def capture(*frames):
    link = Link("tcp", 1)
    return corpus.capture((link, True, data) for data in frames)


class Readings(CommandTest):
    def test_json_has_the_same_rows_and_digits(self):
        rows = list(csv.DictReader(self.output("readings", TOUR).splitlines()))
        lines = self.output("readings", "--json", TOUR).splitlines()
        self.assertGreater(len(rows), 20)
        self.assertEqual([json.loads(line, parse_float=str, parse_int=str) for line in lines],
                         [{**row, "value": row["value"] or None, "repeat_of": row["repeat_of"] or None}
                          for row in rows])

    def test_a_filter(self):
        rows = csv.DictReader(self.output("readings", TOUR, "--filter", "sl812.element.z in {100..999}").splitlines())
        self.assertEqual({row["station"] for row in rows}, {"0061030500"})
        self.assertIn("no.such.field", self.failure("readings", TOUR, "--filter", "no.such.field > 1"))

    def test_a_file_for_excel(self):
        path = self.folder / "水位.csv"
        self.assertEqual(self.output("readings", TOUR, "--output", path), "")
        self.assertEqual(wine.as_posix(path.read_bytes()), b"\xef\xbb\xbf" + self.output("readings", TOUR).encode())

    def test_a_failure_keeps_the_earlier_file(self):
        path = self.file("levels.csv", "earlier")
        self.failure("readings", self.folder / "absent", "--output", path)
        self.assertEqual(path.read_text(), "earlier")

    def test_text_from_the_wire_stays_text(self):
        with capture(*(traffic.hj212_packet(text, MIDNIGHT, 2011, b"w01010-Rtd=-1.5,w01010-Flag=" + text)
                       for text in HOSTILE)) as path:
            table, lines = self.output("readings", path), self.output("readings", "--json", path)
            health = self.output("stations", path) + self.output("stations", "--json", path)
            summaries = self.output("decode", path)
        rows = list(csv.DictReader(table.splitlines()))
        self.assertEqual([row.pop("value") for row in rows], ["-1.5"] * len(HOSTILE))
        self.assertEqual([cell for row in rows for cell in row.values() if cell.lstrip()[:1] in list("=+-@")], [])
        self.assertEqual(rows[4]["station"], 'a"b')
        self.assertEqual(json.loads(lines.split("\n")[0])["station"], HOSTILE[0].decode())
        self.assertEqual([json.loads(line)["value"] for line in lines.split("\n")[:-1]], [-1.5] * len(HOSTILE))
        self.assertNotRegex(table + lines + health + summaries, "[\x00-\x09\x0b-\x1f\x7f-\x9f]")

    def test_the_users_tables(self):
        maker = traffic.sl812_frame(1, "32", traffic.sl812_head(1, 1, MIDNIGHT) + "FF09 12 1234")
        options = ["-o", 'uat:hydro_codes:"FF09","sl812","Gate tilt","deg"', "-o",
                   'uat:hydro_codes:"x00001","hj212","Odour","OU"', "-o", 'uat:hydro_stations:"0031500001","双河口",""']
        with capture(maker, traffic.hj212_packet("1", MIDNIGHT, 2011, "x00001-Rtd=7")) as path:
            rows = csv.DictReader(self.output("readings", path, *options).splitlines())
            tree = self.output("decode", path, "-V", *options)
            refusal = self.failure("decode", path, "-o", 'uat:hydro_stations:"1","","soon"')
        self.assertEqual([[row[column] for column in ("code", "value", "unit", "name")] for row in rows],
                         [["FF09", "12.34", "deg", "Gate tilt"], ["x00001", "7", "OU", "Odour"]])
        for text in ("Name of the station (测站名称): 双河口", "Gate tilt", "Odour"):
            self.assertIn(text, tree)
        self.assertIn("the minutes between timed reports", refusal)


class Images(CommandTest):
    def saved(self, *frames):
        with capture(*frames) as path:
            self.summary = self.run_command("images", path, self.folder / "out")[1]
        return {path.name: path.read_bytes() for path in (self.folder / "out").iterdir()}

    def test_whole_pictures_byte_for_byte(self):
        first, second, third = traffic.sl812_picture(1, 1, MIDNIGHT, PICTURE)
        single = traffic.frame("sl427", "68 01 68 BD 420583 1100 83", len(PICTURE).to_bytes(2, "little"), PICTURE,
                               "30 59 07 20 05 24 00", "<crc>", "16")
        self.assertEqual(self.saved(second, first, second, third, single),
                         {"0031500001_20240520T000000.jpg": PICTURE, "4205831100_20240520T075930.jpg": PICTURE})
        self.assertIn("2 whole pictures, 0 incomplete", self.summary)

    def test_an_incomplete_one_never_passes_for_whole(self):
        later = [MIDNIGHT + timedelta(hours=hour) for hour in (1, 2, 3)]
        without_second = traffic.sl812_picture(1, 1, later[0], PICTURE)[::2]
        damaged = traffic.sl812_picture(2, 1, later[1], PICTURE)
        damaged[1] = damaged[1][:40] + bytes([damaged[1][40] ^ 1]) + damaged[1][41:]
        without_end = traffic.sl812_picture(3, 1, later[2], PICTURE[:-9])
        files = self.saved(*without_second, *damaged, *without_end)
        self.assertEqual(sorted(name[:10] + name[-15:] for name in files),
                         [f"003150000{station}.jpg.incomplete" for station in (1, 2, 3)])
        self.assertIn("0 whole pictures, 3 incomplete", self.summary)

    def test_two_of_one_name(self):
        pictures = [PICTURE, PICTURE[:30] + b"\x11" + PICTURE[31:]]
        frames = [*traffic.sl812_picture(1, 1, MIDNIGHT, pictures[0]),
                  *traffic.sl812_picture(1, 2, MIDNIGHT, pictures[1])]
        self.assertEqual(sorted(self.saved(*frames).values()), pictures)


if __name__ == "__main__":
    unittest.main()
