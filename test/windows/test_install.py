# SPDX-License-Identifier: GPL-2.0-or-later
"""Unzip, double-click, done; and away again."""

import shutil
import subprocess
import unittest

from harness import PCAPS
from machine import PACKAGE, WindowsTest, windows_path

TOUR = PCAPS / "tour.pcapng"
LISTED = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\hydrowire"
APP_PATH = r"HKLM\Software\Microsoft\Windows\CurrentVersion\App Paths\Wireshark.exe"
OWN_PATH = r"%USERPROFILE%\tools;C:\bin"


class Install(WindowsTest):
    def setUp(self):
        self.addCleanup(subprocess.run, ["wine", PACKAGE / "bin/hydrowire.exe", "uninstall"], env=self.variables,
                        capture_output=True)

    def wireshark_in(self, folder="Program Files/Wireshark"):
        path = self.place_wireshark(folder)
        self.addCleanup(shutil.rmtree, path)
        return path

    def install(self, *words, **options):
        return self.call("cmd", "/c", windows_path(PACKAGE / "install.cmd"), *words, **options)

    def left(self):
        return [path for path in self.data.rglob("*") if "hydrowire" in path.name and "Temp" not in path.parts]

    def test_for_every_series_and_away_again(self):
        wireshark = self.wireshark_in()
        self.call("reg", "add", r"HKCU\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", OWN_PATH, "/f")
        for _ in range(2):
            self.assertRegex(self.install(), r"plugin: .* loaded from C:\\users\\.*\\4.0\\epan\\hydrowire.dll")
        settings = self.data / "Roaming/Wireshark"
        self.assertEqual(sorted(path.parts[-3] for path in settings.rglob("hydrowire.dll")), ["4.0", "4.4", "4.6"])
        self.assertIn("0061020300", self.call(wireshark / "tshark.exe", "-r", TOUR, "-C", "hydrowire"))
        self.assertIn("hydrowire-serial (Serial port, by name)", self.call(wireshark / "tshark.exe", "-D"))
        self.assertIn(",Z,,,12.350,m,", self.call(self.command, "readings", TOUR))
        path = self.call("reg", "query", r"HKCU\Environment", "/v", "Path")
        self.assertEqual((OWN_PATH + ";C:" in path, path.count(r"\hydrowire\bin")), (True, 1), path)
        self.assertIn('hydrowire.exe" uninstall', self.call("reg", "query", LISTED))

        self.assertIn("Removed", self.call(self.command, "uninstall"))
        self.assertEqual(self.left(), [])
        self.assertRegex(self.call("reg", "query", r"HKCU\Environment", "/v", "Path"), r"tools;C:\\bin\r")
        self.call("reg", "query", LISTED, status=1)

    def test_while_wireshark_has_the_plugin_loaded(self):
        wireshark = self.wireshark_in()
        self.install()
        running = self.start(wireshark / "tshark.exe", "-l", "-r", "-", stdin=subprocess.PIPE)
        running.stdin.write(TOUR.read_bytes())
        self.assertTrue(running.stdout.readline())
        self.assertIn("loaded from", self.install())
        self.call("cmd", "/c", windows_path(PACKAGE / "uninstall.cmd"))
        self.assertEqual(self.left(), [])

    def test_by_the_registry(self):
        self.wireshark_in("工具/抓包 软件")
        self.call("reg", "add", APP_PATH, "/v", "Path", "/d", r"C:\工具\抓包 软件", "/f")
        self.addCleanup(self.call, "reg", "delete", APP_PATH, "/f")
        self.assertIn(r"C:\工具\抓包 软件\tshark.exe", self.install())

    def test_by_the_path(self):
        self.wireshark_in("ws")
        self.assertIn(r"C:\ws\tshark.exe", self.install(WINEPATH=r"C:\ws"))

    def test_by_a_folder_that_is_named_and_then_remembered(self):
        self.wireshark_in("软件/Wire shark")
        self.assertIn("hydrowire install FOLDER", self.install(status=2))
        self.assertIn(r"tshark is not in C:\windows", self.install(r"C:\windows", status=2))
        self.assertEqual(self.left(), [])
        self.batch(rf'"{windows_path(PACKAGE)}\bin\hydrowire.exe" install "C:\软件\Wire shark\"')
        self.install()
        for command in (self.command, PACKAGE / "bin/hydrowire.exe"):
            self.assertIn(r"C:\软件\Wire shark\tshark.exe", self.call(command, "doctor"))
        self.wireshark_in("moved")
        self.assertIn(r"C:\moved\tshark.exe", self.call(self.command, "install", r"C:\moved"))

    def test_before_it_is_installed(self):
        self.wireshark_in()
        self.assertIn("does not load the plugin", self.call(PACKAGE / "bin/hydrowire.exe", "decode", TOUR, status=2))

    def test_never_by_the_current_folder(self):
        self.wireshark_in("logs")
        self.assertIn("tshark is not installed",
                      self.batch(r"cd C:\logs", rf'"{windows_path(PACKAGE)}\bin\hydrowire.exe" doctor', status=2))

    def test_from_within_the_zip(self):
        shutil.copy(PACKAGE / "install.cmd", self.drive)
        self.assertIn("Extract the whole zip", self.call("cmd", "/c", r"C:\install.cmd", status=2))

    def test_what_the_zip_says(self):
        self.assertRegex((PACKAGE / "README.txt").read_bytes().decode(), r"(?s)\A\ufeff.*双击 install.cmd.*double-click")
        self.assertLessEqual({"glib2.0", "libarchive", "libserialport", "pcre2", "zlib"},
                             {path.stem for path in (PACKAGE / "share/hydrowire/licences").iterdir()})
        for path in [*PACKAGE.glob("*.cmd"), PACKAGE / "README.txt"]:
            self.assertNotRegex(path.read_bytes(), rb"(?<!\r)\n|\r\r")


if __name__ == "__main__":
    unittest.main()
