# SPDX-License-Identifier: GPL-2.0-or-later
"""The serial capture, on ports that Wine maps to pseudo-terminals."""

import os
import select
import signal
import unittest

from harness.levels import report
from harness.ports import ANSWER, REQUEST, Port
from machine import PATIENCE, WindowsTest

FIELDS = ["-l", "-Tfields", "-eexported_pdu.p2p_dir", "-e_ws.col.Protocol", "-eexported_pdu.exported_pdu"]


class Serial(WindowsTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.install_all()
        cls.extcap = cls.data / "Roaming/Wireshark/extcap/hydrowire-serial.exe"

    def port(self, name):
        port, link = Port(self), self.prefix / "dosdevices" / name.lower()
        link.unlink(missing_ok=True)
        link.symlink_to(port.name)
        return port

    def capture(self, program, *arguments, **settings):
        return self.start(*program, "-i", "hydrowire-serial", *arguments,
                          *(f"-oextcap.hydrowire_serial.{name}:{value}" for name, value in settings.items()),
                          start_new_session=True)

    def line(self, process):
        self.assertTrue(select.select([process.stdout], [], [], PATIENCE)[0], "no line came")
        return process.stdout.readline().decode().rstrip("\r\n")

    def test_two_ports_through_tshark(self):
        first, second = self.port("COM3"), self.port("COM12")
        process = self.capture([self.wireshark / "tshark.exe"], *FIELDS, "-c2", port="COM3", second="com12", baud=1200)
        second.wait_for_listener(1200)
        second.far.write(REQUEST)
        self.assertEqual(self.line(process), f"0\tSDI-12\t{REQUEST.hex()}")
        first.far.write(ANSWER)
        self.assertEqual(self.line(process), f"1\tSDI-12\t{ANSWER.hex()}")
        self.assertEqual(process.wait(PATIENCE), 0)
        self.assertEqual(select.select([first.far, second.far], [], [], 0)[0], [], "it must only listen")

    def test_an_unplugged_port_keeps_what_was_captured(self):
        port = self.port("COM4")
        process = self.capture([self.command, "decode"], port="COM4", baud=2400)
        port.wait_for_listener(2400)
        port.far.write(REQUEST)
        self.assertIn("SDI-12", self.line(process))
        port.far.close()
        self.assertIn(b"COM4 was unplugged", process.communicate(timeout=PATIENCE)[1])

    def test_ctrl_c_ends_a_capture_cleanly(self):
        port = self.port("COM6")
        process = self.capture([self.command, "readings"], port="COM6", baud=4800)
        port.wait_for_listener(4800)
        port.far.write(report(1))
        self.assertIn(",Z,,,10.001,", "".join(self.line(process) for _ in range(4)))
        os.killpg(process.pid, signal.SIGINT)
        self.assertEqual(process.wait(PATIENCE), 0)

    def test_failures_name_their_cause(self):
        self.port("COM5")
        for cause, words in {"there is no such port": ["--port", "COM77"], "no port is named": [],
                             "write its name alone": ["--port", "C:\\a.txt"],
                             "the same as the first": ["--port", "COM5", "--second", "com5"]}.items():
            with self.subTest(cause):
                self.assertIn(cause, self.call(self.extcap, "--capture", "--fifo", "NUL", *words, status=2))


if __name__ == "__main__":
    unittest.main()
