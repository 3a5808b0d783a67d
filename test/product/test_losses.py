# SPDX-License-Identifier: GPL-2.0-or-later
"""What the capture lacks, or has twice, is said, and is not laid on a station."""

import csv
import json
import subprocess
import unittest
from datetime import timedelta

from harness import carriers, corpus, traffic
from harness.carriers import ACK, FIN, Link, Record
from harness.command import CommandTest

MINUTE = 60_000_000
START = traffic.MIDNIGHT + timedelta(hours=8)
MAKERS = (traffic.sl812, traffic.sl427, traffic.hj212)


def exchanges(link, maker, count=8, delay=0):
    """A report and its answer every five minutes, as a list of pairs of records."""
    return [[Record(link, up, corpus.START + 5 * MINUTE * serial + delay + 1000 * (not up), link.wrap(up, frame))
             for up, frame in zip((True, False), maker(1, serial, START + timedelta(minutes=5 * serial)))]
            for serial in range(1, count + 1)]


def flat(pairs):
    return [record for pair in pairs for record in pair]


def at_once(link, frames, delay=0):
    return [Record(link, True, corpus.START + delay + 1000 * index, link.wrap(True, frame))
            for index, frame in enumerate(frames)]


class Captures(CommandTest):
    def capture(self, records):
        return self.file("made.pcapng", carriers.capture(sorted(records, key=lambda record: record.microseconds)))

    def stations(self, path):
        return [json.loads(line) for line in self.run_command("stations", "--json", path)[0].splitlines()]

    def findings(self, path):
        output = self.run_command("tshark", "-r", path, "-2", "-q", "-z", "hydro,check,json")[0]
        return {(finding["station"], finding["kind"]) for finding in map(json.loads, output.splitlines())}

    def rows(self, path, *options):
        return list(csv.DictReader(self.output("readings", path, *options).splitlines()))


class Holes(Captures):
    def test_a_report_or_an_answer_that_the_capture_lacks(self):
        for maker in MAKERS:
            for turn, way in ((3, 0), (7, 0), (3, 1)):
                with self.subTest(maker=maker.__name__, turn=turn, way=way):
                    pairs = exchanges(Link("tcp", 1), maker)
                    lost = len(pairs[turn].pop(way).data) - 54
                    path = self.capture(flat(pairs))
                    station, = self.stations(path)
                    self.assertEqual([station[key] for key in ("availability", "unacknowledged_reports", "findings")],
                                     [100, 0, None])
                    self.assertEqual({owner for owner, _ in self.findings(path)} - {None}, set())
                    for command in ("readings", "stations", "check"):
                        self.assertRegex(self.run_command(command, path)[1],
                                         rf"\Ahydrowire: .*: the capture lacks {lost} bytes that TCP carried .*\n\Z")

    def test_a_hole_excuses_no_more_than_it_has_room_for(self):
        link = Link("tcp", 1)
        pairs = [exchanges(link, lambda station, _, time, serial=serial: traffic.sl812(
            station, serial, time + timedelta(minutes=5 * serial)), 1, 5 * MINUTE * serial)[0]
            for serial in (1, 2, 3, 4, 8, 9)]
        del pairs[3][0]
        station, = self.stations(self.capture(flat(pairs)))
        self.assertEqual((station["reports_received"], station["reports_due"]), (5, 8))

    def test_a_part_that_the_capture_lacks(self):
        link = Link("tcp", 1)
        records = at_once(link, traffic.sl812_picture(1, 1, traffic.MIDNIGHT + timedelta(hours=8), traffic.PICTURE))
        path = self.capture([records[0], records[2], Record(link, False, corpus.START + 9000, link.tcp(False, b""))])
        self.assertEqual([station["findings"] for station in self.stations(path)], [None])
        self.assertEqual({owner for owner, _ in self.findings(path)}, {None})
        self.run_command("check", path)

    def test_no_snap_length_invents_a_station_or_a_fault(self):
        whole = self.capture(record for number, maker in enumerate(MAKERS)
                             for record in flat(exchanges(Link("tcp", number + 1), maker)))
        names = {station["station"] for station in self.stations(whole)}
        for length in (76, 88, 100, 128, 200):
            with self.subTest(length):
                path = self.folder / "snapped.pcapng"
                subprocess.run(["editcap", "-s", str(length), whole, path], check=True)
                for station in self.stations(path):
                    self.assertIn(station["station"], names)
                    self.assertIsNone(station["findings"])
                self.assertEqual({owner for owner, _ in self.findings(path)}, {None})
                self.assertIn("the snap length cut", self.run_command("readings", path)[1])


class Ends(Captures):
    def test_within_a_frame(self):
        for maker in MAKERS:
            for closes in (True, False):
                with self.subTest(maker=maker.__name__, closes=closes):
                    link = Link("tcp", 1)
                    records = at_once(link, [maker(1, 1, traffic.MIDNIGHT)[0], maker(2, 2, traffic.MIDNIGHT)[0][:-6]])
                    records += [Record(link, True, corpus.START + 9000, link.tcp(True, b"", FIN | ACK))] * closes
                    path = self.capture(records)
                    for output, _ in (self.run_command("check", path, status=1),
                                      self.run_command("check", "-", stdin=path.read_bytes(), status=1)):
                        self.assertRegex(output, "truncated|unfinished")
                        self.assertNotIn("hydro.limit", output)

    def test_ports_and_numbers_that_are_used_again(self):
        for captured in (slice(None), slice(3, None)):  # with the handshake, and without
            records = []
            for serial in range(1, 5):
                link = Link("tcp", 1)
                report = traffic.sl812(1, serial, START + timedelta(minutes=serial))[0]
                records += [Record(link, True, corpus.START + MINUTE * serial + index, data)
                            for index, data in enumerate([*link.handshake(), link.tcp(True, report)][captured])]
            station, = self.stations(self.capture(records))
            self.assertEqual((station["reports_received"], station["reconnects"]), (4, 3))


class Repeats(Captures):
    def test_behind_a_proxy(self):
        for maker in MAKERS:
            with self.subTest(maker.__name__):
                alone = self.capture(flat(exchanges(Link("tcp", 1), maker)))
                rows, stations = self.rows(alone), self.stations(alone)
                path = self.capture(flat(exchanges(Link("tcp", 1), maker) + exchanges(Link("tcp", 2), maker, delay=50)))
                twice = self.rows(path)
                self.assertEqual({(row["peer"], int(row["frame"]) - int(row["repeat_of"] or row["frame"]))
                                  for row in twice}, {("10.0.1.1:50001", 0), ("10.0.1.2:50002", 1)})
                self.assertEqual(len(twice), 2 * len(rows))
                self.assertEqual([{**row, "frame": ""} for row in self.rows(path, "--unique")],
                                 [{**row, "frame": ""} for row in rows])
                self.assertEqual(self.stations(path), stations)

    def test_the_same_reading_in_another_frame(self):
        head = f"F1F1 {traffic.address(1)} 48 F0F0 2405200800"
        frames = [traffic.sl812_frame(1, "32", f"{serial:04X} 2405200800{serial:02d} {head} {values}")
                  for serial, values in enumerate(("091A 000125 091A 000125", "091A 000125 091A 000126"), 1)]
        self.assertEqual([(row["value"], row["repeat_of"]) for row in self.rows(self.capture(
            at_once(Link("tcp", 1), frames)))], [("1.25", ""), ("1.25", ""), ("1.25", "1"), ("1.26", "")])

    def test_a_value_without_a_time_repeats_only_in_a_copy(self):
        frame = traffic.ches(1, 1, traffic.MIDNIGHT)[0]
        path = self.capture(at_once(Link("tcp", 1), [frame] * 2) + at_once(Link("tcp", 2), [frame], 5000))
        self.assertEqual([row["repeat_of"] for row in self.rows(path, "-d", "tcp.port==8651,ches")], ["", "", "2"])

    def test_a_picture_is_saved_once(self):
        parts = traffic.sl812_picture(1, 1, traffic.MIDNIGHT, traffic.PICTURE)
        again = traffic.sl812_picture(1, 2, traffic.MIDNIGHT, traffic.PICTURE)
        path = self.capture(at_once(Link("tcp", 1), parts) + at_once(Link("tcp", 2), parts, 50)
                            + at_once(Link("tcp", 3), again, 9 * MINUTE))
        self.run_command("images", path, self.folder / "pictures")
        self.assertEqual([file.read_bytes() for file in (self.folder / "pictures").iterdir()], [traffic.PICTURE])


if __name__ == "__main__":
    unittest.main()
