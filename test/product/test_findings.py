# SPDX-License-Identifier: GPL-2.0-or-later
"""Each planted fault is named, and nothing else. HYDROWIRE_SEED gives other days."""

import json
import os
import re
import unittest
from datetime import timedelta

from harness import carriers, corpus, levels, planted, traffic
from harness.carriers import Link
from harness.command import CommandTest
from harness.traffic import MIDNIGHT

SEED = int(os.environ.get("HYDROWIRE_SEED", 18))


class Findings(CommandTest):
    def rows(self, *arguments):
        lines = self.run_command("stations", "--json", *arguments)[0].splitlines()
        return {row["station"]: row for row in map(json.loads, lines)}

    def kinds(self, *arguments):
        done = self.run_command("check", "--json", *arguments)[0]
        return [(row["station"], row["kind"], row["count"]) for row in map(json.loads, done.splitlines())]

    def log(self, frames):
        """Of (minute, is received, bytes)."""
        return self.file("a.log", "".join(
            f"{MIDNIGHT + timedelta(minutes=minute):%Y-%m-%d %H:%M:%S} {'recv from' if up else 'send to'} "
            f"192.0.2.7:7788: {data.hex()}\n" for minute, up, data in frames))


class Planted(Findings):
    def setUp(self):
        super().setUp()
        records, self.traits = planted.day(SEED)
        self.day = self.file("day.pcapng", carriers.capture(records))

    def first(self, trait):
        return next(name for name, own in self.traits.items() if own == trait)

    def test_each_fault_and_no_other(self):
        rows = self.rows(self.day)
        self.assertEqual(set(rows), set(self.traits))
        for name, trait in self.traits.items():
            with self.subTest(trait, station=name):
                found = (rows[name]["findings"] or "").split("; ")
                wanted = planted.FAULTS.get(trait, ((), [""]))[1]
                self.assertEqual(len(found), len(wanted), found)
                for words, finding in zip(wanted, found):
                    self.assertTrue(words in finding if words else not finding, found)

    def test_habits_are_named(self):
        kinds = {(self.traits.get(station), kind) for station, kind, _ in self.kinds(self.day)}
        self.assertEqual(kinds, {("numbers its keep-alives", "sl812.serial.keep_alive"),
                                 ("is acknowledged with other numbers", "sl812.serial.acknowledgement"),
                                 ("is acknowledged with the centre first", "sl812.address.order"),
                                 ("shares its address", "hydro.station.shared"),
                                 ("is no longer acknowledged", "hydro.unanswered"),
                                 ("is not acknowledged", "hydro.unanswered")})
        self.assertIn("go up by 2", self.rows(self.day)[self.first("has a second centre")]["notes"])

    def test_a_filter_changes_no_finding(self):
        rows = self.rows(self.day)
        for trait in ("dies", "is refused", "is not acknowledged", ""):
            name = self.first(trait)
            row = self.rows(self.day, "--filter", f'hydro.station == "{name}" && hydro.direction == 0')[name]
            self.assertEqual([row[key] for key in ("findings", "reports_due")],
                             [rows[name][key] for key in ("findings", "reports_due")])

    def test_a_filter_that_hides_reports_is_told_of(self):
        row = self.rows(self.day, "--filter", "frame.number < 2000")[self.first("")]
        self.assertIn("the filter hides", row["notes"])

    def test_thresholds_are_preferences(self):
        lenient = {"least_rate": 0, "clock_seconds": 400, "silent_reports": 100, "silent_hours": 30,
                   "unacknowledged": 49, "low_millivolts": 8000, "falling_percent": 50, "stuck_hours": 25}
        rows = self.rows(self.day, *(f"-ohydro.{name}:{value}" for name, value in lenient.items()))
        self.assertEqual({self.traits[name] for name, row in rows.items() if row["findings"]},
                         {"is refused", "repeats"})

    def test_a_listed_station_that_never_sent(self):
        listed = ["-o", 'uat:hydro_stations:"0099999999","北河","60"', "-o", 'uat:hydro_stations:"0088888888","","2880"']
        rows = self.rows(self.day, *listed)
        self.assertEqual(set(rows) - set(self.traits), {"0099999999"})
        self.assertEqual([rows["0099999999"][key] for key in ("name", "frames_up", "findings")],
                         ["北河", 0, "listed, but never sent"])
        self.assertNotIn("0099999999", self.rows(self.day, *listed, "--filter", "hj212"))


class OneDirection(Findings):
    REPORTS = [traffic.hj212(1, minute, MIDNIGHT + timedelta(minutes=minute)) for minute in range(5)]

    def assert_one_note(self, path):
        self.assertEqual(self.kinds(path), [(None, "hydro.capture.one_direction", 1)])
        row, = self.rows(path).values()
        self.assertEqual((row["findings"], row["unacknowledged_reports"]), (None, 0))

    def test_a_log(self):
        self.assert_one_note(self.log((minute, True, pair[0]) for minute, pair in enumerate(self.REPORTS)))

    def test_a_capture_with_a_filter_for_one_direction(self):
        link = Link("tcp", 1)
        records = corpus.records_of((link, up, data) for pair in self.REPORTS for up, data in zip((True, False), pair))
        self.assertEqual(self.kinds(self.file("a.pcapng", carriers.capture(r for r in records if r.up)))[-1:],
                         [(None, "hydro.capture.one_direction", 1)])

    def test_tcp_shows_that_the_centre_is_mute(self):
        link = Link("tcp", 1)
        records = [carriers.Record(link, up, int(MIDNIGHT.timestamp() + 60 * minute + (not up)) * 10**6,
                                   link.tcp(up, pair[0] if up else b""))
                   for minute, pair in enumerate(self.REPORTS) for up in (True, False)]
        row, = self.rows(self.file("a.pcapng", carriers.capture(records))).values()
        self.assertEqual(row["findings"], "never acknowledged: 4 reports")


class Commands(Findings):
    def sl427(self, function, command, reply):
        def frame(control, *parts):
            return traffic.frame("sl427", "68", "<len>", "68", control, "4205830100", function, *parts, "<crc>", "16")

        path = self.log([(0, False, frame("30", command, "1357", "00000020052400")), (0, True, frame("B0", reply))])
        row, = self.rows(path).values()
        self.assertEqual([kind for _, kind, _ in self.kinds(path) if "echo" in kind],
                         ["sl427.echo.differs"] * (row["completion"] == 0))
        return row["completion"]

    def test_sl427_by_7_2_and_7_4(self):
        for what, function, command, done, failed in (
                ("the same value", "34", "0050000000", "0050000000", "0000000000"),
                ("the password", "96", "3412", "3412", "3512"), ("the same pump", "92", "03", "A3", "A4"),
                ("the erase bits", "91", "05", "07", "04"),
                ("the clock, which runs on", "11", "000008202524", "020008202524", "000008192524")):
            with self.subTest(what):
                self.assertEqual([self.sl427(function, command, reply) for reply in (done, failed)], [100, 0])

    def test_sl651_pumps(self):
        for state, completion in (("05", 100), ("04", 0)):
            command = traffic.sl812_frame(1, "4C", "0000 240520000000 01 05", up=False, end="05")
            reply = traffic.sl812_frame(1, "4C", f"0001 240520000000 F1F1 {traffic.address(1)} 01 {state}")
            row, = self.rows(self.log([(0, False, command), (0, True, reply)])).values()
            self.assertEqual(row["completion"], completion)

    def test_hj212_needs_its_result(self):
        name = traffic.hj212_name(1)
        frames = [(0, False, traffic.hj212_packet(name, MIDNIGHT, 1062, "RtdInterval=3600", 5)),
                  (0, True, traffic.hj212_packet(name, MIDNIGHT, 9011, "QnRtn=1"))]
        later = (30, True, levels.report(30))
        result = (1, True, traffic.hj212_packet(name, MIDNIGHT, 9012, "ExeRtn=1"))
        self.assertEqual([self.rows(self.log(frames + more))[name]["completion"]
                          for more in ([result, later], [later], [])], [100, 0, None])


class Parts(Findings):
    def test_the_first_part_again_with_a_new_time(self):
        body = traffic.sl812_head(1, 1, MIDNIGHT) + "F3F3"
        picture = b"\xff\xd8\xff" + bytes(295) + b"\xff\xd9"
        parts = traffic.sl812_picture(1, 1, MIDNIGHT, picture)
        later = bytes.fromhex(body.replace("240520000000", "240520000005", 1)) + picture
        again = traffic.sl812_frame(1, "36", b"\0\x30\1" + later[:130], start="16", end="03")
        self.assertEqual(self.kinds(self.log((0, True, part) for part in [*parts, again])), [])


class Summary(Findings):
    def test_check_starts_with_the_kinds_and_folds_a_shared_note(self):
        frames = [traffic.hj212_packet(f"8888888{number:07}", MIDNIGHT, 2011, "DataTime=20240520000000;w01018-Rtd=1.5",
                                       check="<crc-modbus>" if number == 7 else "<crc>") for number in range(30)]
        output = self.output("check", self.log((0, True, frame) for frame in frames))
        self.assertRegex(output, r"\A.*: 0 errors, 1 warning, 30 notes\n  By kind\n"
                                 r"    warning \S+, 1 time at 1 station: .*\n      \w.*\n"
                                 r"    note \S+, 30 times at 30 stations, not listed below: .*\n      \w.*\n")
        self.assertEqual(re.findall(r"(?m)^  hj212 (\d+)", output), ["88888880000007"])


if __name__ == "__main__":
    unittest.main()
