# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the hydrowire command on an input without an end."""

import os
import select
import signal
import subprocess
import time

from harness import wine
from harness.command import COMMAND, CommandTest

PATIENCE = 120


class LiveTest(CommandTest):
    def start(self, *arguments, **streams):
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        process = subprocess.Popen([COMMAND, *arguments], env=self.environment(), bufsize=0, start_new_session=True,
                                   **streams)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(self.end, process)
        self.heard = b""
        return process

    def end(self, process):
        process.terminate()
        try:
            process.wait(PATIENCE)
        finally:
            process.kill()

    def until(self, condition, meanwhile=lambda: time.sleep(0.05)):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline, self.heard)
            meanwhile()

    def hear(self, stream, text, meanwhile=lambda: None):
        def read():
            meanwhile()
            if select.select([stream], [], [], 0.2)[0]:
                self.assertTrue(block := os.read(stream.fileno(), 65536), self.heard)
                self.heard = wine.as_posix(self.heard + block)

        self.until(lambda: text.encode() in self.heard, read)

    def hear_level(self, process, number, **options):
        self.hear(process.stdout, f",Z,,,10.{number:03},", **options)

    def drain(self, *streams):
        """What each gives up to its end."""
        heard, unended = dict.fromkeys(streams, b""), list(streams)

        def read():
            for stream in select.select(unended, [], [], 0.2)[0]:
                heard[stream] += (block := os.read(stream.fileno(), 65536))
                if not block:
                    unended.remove(stream)

        self.until(lambda: not unended, read)
        return heard.values()

    def stop(self, process, number=signal.SIGINT, status=0):
        """As a terminal does, to all of its group. Gives all that it has written."""
        # Wine makes a child by a fork, which is in that group for a moment, as no child on Windows is.
        (os.kill if wine.IS_ON else os.killpg)(process.pid, number)
        output, errors = self.drain(process.stdout, process.stderr)
        self.assertEqual(process.wait(PATIENCE), status, errors)
        self.errors = wine.as_posix(errors).decode()
        return wine.as_posix(self.heard + output).decode()
