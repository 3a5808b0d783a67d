# SPDX-License-Identifier: GPL-2.0-or-later
"""Live capture with -i: on a port of our own on the loopback, and on a pseudo-terminal."""

import os
import signal
import socket
import tty
import unittest

from harness import tshark
from harness.levels import report
from harness.live import PATIENCE, LiveTest


def may_capture():
    try:
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW).close()
    except OSError:
        return False
    return True


class Interfaces(LiveTest):
    def environment(self, **variables):
        """Of the extcaps, only ours is asked for its interfaces."""
        folder = self.folder / "extcap"
        if not folder.exists():
            folder.mkdir()
            (folder / "hydrowire-serial").symlink_to(tshark.build() / "extcap/hydrowire-serial")
        return super().environment(WIRESHARK_EXTCAP_DIR=str(folder), **variables)

    @unittest.skipUnless(may_capture(), "needs the right to capture")
    def test_the_loopback(self):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as centre:
            centre.bind(("127.0.0.1", 0))
            live = ["-i", "lo", "-f", f"udp port {centre.getsockname()[1]}"]

            def send():
                centre.sendto(report(1), centre.getsockname())

            process = self.start("readings", *live)
            self.hear_level(process, 1, meanwhile=send)
            self.stop(process, signal.SIGTERM)
            process = self.start("stations", *live, "-P", "--json")
            self.hear(process.stdout, "SL812", meanwhile=send)
            self.assertIn('{"station": "0031500001"', self.stop(process))
            process = self.start("check", *live, "-a", "packets:1")
            self.hear(process.stdout, "lo: 0 errors", meanwhile=send)
            self.assertEqual(process.wait(PATIENCE), 0)

    def test_a_serial_port(self):
        far, near = os.openpty()
        self.addCleanup(os.close, near)
        tty.setraw(near)
        os.set_blocking(far, False)
        os.chmod(os.ttyname(near), 0o666)
        process = self.start("readings", "-i", "hydrowire-serial", "-o",
                             f"extcap.hydrowire_serial.port:{os.ttyname(near)}")
        with open(far, "wb", buffering=0) as port:
            self.hear_level(process, 1, meanwhile=lambda: port.write(report(1)))
            self.stop(process)
        self.assertIn("no such port", self.failure("stations", "-i", "hydrowire-serial", "-o",
                                                   f"extcap.hydrowire_serial.port:{self.folder}/ttyUSB9"))


if __name__ == "__main__":
    unittest.main()
