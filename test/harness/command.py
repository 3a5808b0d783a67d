# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the hydrowire command as a user does."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from harness import PCAPS, ROOT

TOUR = PCAPS / "tour.pcapng"
BARREN = re.compile(r"hydrowire: .*: \d+ frames? gave no readings: .*\n")  # the tour has a bad check code


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def run_command(self, *arguments, stdin=b"", status=0):
        """Standard output and standard error, if it ends with that status."""
        done = subprocess.run([sys.executable, ROOT / "tools/hydrowire", *arguments], input=stdin, capture_output=True,
                              env={**os.environ, "XDG_CONFIG_HOME": str(self.folder)}, check=False, timeout=300)
        self.assertEqual(done.returncode, status, done.stderr.decode(errors="replace"))
        return done.stdout.decode(), done.stderr.decode()

    def output(self, *arguments, **options):
        output, errors = self.run_command(*arguments, **options)
        self.assertEqual(BARREN.sub("", errors), "")
        return output

    def failure(self, *arguments, **options):
        return self.run_command(*arguments, status=2, **options)[1]
