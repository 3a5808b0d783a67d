# SPDX-License-Identifier: GPL-2.0-or-later
"""What `readings` says on standard error of data that gave no rows, and the words that the command gives a report."""

import json
import unittest
from datetime import timedelta

from harness import corpus, dissection, traffic
from harness.carriers import Link
from harness.command import TOUR, CommandTest

REPORT = traffic.sl812(1, 7, traffic.MIDNIGHT)[0]


class Notices(CommandTest):
    def errors(self, carrier, payloads, *options):
        link = Link(carrier, 1)
        with corpus.capture((link, True, payload) for payload in payloads) as path:
            return self.run_command("readings", path, *options)[1]

    def test_frames_past_the_limit_are_counted(self):
        self.assertIn("hydro.max_frames leaves 3 frames unread",
                      self.errors("tcp", [REPORT * 5], "-o", "hydro.max_frames:2"))

    def test_a_frame_that_a_later_datagram_ends_is_not_truncated(self):
        self.assertEqual(self.errors("udp", [REPORT, REPORT[:30], REPORT[30:]]), "")
        self.assertIn("1 truncated; the first is frame 4",
                      self.errors("udp", [REPORT, REPORT[:30], REPORT[30:], REPORT[:30], REPORT]))

    def test_such_a_frame_counts_once_wherever_it_is_cut(self):
        for maker in (traffic.sl812, traffic.sl427, traffic.hj212, traffic.joyo):
            def report(station, serial, maker=maker):
                return maker(station, serial, traffic.MIDNIGHT + timedelta(minutes=5 * serial))[0]

            cuts = range(1, len(report(1, 2)))
            outputs = []
            for is_cut in (True, False):
                links = {cut: Link("udp", cut) for cut in cuts}
                with corpus.capture((links[cut], True, payload) for cut in cuts for payload in (
                        [report(cut, 1), report(cut, 2)[:cut], report(cut, 2)[cut:]] if is_cut else
                        [report(cut, 1), report(cut, 2)])) as path:
                    rows, errors = self.run_command("readings", path)
                    stations = map(json.loads, self.output("stations", "--json", path).splitlines())
                outputs.append(([row.split(",")[2:] for row in rows.splitlines()], errors, [
                    (station["frames_up"], station["faulty_frames"], station["checksum_failures"], station["resends"])
                    for station in stations]))
            with self.subTest(maker.__name__):
                self.assertEqual(outputs[0], (outputs[1][0], "", [(2, 0, 0, 0)] * len(cuts)))

    def test_such_a_frame_needs_no_more_of_its_end_mark_than_a_whole_one(self):
        packet = traffic.hj212(1, 1, traffic.MIDNIGHT)[0]
        values = None
        for payloads in ([packet], [packet[:40], packet[40:-1]], [packet[:40], packet[40:-2]],
                         [packet[:40], packet[40:-1], packet[-1:]], [packet[:40], packet[40:-2], packet[-2:]]):
            link = Link("udp", 1)
            for options in ((), ("-2",)):
                with self.subTest(last=payloads[-1][-3:], options=options), corpus.capture(
                        (link, True, payload) for payload in (REPORT, *payloads)) as path:
                    rows, errors = self.run_command("readings", path, *options)
                    found = [row.split(",")[2:] for row in rows.splitlines() if ",hj212," in row]
                    values = values or found
                    self.assertEqual((found, bool(found), errors), (values, True, ""))

    def test_a_truncated_frame_stays_so_before_one_in_pieces(self):
        for options in ((), ("-2",)):
            self.assertIn("1 frame gave no readings: 1 truncated; the first is frame 2",
                          self.errors("udp", [REPORT, REPORT[:42], REPORT[:5], REPORT[5:]], *options))

    def test_a_start_that_seems_to_go_down_is_taken_back(self):
        packet = traffic.hj212(1, 1, traffic.MIDNIGHT)[0]
        cut, link = packet.index(b"DataTime"), Link("udp", 1)
        with corpus.capture((link, True, payload) for payload in (packet[:cut], packet[cut:])) as path:
            station = json.loads(self.output("stations", "--json", path))
        self.assertEqual([station[key] for key in ("frames_up", "frames_down", "faulty_frames")], [1, 0, 0])

    def test_a_message_whose_last_part_never_comes(self):
        head = traffic.sl812_head(1, 8, traffic.MIDNIGHT)
        for name, parts in {
            "numbered": [traffic.sl812_frame(1, "32", f"002001 {head}", start="16", end="17"),
                         traffic.sl812_frame(1, "32", "002002 3923 00012350", start="16")],
            "continued": [traffic.sl812_frame(1, "32", f"{head} 3923 00", end="17"),
                          traffic.sl812_frame(1, "32", "012350")],
        }.items():
            with self.subTest(name):
                self.assertEqual(self.errors("tcp", [REPORT, *parts]), "")
                self.assertIn("1 message in parts cannot be read whole (see frame 2 ",
                              self.errors("tcp", [REPORT, parts[0]]))

    def test_each_stream_of_a_log_ends_in_one_pass(self):
        """A packet of HJ 212 that came in pieces waits for its CR LF."""
        packet = traffic.hj212(1, 1, traffic.MIDNIGHT)[0][:-2]
        lines = [(1, packet[:40]), (2, REPORT), (1, packet[40:]), (3, REPORT[:30]), (2, REPORT)]
        log = self.file("a.log", "".join(f"2024-05-20 00:00:0{index} recv from 10.0.0.{peer}:5000 {data.hex(' ')}\n"
                                         for index, (peer, data) in enumerate(lines)))
        rows, errors = self.run_command("readings", log)
        self.assertIn(",hj212,", rows)
        self.assertIn("1 truncated; the first is frame 4", errors)
        self.assertIn("the capture ends within 1 frame", errors)
        self.assertEqual(rows, self.run_command("readings", "-2", log)[0])

    def test_twice_needs_two_passes(self):
        with self.assertRaisesRegex(AssertionError, "twice needs the option -2"):
            dissection.run("-r", TOUR, "-q", "-z", "hydro,readings,twice")

    def test_a_log_has_the_short_table_of_stations(self):
        lines = self.output("stations", self.file("a.log", f"2024-05-20 00:00:00 recv {REPORT.hex()}\n")).splitlines()
        self.assertLessEqual(max(map(len, lines)), 120)


if __name__ == "__main__":
    unittest.main()
