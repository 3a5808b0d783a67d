# SPDX-License-Identifier: GPL-2.0-or-later
"""Live serial capture, through tshark, on pseudo-terminals."""

import fcntl
import os
import select
import shutil
import subprocess
import termios
import time
import unittest
from unittest import mock

from harness import tshark
from harness.command import CommandTest
from harness.ports import ANSWER, REQUEST, Port

EXTCAP = tshark.build() / "extcap/hydrowire-serial"
ADAPTER = tshark.build() / "test/libadapter.so"
FIELDS = ["-l", "-Tfields", "-eexported_pdu.p2p_dir", "-e_ws.col.Protocol", "-eexported_pdu.exported_pdu"]
PATIENCE = 60


class Extcap(CommandTest):
    def setUp(self):
        """Installs it under a prefix that any user can read."""
        super().setUp()
        self.folder.chmod(0o755)
        self.launcher = self.folder / "lib/wireshark/extcap/hydrowire-serial"
        self.launcher.parent.mkdir(parents=True)
        shutil.copy(EXTCAP, self.launcher)

    def start(self, *arguments, **settings):
        options = [f"-oextcap.hydrowire_serial.{name}:{value}" for name, value in settings.items()]
        words, environment = tshark.command([*options, *arguments])
        environment.update(WIRESHARK_EXTCAP_DIR=str(self.launcher.parent), WIRESHARK_CONFIG_DIR=str(self.folder))
        process = subprocess.Popen(words, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.terminate)
        return process

    def capture(self, *arguments, **settings):
        return self.start("-i", "hydrowire-serial", *FIELDS, *arguments, **settings)

    def packet(self, process):
        self.assertTrue(select.select([process.stdout], [], [], PATIENCE)[0], "no packet came")
        direction, protocol, data = process.stdout.readline().decode().rstrip("\n").split("\t")
        return direction, protocol, bytes.fromhex(data)

    def complaint(self, process):
        return process.communicate(timeout=PATIENCE)[1].decode()

    def test_is_in_the_list_of_interfaces(self):
        self.assertIn(b"hydrowire-serial (Serial port, by name)", self.start("-D").communicate(timeout=PATIENCE)[0])

    def test_one_port(self):
        port = Port(self)
        process = self.capture("-c", "2", port=port.name, baud=1200, stop=2)
        port.wait_for_listener(1200)
        self.assertTrue(termios.tcgetattr(port.near)[2] & termios.CSTOPB)
        for data in (REQUEST, ANSWER):
            port.far.write(data)
            self.assertEqual(self.packet(process), ("", "SDI-12", data))
        self.assertNotIn("hydrowire-serial:", self.complaint(process))
        self.assertEqual(select.select([port.far], [], [], 0)[0], [], "it must only listen")

    def test_two_ports(self):
        first, second = Port(self), Port(self)
        process = self.capture("-c", "2", port=first.name, second=second.name)
        second.wait_for_listener()
        second.far.write(REQUEST)
        self.assertEqual(self.packet(process), ("0", "SDI-12", REQUEST))
        first.far.write(ANSWER)
        self.assertEqual(self.packet(process), ("1", "SDI-12", ANSWER))

    def test_unplugged_port_keeps_what_was_captured(self):
        port = Port(self)
        process = self.capture(port=port.name)
        port.wait_for_listener()
        port.far.write(REQUEST)
        time.sleep(0.5)
        port.far.close()
        self.assertEqual(self.packet(process)[2], REQUEST)
        self.assertIn(f"{port.name} was unplugged", self.complaint(process))

    def test_it_speaks_the_language_of_the_system(self):
        with mock.patch.dict(os.environ, LANGUAGE="zh_CN"):
            self.assertRegex(self.complaint(self.capture(port="/dev/none")), "hydrowire-serial: .*[一-鿿]")

    def test_busy_port(self):
        port = Port(self)
        fcntl.flock(port.near, fcntl.LOCK_EX)
        self.assertIn(f"cannot open {port.name}: it is in use", self.complaint(self.capture(port=port.name)))

    def test_forbidden_port(self):
        port = Port(self)
        os.chmod(port.name, 0)
        words = [*tshark.NOBODY] if os.getuid() == 0 else []  # tshark's disguise may keep root's right to all files
        done = subprocess.run([*words, self.launcher, "--capture", "--fifo", os.devnull, "--port", port.name],
                              capture_output=True, check=False, timeout=PATIENCE)
        self.assertIn(f"cannot open {port.name}: permission denied; join the group", done.stderr.decode())

    def test_other_failures_name_their_cause(self):
        port = Port(self)
        for cause, settings in {"there is no such port": {"port": self.folder / "ttyUSB9"},
                                "it is no serial port": {"port": os.devnull},
                                "the same as the first": {"port": port.name, "second": port.name},
                                "no port is named": {}}.items():
            with self.subTest(cause):
                self.assertIn(cause, self.complaint(self.capture(**settings)))

    def on_pipe(self, *arguments, **variables):
        """The extcap alone, and the pipe that it writes to."""
        fifo = self.folder / "fifo"
        os.mkfifo(fifo)
        process = subprocess.Popen([self.launcher, "--capture", "--fifo", fifo, *arguments], stderr=subprocess.PIPE,
                                   env={**os.environ, **variables}, bufsize=0)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        pipe = open(fifo, "rb", buffering=0)
        self.addCleanup(pipe.close)
        return process, pipe

    def test_a_failure_is_told_before_the_pipe_closes(self):
        """Wireshark ends the extcap as soon as it closes."""
        process, pipe = self.on_pipe()
        pipe.readall()
        process.kill()
        self.assertIn("no port is named", self.complaint(process))

    def test_lets_go_of_a_silent_port(self):
        port = Port(self)
        process, pipe = self.on_pipe("--port", port.name)
        port.wait_for_listener()
        self.assertRaises(BlockingIOError, fcntl.flock, port.near, fcntl.LOCK_EX | fcntl.LOCK_NB)
        pipe.close()
        self.assertEqual((self.complaint(process), process.returncode), ("", 0))
        fcntl.flock(port.near, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def test_an_adapter_is_opened_by_libserialport_with_rts_and_dtr_low(self):
        port = Port(self)
        process, pipe = self.on_pipe("--port", port.name, "--baud", "2400", "--stop", "2", LD_PRELOAD=str(ADAPTER))
        port.wait_for_listener(2400)
        self.assertTrue(termios.tcgetattr(port.near)[2] & termios.CSTOPB)
        self.assertRaises(BlockingIOError, fcntl.flock, port.near, fcntl.LOCK_EX | fcntl.LOCK_NB)
        port.far.write(ANSWER)
        heard = b""
        while ANSWER not in heard:
            self.assertTrue(block := pipe.read(1000))
            heard += block
        port.far.close()
        self.assertRegex(self.complaint(process), r"RTS low\nDTR low\n.* unplugged")

    def test_ports_are_listed_in_utf_8(self):
        devices = self.folder / "tty"
        (devices / "ttyUSB7").mkdir(parents=True)
        (devices / os.fsdecode("tty串口{1}".encode("gb18030"))).mkdir()
        listed = subprocess.run([self.launcher, "--extcap-interfaces"], capture_output=True, check=True,
                                env={**os.environ, "LD_PRELOAD": str(ADAPTER), "ADAPTERS": str(devices)}).stdout
        self.assertIn("{value=hydrowire-serial-/dev/ttyUSB7}{display=Serial port /dev/ttyUSB7}\n", listed.decode())
        self.assertIn("{display=Serial port /dev/tty串口(1)}\n", listed.decode())

    def test_a_listed_port_needs_no_name(self):
        port, output = Port(self), self.folder / "live.pcapng"
        with subprocess.Popen([self.launcher, "--capture", "--fifo", output,
                               "--extcap-interface", f"hydrowire-serial-{port.name}"]) as process:
            self.addCleanup(process.kill)
            port.wait_for_listener()
            port.far.write(ANSWER)
            time.sleep(0.5)
            process.terminate()
        self.assertEqual(process.returncode, 0)
        self.assertIn(ANSWER, output.read_bytes())


if __name__ == "__main__":
    unittest.main()
