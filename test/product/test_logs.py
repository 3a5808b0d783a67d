# SPDX-License-Identifier: GPL-2.0-or-later
"""Hex, logs and raw dumps as INPUT."""

import gzip
import json
import os
import re
import subprocess
import unittest
from datetime import datetime, timedelta

from harness import PCAPS, dissection, traffic
from harness.command import TOUR, CommandTest
from harness.logs import APPLICATIONS, TOOLS, ZONE, Message, converted, hex_forms
from harness.recipe import Recipe
from harness.tshark import AS_LOG

STATEMENTS = Recipe(PCAPS / "tour.recipe").statements
EVENING = datetime(2024, 5, 20, 23, 59, 58, 125000, ZONE)
ENCODINGS = ("gb18030", "utf-8", "utf-8-sig", "utf-16", "utf-16-be")
COLOURS = (("\x1b[1;32m", "\x1b[0m"), ("\x1b[38:5:2m\x1b[K", "\x1b(B\x1b[m"), (r"\u001b[32m", r"\u001b[0m"),
           ("#033[32m", "#033[0m"))
DATA = traffic.frame("sl812", "7E7E 01 0061020300 A3C1 2F", "<len>", "02 0001 240520080004 03", "<crc>")
HEX = DATA.hex(" ").upper()
PACKET = "##0034ST=32;CN=3020;CP=&&Info=排口一号&&1A2B"


def conversation(payloads):
    return [Message(EVENING + timedelta(seconds=index), up, data, "192.0.2.7:7788")
            for index, (up, data) in enumerate(payloads)]


def frames(*seals):
    return [(statement.up, statement.payload) for statement in STATEMENTS if statement.seal in seals]


BINARY = conversation(frames("sl812")[2:6] + frames("sl427", "hj212"))
TEXT = conversation(frames("sl812")[4:6] + frames("hj212") + frames("modbus")[2:] + frames("sdi12"))


def read(text, name="log.txt"):
    return converted(text if isinstance(text, bytes) else text.encode(), name)


def stream(content):
    records, warnings = read(content)
    assert not warnings, warnings
    return b"".join(record.data for record in records)


class Forms(CommandTest):
    def readings(self, content):
        packets = dissection.summarise(self.file("遥测站 记录.txt", content), *AS_LOG, settings=[])
        return [dissection.measured(row) for packet in packets for row in packet.readings]

    def test_every_form_gives_the_same_readings(self):
        expected = self.readings(b"".join(message.data for message in BINARY))
        self.assertEqual(len(expected), 36)
        for index, (name, form) in enumerate(hex_forms().items()):
            with self.subTest(name):
                text = "".join(map(form, BINARY))
                self.assertEqual(self.readings(text.encode(ENCODINGS[index % len(ENCODINGS)])), expected)

    def test_every_encoding_and_line_end_gives_the_same_bytes(self):
        for name, form in hex_forms().items():
            for encoding in ENCODINGS:
                for end in ("\r\n", "\n", "\r", "\r\r\n"):
                    with self.subTest(name, encoding=encoding, end=end):
                        content = "".join(map(form, BINARY)).replace("\r\n", end).encode(encoding)
                        self.assertEqual(stream(content), b"".join(message.data for message in BINARY))

    def test_colours_change_nothing(self):
        logs = {name: "".join(map(form, BINARY)) for name, form in hex_forms().items()}
        for name, tool in TOOLS.items():
            logs[f"{name} as text"] = "".join(tool(message, message.data.decode()) for message in TEXT)
        for name, text in logs.items():
            for part in (r"[^\r\n]+", r"[^\n]+", r"\[[^]\r\n]*]", r"\w+"):
                for start, end in COLOURS:
                    with self.subTest(name, part=part, start=start):
                        self.assertEqual(read(re.sub(part, lambda match: start + match[0] + end, text)), read(text))

    def test_text_mode_keeps_bytes_and_line_breaks(self):
        for name, tool in TOOLS.items():
            for encoding, end in zip(ENCODINGS, ("\r\n", "\n", "\r\n", "\r\n", "\r")):
                with self.subTest(name, encoding=encoding):
                    text = "".join(tool(message, message.data.decode()) for message in TEXT)
                    records, warnings = read(text.replace("\r\n", end).encode(encoding))
                    self.assertEqual(([record.data for record in records], warnings), ([m.data for m in TEXT], ""))

    def test_time_across_midnight_and_direction_and_peer(self):
        for name in {*TOOLS, *APPLICATIONS} - {"USR"}:
            with self.subTest(name):
                records, _ = read("".join(map(hex_forms()[name], BINARY)), "ReceivedTofile-COM9-2024_5_20_23-59-02.DAT")
                has_peer = name in APPLICATIONS or name == "NetAssist"
                self.assertEqual(records, [message if has_peer else message._replace(peer=None) for message in BINARY])

    def test_each_peer_is_its_own_stream(self):
        halves = [message._replace(data=message.data[part], peer=f"192.0.2.7:{port}")
                  for part in (slice(20), slice(20, None)) for port, message in enumerate(BINARY[:4:2], start=4000)]
        self.assertEqual(self.readings("".join(map(hex_forms()["NetAssist"], halves))),
                         self.readings(BINARY[0].data + BINARY[2].data))

    def test_a_long_line_loses_no_reading(self):
        self.assertEqual(len(self.readings(BINARY[0].data.hex() * 1500)), 27 * 1500)


class Lines(unittest.TestCase):
    def test_dumps_of_real_programs(self):
        data = DATA * 3 + bytes(80) + b"12 34 AB CD" + DATA + b"|"
        for options in (["-tx1"], ["-Ax", "-tx1"], ["-Ax", "-tx1z"], ["-x"], ["-An", "-v", "-tx1"]):
            for size in (5, len(data) - 1, len(data)):
                with self.subTest(options=options, size=size):
                    text = subprocess.run(["od", *options], input=data[:size], capture_output=True, check=True).stdout
                    self.assertEqual(stream(text), data[:size] + bytes(size % 2 * (options == ["-x"])))

    def test_hex_among_words(self):
        for line in (f"len=11 {HEX}", f"recv 11 {DATA.hex()}", f"{HEX} 11 bytes", f"0061020300 {HEX}",
                     f"2024-05-20 {HEX}", f"08:00:04,120 {HEX}", f"10.0.0.12:4000 {HEX}", f"1. {HEX}", f"报文{HEX}。",
                     f"20240520080004 {HEX}", f"imei=861234567890123456789012 got <{DATA.hex()}> in 12 ms",
                     f"\x1b[32mINFO\x1b[0m {HEX}", HEX.replace(" ", "\xa0"), HEX.replace("7E", "７Ｅ"), f'"{HEX}",',
                     "".join(f"{byte:02X}H " for byte in DATA), f"[{DATA.hex()}]", f"1,2024-05-20 08:00:04,{HEX},ok",
                     f"7E 7E  起始符\n01 ; centre\n{HEX[9:]}  the rest", f"# {HEX}\n{HEX}",
                     f"rx: {HEX[:-3]}\nrx: {HEX[-2:]}", f"{HEX},2024-05-20 08:00:04"):
            with self.subTest(line):
                self.assertEqual(stream(line), DATA)

    def test_what_is_not_hex(self):
        for line in ("2024-05-20", "2024-05-20 08:00:04", "08:00:04.120", "192.168.10.12:8080", "2024年5月20日",
                     "08:00:04 INFO login MN=010000A8900016F00024A1B7", "08:00:04 received 12 bytes", "站号：0061020300",
                     "08:00:04 [4bf92f3577b34da6a3ce929d0e0e4736] started", "08:00:04 mac 00:1a:2b:3c:4d:5e is up",
                     "08:00:04 received heartbeat from 861234567890123456", "a bad face", "=======", "Page 12",
                     "08:00:04 request 123e4567-e89b-12d3-a456-426614174000", "08:00:04 sent: 20"):
            with self.subTest(line):
                self.assertEqual(stream(f"{HEX}\n{line}\n{HEX}\n"), DATA * 2)

    def test_unreadable_lines_are_reported_and_the_rest_is_read(self):
        for line, cause in ((HEX.replace("61", "6G"), "'6G' is not hex"), (DATA.hex()[1:], "an odd number"),
                            (HEX.replace("61", "6"), "'6' is not hex"), (HEX.replace("61", "\x1b["), "'\\x1b['"),
                            ("08:00:04 recv " + HEX.replace("61", "6O"), "'6O' is not hex"),
                            ("08:00:04 recv " + HEX.replace("03 00", "03zz00"), "'03zz00' is not hex"),
                            ("08:00:04 recv " + HEX.replace("01 00", "01zz00"), "'01zz00' is not hex"),
                            ("08:00:04 recv " + DATA.hex().replace("61", "6x"), "is not hex"),
                            ("[10:21:17.970]收←◆" + HEX.replace("C1", "C?"), "'C?' is not hex")):
            with self.subTest(line):
                records, warnings = read(f"{HEX}\n{line}\n{HEX}\n")
                self.assertEqual([record.data for record in records if DATA in record.data], [DATA, DATA])
                self.assertRegex(warnings, r"\Alog.txt:2: .*\n\Z")
                self.assertIn(cause, warnings)

    def test_times(self):
        for stamp, time in {"2024-05-20T00:00:04.5Z": "2024-05-20 08:00:04.500", "08:00:04": "1970-01-02 08:00:04.000",
                            "[20/May/2024:02:00:04 +0200]": "2024-05-20 08:00:04.000",
                            **dict.fromkeys([f"2024-05-19 19:00:04 {zone}" for zone in
                                             ("GMT-5", "(utc-5)", "[UTC-5]", "UTC -5")]
                                            + [f"2024-05-20 05:30:04 UTC+{zone}" for zone in ("5:30", "5.5", "0530")],
                                            "2024-05-20 08:00:04.000"),
                            "2024年5月20日 下午 8:00:04": "2024-05-20 20:00:04.000",
                            "5/20/2024 12:00:04 AM": "2024-05-20 00:00:04.000",
                            "【2024-05-20 08:00:04:044】": "2024-05-20 08:00:04.044"}.items():
            with self.subTest(stamp):
                self.assertEqual([(record.stamp, record.data) for record in read(f"{stamp} {HEX}")[0]], [(time, DATA)])
        self.assertEqual([record.time.timestamp() for record in read(f"{HEX}\n{HEX}")[0]], [0, 1e-6])

    def test_thousands_of_frames_without_a_start_mark_in_one_line(self):
        request = "010300000001840A"
        self.assertEqual(stream(json.dumps([request] * 5000, separators=(",", ":")).encode()),
                         bytes.fromhex(request) * 5000)

    def test_a_faulty_date_is_reported_once_and_keeps_its_data(self):
        for date, cause in (("2024-02-30", "no such date"), ("01/02/2024", "day or month first")):
            records, warnings = read(f"{date} 08:00:04 {HEX}\n{date} 08:00:05 {HEX}")
            self.assertEqual([(record.clock, record.data) for record in records],
                             [("08:00:04.000", DATA), ("08:00:05.000", DATA)])
            self.assertEqual(warnings.count(cause), 1)

    def test_hj212_in_a_line(self):
        packet = frames("hj212")[0][1]
        text = packet.decode().strip()
        for line in (text, f"08:00:04 收到 [{text}] ok", f'{{"raw":"{text}\\r\\n"}}', f"{text[:80]}\n{text[80:]}",
                     f"[08:00:04.000]收←◆{text} \n"):
            with self.subTest(line):
                self.assertEqual(stream(line), packet)
        self.assertEqual(stream(text * 2), packet * 2)

    def test_text_that_is_cut_within_its_line_end(self):
        self.assertEqual(stream("[08:00:04.000]收←◆0+1.5\r\r\n[08:00:04.020]收←◆\n\r\n[08:00:05.000]发→◇0M!□"),
                         b"0+1.5\r\n0M!")

    def test_text_mode_after_an_editor(self):
        first, second = "[Rx][08:00:04.000] 0+1.5\r\n\r\n", "[Rx][08:00:05.000] 0+2.5\r\n\r\n"
        for text in (first + second + "\r\n\r\n", first + second + "   \r\n", first.replace("\r", "") + second):
            with self.subTest(text):
                self.assertEqual(stream(text), b"0+1.5\r\n0+2.5\r\n")

    def test_what_random_logs_have_found(self):
        for content, data in (("第 2 条报文（定时报）\r\n接收：7E，7E，20，00，20，24，12".encode("utf-16-le"), b"~~ \0 $\x12"),
                              ("7E 7E 01 0\n0 61 02 03 0\n0 A3 C1 2F\n\0", DATA[:11]),
                              (f"0000   7e 7e   ~~\n{HEX}\n0002", b"~~" + DATA + b"\0\2"),
                              (f"{DATA.hex()[:-16]}\n2000011220244616", DATA[:-8] + bytes.fromhex("2000011220244616")),
                              ("[Rx][08:00:04.000] 0+1.5-68-20\r\n\r\n", b"0+1.5-68-20\r\n"),
                              ("[Rx][08:00:04.000] 0+1234567+12345678\r\n\r\n", b"0+1234567+12345678\r\n")):
            with self.subTest(content):
                self.assertEqual(stream(content), data)

    def test_the_text_of_a_dump_opens_no_row(self):
        for ending in (b"[", b"[{", b',"a', b"},{", b"],[a1"):
            data = traffic.sl812_frame(1, "E5", bytes(8) + ending.rjust(10, b".") + bytes(20))
            text = hex_forms()["xxd"](Message(EVENING, True, data, "192.0.2.7:7788"))
            with self.subTest(ending):
                self.assertIn(ending.decode() + "\r\n", text)
                self.assertEqual(stream(text * 2), data * 2)

    def test_chinese_gets_the_encoding_of_its_declared_length(self):
        for length, original in (("0034", "gb18030"), ("0038", "utf-8")):
            packet = PACKET.replace("0034", length)
            for encoding in ENCODINGS:
                for line in (f"08:00:04 {packet}\r\n", f"[08:00:04.000]收←◆{packet}\r\n"):
                    self.assertEqual(stream(line.encode(encoding)), f"{packet}\r\n".encode(original))

    def test_raw_dumps_keep_every_byte(self):
        for data in (b"\xff\xfe" + BINARY[0].data, *(b"".join(data for _, data in part) for part in (
                frames("sdi12"), frames("modbus")[2:], frames("hj212") * 9 + frames("sl427"), frames("sl812")[4:6]))):
            self.assertEqual(stream(data), data)


class Inputs(CommandTest):
    def test_hex_as_the_argument_and_on_standard_input(self):
        self.assertIn(",Z,,,12.350,", self.output("readings", BINARY[0].hex))
        self.assertIn(",Z,,,12.350,", self.output("readings", "-", stdin=BINARY[0].hex.encode("utf-16")))

    def test_packed_logs_and_captures(self):
        for content in (BINARY[0].hex.encode(), TOUR.read_bytes()):
            self.assertIn(",Z,,,12.350,", self.output("readings", self.file("log.gz", gzip.compress(content))))

    def test_failures_name_their_cause(self):
        for name in ("absent.log", "2024-05-20", "cafe.txt", "log/12", "20240520080004123.pcap"):
            self.assertIn("No such file", self.failure("decode", name))
        self.assertIn("odd number of hex digits", self.failure("decode", DATA.hex()[1:]))
        self.assertIn("looked for hex", self.failure("decode", self.file("notes.txt", "Nothing here.\n")))
        self.assertIn("raw dump", self.failure("decode", self.file("noise.bin", bytes(100))))

    def test_convert_writes_all_or_nothing(self):
        log, output = self.file("log.txt", HEX), self.file("out.pcapng", "old")
        os.link(log, self.folder / "link")
        for source, target, cause in ((log, log, "is the input"), (log, self.folder / "link", "is the input"),
                                      (TOUR, output, "needs no conversion"), (log, self.folder, "not a regular file"),
                                      (log, self.folder / "absent/out", "No such file"),
                                      (self.file("notes.txt", "Nothing here."), output, "looked for hex")):
            with self.subTest(cause):
                self.assertIn(cause, self.failure("convert", source, target))
        self.assertEqual((log.read_text(), output.read_text(), len(os.listdir(self.folder))), (HEX, "old", 4))
        self.output("convert", log, output)
        self.assertEqual(dissection.run("-r", output, "-Tfields", "-eframe.comment"), "Line 1\n")


if __name__ == "__main__":
    unittest.main()
