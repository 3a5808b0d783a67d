# SPDX-License-Identifier: GPL-2.0-or-later
"""Inputs without an end: a pipe, and a log that grows. Ctrl-C and SIGTERM end them cleanly."""

import fcntl
import json
import os
import select
import signal
import sys
import termios
import unittest

from harness import carriers, levels, traffic, wine
from harness.levels import capture, line, log, numbers, report
from harness.live import PATIENCE, LiveTest
from harness.logs import TOOLS, Message

SIGNALS = (signal.SIGINT, signal.SIGINT if wine.IS_ON else signal.SIGTERM)


def waiting_in(pipe):
    return int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)), sys.byteorder)


class Pipes(LiveTest):
    def test_rows_come_at_once_and_stay(self):
        for content, number in zip((capture([1, 2])[:-9], log([1]) + b"2024-05-2"), SIGNALS):
            with self.subTest(number):
                process = self.start("readings", "-")
                process.stdin.write(content)
                self.hear_level(process, 1)
                self.assertEqual((numbers(self.stop(process, number)), self.errors), ([1], ""))

    def test_stations_and_check_give_their_results(self):
        bad = [(2, report(2, check="<crc-bad>"))]
        for content, number in zip((carriers.capture(levels.records([(1, report(1)), *bad])),
                                    log([1]) + line(*bad[0]).encode()), SIGNALS):
            for command, key, status in (("stations", "checksum_failures", 0), ("check", "count", 1)):
                with self.subTest(command=command, number=number):
                    process = self.start(command, "-", "--json")
                    process.stdin.write(content)
                    self.until(lambda: waiting_in(process.stdin) == 0)
                    self.assertEqual(json.loads(self.stop(process, number, status).splitlines()[0])[key], 1)

    def test_a_file_of_rows_grows(self):
        output = self.file("out.csv", "old")
        process = self.start("readings", "-", "--output", output)
        process.stdin.write(capture([1]))
        self.until(lambda: ",10.001," in output.read_text())
        self.stop(process)
        self.assertEqual((numbers(output.read_text()), os.listdir(self.folder)), ([1], ["out.csv"]))

    def test_a_reader_that_has_had_enough_ends_it(self):
        process = self.start("decode", "-")
        process.stdout.close()
        process.stdin.write(capture([1]))
        self.assertEqual((process.wait(PATIENCE), process.stderr.read()), (0, b""))


class Follow(LiveTest):
    def append(self, path, content):
        with open(path, "ab") as file:
            file.write(content)

    def test_a_log_that_grows_is_rotated_and_is_cut(self):
        path = self.file("a.log", log([1]) + line(2).encode()[:60])
        process = self.start("readings", "--follow", path)
        self.hear_level(process, 1)
        self.append(path, line(2).encode()[60:] + line(3, report(3)[:30]).encode())
        self.hear_level(process, 2)
        self.append(path, line(3, report(3)[30:]).encode())
        self.hear_level(process, 3)
        self.append(path.rename(self.folder / "a.log.1"), log([4]))
        path.write_bytes(log([5]))
        self.hear_level(process, 5)
        path.write_bytes(log([6, 7]))
        self.hear_level(process, 7)
        self.assertEqual((numbers(self.stop(process)), self.errors), ([1, 2, 3, 4, 5, 6, 7], ""))

    def test_a_writer_that_stays_with_the_rotated_file(self):
        path = self.file("a.log", log([1]))
        process = self.start("readings", "--follow", path)
        self.hear_level(process, 1)
        older = path.rename(self.folder / "a.log.1")
        path.write_bytes(log([2]))
        self.hear_level(process, 2)
        self.append(older, log([3]))
        self.hear(process.stderr, "still writes to the file that was rotated")
        self.stop(process, status=2)

    def test_a_tool_that_ends_a_line_only_at_the_next(self):
        path = self.file("2024_5_20.txt", "")
        process = self.start("readings", "--follow", path)
        for number in (1, 2):
            message = Message(levels.time_of(number), True, report(number))
            self.append(path, ("\r\n" + TOOLS["SSCOM"](message, message.hex).strip()).encode("gb18030"))
            self.hear_level(process, number)
        self.assertEqual([row["captured"] for row in levels.rows(self.stop(process))],
                         [levels.time_of(number).isoformat() for number in (1, 2)])

    def test_a_picture_is_saved_when_it_is_whole(self):
        picture = b"\xff\xd8\xff" + bytes(295) + b"\xff\xd9"
        parts = traffic.sl812_picture(1, 1, traffic.MIDNIGHT, picture)
        path = self.file("a.log", "".join(line(1, part) for part in parts))
        process = self.start("images", "--follow", path, self.folder / "a,b%")
        self.hear(process.stdout, ".jpg\n")
        self.assertEqual([saved.read_bytes() for saved in (self.folder / "a,b%").iterdir()], [picture])
        self.stop(process)
        self.assertIn("1 whole picture, 0 incomplete", self.errors)

    def test_only_one_plain_file(self):
        self.assertIn("one file", self.failure("readings", "--follow", self.file("a", "x"), self.file("b", "x")))
        self.assertIn("No such file", self.failure("readings", "--follow", self.folder / "absent"))


class LongWork(LiveTest):
    """A reader that takes nothing holds the work up for as long as the test needs."""

    @wine.posix_only("a FIFO")
    def test_ctrl_c_leaves_the_older_file_and_no_other(self):
        fifo, report_file = self.folder / "fifo", self.file("report.xml", "old")
        os.mkfifo(fifo)
        with open(os.open(fifo, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as pipe:
            process = self.start("check", "-", "-V", "--junit", report_file, "--output", fifo)
            process.stdin.write(log(range(200)))
            process.stdin.close()
            self.hear(pipe, "Frame 1")
            self.stop(process, status=128 + signal.SIGINT)
        self.assertEqual((report_file.read_text(), sorted(os.listdir(self.folder))), ("old", ["fifo", "report.xml"]))

    def test_progress_shows_on_a_terminal(self):
        far, near = os.openpty()
        with open(far, "rb", buffering=0) as terminal:
            process = self.start("decode", "-V", self.file("a.pcapng", capture(range(2000))), stderr=near)
            os.close(near)
            self.hear(terminal, "pass 2 of 2",
                      meanwhile=lambda: select.select([process.stdout], [], [], 0.2)[0] and process.stdout.read(65536))
            self.assertRegex(self.heard.decode(), r"(\r|\x1b).*a.pcapng: \d+%, \d+ packets, pass")
            process.stdout.close()
            self.assertEqual(process.wait(PATIENCE), 0)


if __name__ == "__main__":
    unittest.main()
