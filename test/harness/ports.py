# SPDX-License-Identifier: GPL-2.0-or-later
"""Serial ports for the tests."""

import fcntl
import os
import sys
import time
import tty

REQUEST, ANSWER = b"0D0!", b"0+12.611+17.4\r\n"
PATIENCE = 60
TCGETS2 = 0x802C542A


class Port:
    """A pseudo-terminal, with the test at its far end."""

    def __init__(self, test):
        far, near = os.openpty()
        self.far, self.near = open(far, "r+b", buffering=0), open(near, "rb", buffering=0)
        test.addCleanup(self.far.close)
        test.addCleanup(self.near.close)
        self.name = os.ttyname(near)
        os.chmod(self.name, 0o666)
        tty.setraw(near)

    def rate(self):
        """Wine sets it as a number, which only Linux's second struct for terminals shows."""
        return int.from_bytes(fcntl.ioctl(self.near, TCGETS2, bytes(44))[-4:], sys.byteorder)

    def wait_for_listener(self, rate=9600):
        deadline = time.monotonic() + PATIENCE
        while self.rate() != rate:
            assert time.monotonic() < deadline, "the port was never set up"
            time.sleep(0.02)
        time.sleep(0.5)  # what has come so far is then discarded
