# SPDX-License-Identifier: GPL-2.0-or-later
"""Chinese in paths, arguments, the console and redirected output; and bytes that stay bytes."""

import os
import pty
import re
import select
import subprocess
import unittest

from harness import PCAPS, levels, traffic
from harness.levels import capture, log, numbers
from machine import PATIENCE, WindowsTest

NAME = "瞬时河道水位、潮位"


class Console(WindowsTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.install_all()
        (cls.drive / "水文 日志").mkdir()
        for number in (1, 2):
            (cls.drive / f"水文 日志/双河口{number}.log").write_bytes(log([number]))

    def on_console(self, line):
        """What a console with code page 936 shows."""
        far, near = pty.openpty()
        with open(far, "rb", buffering=0) as terminal:
            process = self.start("cmd", "/c", f"chcp 936 & {line} & echo THE_END & pause", stdin=near, stdout=near,
                                 stderr=near, start_new_session=True)
            os.close(near)
            shown = b""
            while b"THE_END" not in shown:
                self.assertTrue(select.select([terminal], [], [], PATIENCE)[0], shown)
                shown += terminal.read(65536)
            process.kill()
        return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]|\s", "", shown.decode())

    def test_the_console(self):
        command = r"%LOCALAPPDATA%\Programs\hydrowire\bin\hydrowire"
        (self.drive / "多.log").write_bytes(log(range(300)))
        shown = self.on_console(rf"{command} readings C:\多.log C:\没有.log")
        self.assertIn(r"C:\没有.log", shown)
        self.assertNotIn("\ufffd", shown)
        self.assertIn(NAME, shown)

    def test_paths_wildcards_arguments_and_a_redirected_file(self):
        self.batch(r"set PATH=%LOCALAPPDATA%\Programs\hydrowire\bin",
                   r'hydrowire readings "C:\水文 日志\双河*.LOG" > 测值.csv',
                   r'hydrowire readings "水文 日志\" --json > 测值.json',
                   r'hydrowire stations "水文 日志" -o "uat:hydro_stations:\"0031500001\",\"双河口\",\"\"" > 测站.txt')
        table = (self.drive / "测值.csv").read_bytes().decode()
        self.assertEqual((table[0], numbers(table), NAME in table, "\r\r" in table), ("\ufeff", [1, 2], True, False))
        self.assertEqual((self.drive / "测值.json").read_bytes()[:1], b"{")
        self.assertIn("双河口", (self.drive / "测站.txt").read_text(encoding="utf-8"))

    def test_folders_as_a_shell_completes_them(self):
        output = self.batch(r'%LOCALAPPDATA%\Programs\hydrowire\bin\hydrowire decode "水文 日志\" ".\水文 日志\" '
                            r'-Y "hydro.station == \"0031500001\""')
        self.assertEqual(output.count("Timed report"), 2, output)

    def test_what_windows_cannot_name(self):
        deep = self.drive / "deep" / "/".join(["a" * 50] * 6)
        deep.mkdir(parents=True)
        self.assertIn("too long", self.call(self.command, "readings", "deep", status=2))
        self.assertIn("cannot write 09:00.csv",
                      self.call(self.command, "readings", "水文 日志", "--output", "09:00.csv", status=2))

    def test_pipes_are_binary(self):
        """A line end, and Ctrl-Z, are serial numbers too."""
        content = capture([0x0A, 0x0D, 0x1A, 0x0D0A])
        copied = self.start(self.command, "decode", "-", "-w", "-", stdin=subprocess.PIPE).communicate(content)[0]
        rows = self.start(self.command, "readings", "-", stdin=subprocess.PIPE).communicate(copied)[0].decode()
        self.assertEqual((rows[:6], len(levels.rows(rows))), ("frame,", 4))

    def test_a_file_that_another_program_has_open(self):
        self.assertIn("it is in use by another program", self.batch(
            "echo old> a.csv", r"%LOCALAPPDATA%\Programs\hydrowire\bin\hydrowire readings 水文* --output a.csv < a.csv",
            status=2))

    def test_the_null_device(self):
        self.assertEqual(self.call(self.command, "readings", "水文 日志", "--output", "NUL"), "")

    def test_pictures_in_a_chinese_folder(self):
        picture = (PCAPS / "gauge.jpg").read_bytes()
        (self.drive / "图.log").write_text("".join(
            part.hex() + "\n" for part in traffic.sl812_picture(1, 1, traffic.MIDNIGHT, picture)))
        for _ in range(2):
            self.call(self.command, "images", "图.log", r"C:\图 片")
        self.assertEqual({path.name: path.read_bytes() for path in (self.drive / "图 片").iterdir()},
                         {f"0031500001_20240520T000000{copy}.jpg": picture for copy in ("", "(1)")})


if __name__ == "__main__":
    unittest.main()
