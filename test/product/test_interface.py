# SPDX-License-Identifier: GPL-2.0-or-later
"""The public interface may grow, but neither shrink nor change. With --refresh, takes in what is new."""

import subprocess
import sys
import unittest

from harness import ROOT

PROMISED = ROOT / "test/interface.txt"
REFERENCE = ROOT / "docs/reference.md"


def listed(kind):
    return subprocess.run([sys.executable, ROOT / "tools/reference.py", kind], stdout=subprocess.PIPE,
                          check=True).stdout.decode()


def promised():
    return set(PROMISED.read_text(encoding="utf-8").splitlines())


class Interface(unittest.TestCase):
    def test_it_is_what_was_promised(self):
        present = set(listed("interface").splitlines())
        self.assertEqual(sorted(promised() - present), [], "users' filters and scripts rely on these")
        self.assertEqual(sorted(present - promised()), [], "run tools/test --refresh to promise these too")

    def test_the_reference_is_current(self):
        self.assertEqual(listed("manual").splitlines(), REFERENCE.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__" and "--refresh" in sys.argv:
    PROMISED.write_bytes("".join(line + "\n" for line in sorted(promised() | set(listed("interface").splitlines())))
                         .encode())
    REFERENCE.write_bytes(listed("manual").encode())
elif __name__ == "__main__":
    unittest.main()
