# SPDX-License-Identifier: GPL-2.0-or-later
"""A Windows of its own for each file of tests, since they change its registry and its ports."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import tshark

STAGE = tshark.build().resolve()
PACKAGE, = (STAGE / "下载").iterdir()
WIRESHARK = STAGE.parent / "Wireshark"  # with nothing of ours
PATIENCE = 120


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


class WindowsTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.prefix = Path(folder.name)
        cls.variables = {name: value for name, value in os.environ.items() if "WIRE" not in name}
        cls.variables["WINEPREFIX"] = folder.name
        cls.addClassCleanup(subprocess.run, ["sh", "-c", "wineserver --kill; wineserver --wait"], env=cls.variables)
        for words in (["wineserver", "--persistent"], ["wineboot", "--init"]):
            subprocess.run(words, env=cls.variables, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        cls.drive = cls.prefix / "drive_c"
        cls.data, = cls.drive.glob("users/[!P]*/AppData")
        cls.command = cls.data / "Local/Programs/hydrowire/bin/hydrowire.exe"

    @classmethod
    def place_wireshark(cls, folder="Program Files/Wireshark"):
        return shutil.copytree(WIRESHARK, cls.drive / folder)

    @classmethod
    def install_all(cls):
        cls.wireshark = cls.place_wireshark()
        subprocess.run(["wine", PACKAGE / "bin/hydrowire.exe", "install"], env=cls.variables, check=True,
                       capture_output=True)

    def call(self, *words, status=0, **variables):
        """Standard output and standard error together, if it ends with that status."""
        done = subprocess.run(["wine", *words], env={**self.variables, **variables}, cwd=self.drive, input=b"",
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False, timeout=PATIENCE)
        output = done.stdout.decode(errors="replace")
        self.assertEqual(done.returncode, status, output)
        return output

    def start(self, *words, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        process = subprocess.Popen(["wine", *words], env=self.variables, cwd=self.drive, bufsize=0, **streams)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def batch(self, *lines, status=0):
        """As a Chinese Notepad saves them."""
        (self.drive / "run.cmd").write_bytes("\r\n".join(["@echo off", *lines, ""]).encode("gbk"))
        return self.call("cmd", "/c", "C:\\run.cmd", status=status)
