# SPDX-License-Identifier: GPL-2.0-or-later
"""Several files, folders and wildcards are read as one; and any text with a frame in it as the argument."""

import base64
import csv
import gzip
import subprocess
import unittest

from harness import carriers, dissection, levels, traffic, tshark
from harness.command import CommandTest
from harness.levels import capture, line, log, numbers, report

PICTURE = b"\xff\xd8\xff" + bytes(range(250)) + b"\xff\xd9"


class Several(CommandTest):
    def edited(self, name, content, *options):
        subprocess.run([tshark.find("editcap"), *options, self.file(".whole", content), self.folder / name],
                       check=True, capture_output=True)
        return self.folder / name

    def test_captures_and_logs_in_the_order_of_time(self):
        paths = [self.file("b.log", log([2, 9])), self.file("a.log.gz", gzip.compress(log([1, 6]))),
                 self.edited("c.pcap", capture([3, 7], "udp"), "-F", "nsecpcap"),
                 self.edited("d.snoop", capture([4, 10], "udp"), "-F", "snoop"), self.file("e.pcapng", capture([5, 8]))]
        rows = levels.rows(self.output("readings", *paths, paths[0], "-", stdin=log([11])))
        self.assertEqual([(row["value"], row["captured"]) for row in rows],
                         [(f"10.{number:03}", levels.time_of(number).isoformat()) for number in range(1, 12)])

    def test_folders_and_wildcards(self):
        for name, number in (("一/log.2", 2), ("一/deep/log.1", 1), ("二/A.LOG", 3), ("二/b.txt", 4), ("一/.hidden", 5)):
            self.file(name, log([number]))
        self.file("一/README", "Nothing here.\n")
        (self.folder / "一/loop").symlink_to(self.folder)
        output, errors = self.run_command("readings", self.folder / "一", self.folder / "?/*.log")
        self.assertEqual(numbers(output), [1, 2, 3])
        self.assertRegex(errors, r"\Ahydrowire: no frame of a monitoring station in .*README: [^\n]*\n\Z")
        self.assertIn("No such file", self.failure("readings", self.folder / "*.pcap"))

    def test_a_frame_and_a_picture_that_span_the_files_of_a_ring_buffer(self):
        stream = b"".join([report(1), *traffic.sl812_picture(1, 2, traffic.MIDNIGHT, PICTURE + bytes(45)), report(3)])
        pieces = [(1, stream[start:start + 50]) for start in range(0, len(stream), 50)]
        for carrier in ("tcp", "serial"):
            with self.subTest(carrier):
                (self.folder / carrier).mkdir()
                self.edited(f"{carrier}/ring.pcapng", carriers.capture(levels.records(pieces, carrier)), "-c", "1")
                self.assertEqual(numbers(self.output("readings", self.folder / carrier)), [1, 3])
                name = self.run_command("images", self.folder / carrier, self.folder / f"{carrier}-out")[0]
                self.assertTrue(name.endswith(".jpg\n"), name)
                self.assertIn(PICTURE, (self.folder / name.strip()).read_bytes())

    def test_a_frame_that_spans_two_logs(self):
        self.file("logs/new.log", line(2, report(2)[30:]) + line(3))
        self.file("logs/old.log", line(1) + line(2, report(2)[:30]))
        self.assertEqual(numbers(self.output("readings", self.folder / "logs")), [1, 2, 3])

    def test_logs_of_two_lines_do_not_mix_their_pieces(self):
        for first in (1, 2):
            self.file(f"logs/{first}.log", line(first, report(first)[:30]) + line(first + 2, report(first)[30:]))
        self.assertEqual(numbers(self.output("readings", self.folder / "logs")), [1, 2])

    def test_two_buses_do_not_answer_each_other(self):
        def modbus(*parts):
            return traffic.frame("modbus", "01 03", *parts, "<crc>")

        for bus in (1, 2):
            self.file(f"sdi12/{bus}.log", line(bus, b"0R%d!" % bus) + line(bus + 2, b"0+%d.5\r\n" % bus))
            self.file(f"modbus/{bus}.log", "".join(
                f"2024-05-20 08:00:00.{step}{bus}0 {data.hex(' ')}\n"
                for step, data in enumerate([modbus(f"000{bus} 0001"), modbus(f"02 000{bus + 4}")])))
        self.assertEqual([(row["code"], row["value"]) for row in
                          csv.DictReader(self.output("readings", self.folder / "sdi12").splitlines())],
                         [("R1", "1.5"), ("R2", "2.5")])
        self.assertEqual(self.output("decode", self.folder / "modbus", "-Ymodbus.regnum16", "-Tfields",
                                     "-emodbus.regnum16", "-emodbus.regval_uint16"), "1\t5\n2\t6\n")

    def test_rotated_logs_without_dates(self):
        for name, number, time in (("s.log", 4, "00:01"), ("s.log.1", 3, "00:00"), ("s.log.2.gz", 2, "23:59"),
                                   ("s.log.10", 1, "23:58")):
            content = f"[Rx][{time}:00.000] {report(number).hex(' ')}\r\n".encode()
            self.file(f"logs/{name}", gzip.compress(content) if name.endswith("gz") else content)
        self.assertEqual(numbers(self.output("readings", self.folder / "logs")), [1, 2, 3, 4])

    def test_logs_without_times_follow_each_other(self):
        for first in (9, 10):
            self.file(f"logs/{first}.txt", "".join(report(first + step).hex() + "\n" for step in (0, 10)))
        self.assertEqual(numbers(self.output("readings", self.folder / "logs")), [9, 19, 10, 20])

    def test_what_cannot_be_read_fails_the_run_and_costs_no_other(self):
        paths = [self.file("cut.pcapng", capture([1, 2])[:-9]), self.file("a.log", log([3]))]
        for path, cause in ((paths[0], "cut.pcapng is cut short"), (self.folder / "absent", "absent: No such file"),
                            (self.file("report.pdf", "%PDF-1.4"), "report.pdf: it is a PDF file")):
            with self.subTest(cause):
                output, errors = self.run_command("readings", path, paths[1], status=2)
                self.assertEqual(numbers(output), [1, 3] if path == paths[0] else [3])
                self.assertIn(cause, errors)

    def test_a_place_names_its_log(self):
        paths = [self.file("a.log", log([1])), self.file("b.log", line(2) + line(3, report(3, check="<crc-bad>")))]
        self.assertIn(f"the first is frame 3, line 2 of {paths[1]}\n", self.run_command("readings", *paths)[1])
        self.output("convert", *paths, self.folder / "all.pcapng")
        self.assertEqual(dissection.run("-r", self.folder / "all.pcapng", "-Tfields", "-eframe.comment"),
                         f"Line 1 of {paths[0]}\nLine 1 of {paths[1]}\nLine 2 of {paths[1]}\n")

    def test_no_input_is_overwritten(self):
        paths = [self.file(f"logs/{number}.log", log([number])) for number in (1, 2, 3)]
        self.assertIn("would be overwritten", self.failure("readings", self.folder / "logs", "--output", paths[0]))
        for count in (2, 3):
            self.assertIn("would be overwritten", self.failure("convert", *paths[:count]))
        self.assertIn("No such file", self.failure("readings", paths[0], "absent", "--output", paths[1]))
        self.assertEqual([path.read_bytes() for path in paths], [log([1]), log([2]), log([3])])
        ring = [self.file(f"{number}.pcapng", capture([number])) for number in (1, 2, 3)]
        self.assertIn("would be overwritten", self.failure("convert", *ring))

    def test_check_judges_each_file_of_a_folder(self):
        self.file("logs/good.log", log([1]))
        self.file("logs/README", "Nothing here.\n")
        self.file("logs/photo.jpg", PICTURE)
        self.assertRegex(self.run_command("check", self.folder / "logs")[0], r"\A\S*good.log: 0 errors")
        table = self.file("logs/table.xls", b"\xd0\xcf\x11\xe0")
        for command in ("check", "readings"):
            self.assertIn("table.xls: it is a file of Office", self.failure(command, self.folder / "logs"))
        table.unlink()
        self.file("logs/silent.pcapng", carriers.capture(levels.records([(1, b"hello")])))
        self.assertIn("no frame of a monitoring station in", self.failure("check", self.folder / "logs"))
        self.file("notes/README", "Nothing here.\n")
        self.failure("check", self.folder / "notes")


class Typed(CommandTest):
    def test_any_text_with_a_frame(self):
        data = report(7)
        for words in ([line(7).strip()], line(7).split(), [base64.b64encode(data).decode()], [str(list(data))],
                      [f"/10.0.0.1:80 c.e.Decoder raw={data.hex()} *?"]):
            with self.subTest(words):
                self.assertEqual(numbers(self.output("readings", *words)), [7])

    def test_a_packet_of_hj212_in_any_form(self):
        packet = traffic.hj212(1, 7, traffic.MIDNIGHT)[0].decode()
        for text in (packet, packet[2:].strip(), packet.replace("&", "&amp;"), packet.encode().hex(), packet[6:]):
            with self.subTest(text):
                self.assertIn(",w01018,,Rtd,7.5,", self.run_command("readings", text)[0])


if __name__ == "__main__":
    unittest.main()
