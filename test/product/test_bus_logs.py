# SPDX-License-Identifier: GPL-2.0-or-later
"""Logs of sensors' buses: the ways in which they name a line or a peer, and what keeps two buses apart."""

import csv
import json
import unittest

from harness import traffic
from harness.command import CommandTest

ROWS = ("-o", 'uat:hydro_registers:"*","holding","0","u16","0.1","PT","","mm"',
        "-o", 'uat:hydro_registers:"*","holding","2","u16","0.001","Z","","m"')
STAMP = "2024-05-20 08:00:00"


def rtu(message):
    return traffic.frame("modbus", message, "<crc>").hex(" ").upper()


ASK_RAIN, RAIN = rtu("01 03 0000 0001"), rtu("01 03 02 006F")
ASK_LEVEL, LEVEL = rtu("01 03 0002 0001"), rtu("01 03 02 08AE")


def two_buses(line, first, second):
    """Both are asked before either answers, and both sensors have the address 1."""
    return "".join(line(*entry) + "\n" for entry in ((first, "TX", ASK_RAIN), (second, "TX", ASK_LEVEL),
                                                     (first, "RX", RAIN), (second, "RX", LEVEL)))


def plain(name, way, data):
    return f"{STAMP} {name} {way}: {data}"


def prose(name, way, data):
    return f"{STAMP} {'send to' if way == 'TX' else 'recv from'} {name} {data}"


def keyed(name, way, data):
    host, port = name.split(":")
    return json.dumps({"time": STAMP, "ip": host, "port": int(port), "dir": way, "data": data})


class BusLogs(CommandTest):
    def readings(self, text, *columns):
        rows = csv.DictReader(self.output("readings", self.file("bus.log", text), *ROWS).splitlines())
        return [tuple(row[column] for column in ("code", "value", "flag", *columns)) for row in rows]

    def test_names_of_lines_and_peers(self):
        for line, names, peers in (
                (plain, ("com3", "COM4"), ("COM3", "COM4")),
                (plain, ("/dev/ttyUSB0", "/dev/ttyS1"), ("ttyUSB0", "ttyS1")),
                (plain, ("串口1", "串口2"), None),
                (prose, ("192.0.2.5", "192.0.2.6"), None),
                (keyed, ("192.0.2.5:4001", "192.0.2.5:4002"), None)):
            first, second = peers or names
            with self.subTest(names[0]):
                self.assertEqual(self.readings(two_buses(line, *names), "peer"),
                                 [("PT", "11.1", "", first), ("Z", "2.222", "", second)])

    def test_each_bus_has_its_own_station(self):
        path = self.file("bus.log", two_buses(plain, "COM3", "COM4"))
        rows = map(json.loads, self.output("stations", "--json", path).splitlines())
        self.assertEqual([(row["station"], row["peer"]) for row in rows], [("1", "COM3"), ("1", "COM4")])
        tree = self.output("decode", path, "-q", "-z", "hydro_stations,tree")
        self.assertEqual([tree.count(f" 1 ({port}) ") for port in ("COM3", "COM4")], [1, 1])

    def test_a_column_of_responses_before_that_of_requests(self):
        text = f"time,response,request\n{STAMP},{RAIN},{ASK_RAIN}\n{STAMP},{LEVEL},{ASK_LEVEL}\n"
        self.assertEqual(self.readings(text), [("PT", "11.1", ""), ("Z", "2.222", "")])

    def test_ascii_behind_a_prefix(self):
        self.assertEqual(self.readings(f"{STAMP} COM3 TX :010300000001FB\n{STAMP} COM3 RX :010302006F8B\n"),
                         [("PT", "11.1", "")])

    def test_a_reply_after_a_request_that_lost_a_byte(self):
        entries = (("TX", ASK_RAIN), ("TX", ASK_LEVEL[3:]), ("RX", LEVEL), ("TX", ASK_LEVEL), ("RX", LEVEL))
        self.assertEqual(self.readings("".join(plain("COM3", *entry) + "\n" for entry in entries)),
                         [("PT", "222.2", "suspect"), ("Z", "2.222", "")])

    def test_a_late_reply_with_another_sensor_between(self):
        entries = (("TX", ASK_RAIN), ("TX", rtu("02 03 0000 0001")), ("RX", rtu("02 03 02 0005")), ("TX", ASK_LEVEL),
                   ("RX", RAIN))
        self.assertEqual(self.readings("".join(plain("COM3", *entry) + "\n" for entry in entries)),
                         [("PT", "0.5", ""), ("Z", "0.111", "suspect")])

    def test_replies_without_readings_are_counted(self):
        entries = (("RX", RAIN), ("TX", rtu("01 03 0009 0001")), ("RX", RAIN))
        path = self.file("bus.log", "".join(plain("COM3", *entry) + "\n" for entry in entries))
        errors = self.run_command("readings", path, *ROWS)[1]
        self.assertIn("1 without its request", errors)
        self.assertIn("1 with registers that the table hydro_registers lacks", errors)


if __name__ == "__main__":
    unittest.main()
