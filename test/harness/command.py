# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the hydrowire command as a user does."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import PCAPS, tshark, wine

COMMAND = tshark.build() / "bin/hydrowire"
TOUR = PCAPS / "tour.pcapng"
BARREN = re.compile(r"hydrowire: .*: \d+ frames? gave no readings: .*\n")  # the tour has a bad check code


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def environment(self, **variables):
        """With none of the user's settings, and a folder for temporary files that must be left empty."""
        if not hasattr(self, "temporary"):
            folder = tempfile.TemporaryDirectory()
            self.addCleanup(folder.cleanup)
            self.temporary = Path(folder.name)
            self.temporary.chmod(0o777)
            self.addCleanup(lambda: self.assertEqual(os.listdir(self.temporary), []))
        return {**os.environ, "XDG_CONFIG_HOME": str(self.folder), "TMPDIR": str(self.temporary), **variables}

    def run_command(self, *arguments, stdin=b"", status=0, before=(), **variables):
        """Standard output and standard error, if it ends with that status. `before` is a command that runs it."""
        done = subprocess.run([*before, COMMAND, *arguments], input=stdin, capture_output=True,
                              env=self.environment(**variables), check=False, timeout=300)
        self.assertEqual(done.returncode, status, done.stderr.decode(errors="replace"))
        self.assertNotIn(b"\r\r", done.stdout)
        return wine.as_posix(done.stdout).decode(), wine.as_posix(done.stderr).decode()

    def output(self, *arguments, **options):
        output, errors = self.run_command(*arguments, **options)
        self.assertEqual(BARREN.sub("", errors), "")
        return output

    def failure(self, *arguments, **options):
        return self.run_command(*arguments, status=2, **options)[1]
